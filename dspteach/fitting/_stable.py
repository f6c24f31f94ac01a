"""`fit`: the best stable filter, by a search over bounded poles with the numerator eliminated."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, minimize

from .._checks import Array, integer
from .._threads import one_thread
from ..filters import Filter
from ._descent import ascend_norms, descend
from ._loop import Run
from ._newton import check_p
from ._partial_fractions import relocate, spread_poles
from ._poles import Numerator, PoleForm
from ._problem import FrequencyProblem, norm, orthonormal, rows, stack
from ._result import Fit
from ._search import check_search, conclude, reseat, thinned, within_cap
from ._sections import Sections, sections_for


def _unstack(X: Array) -> Array:
    return X[: len(X) // 2] + 1j * X[len(X) // 2 :]


class Candidate:
    """Stable poles with the numerator that comes nearest to the data, or to the weighted response `aim`.

    Least squares needs no more (variable projection). Other norms give an `aim`, and move the numerator too.
    """

    def __init__(
        self,
        problem: FrequencyProblem,
        sections: Sections,
        theta: Array,
        tops: Array,
        aim: Array | None = None,
    ):
        self.problem, self.sections, self.tops, self.aim = problem, sections, tops, aim
        self.theta = np.clip(theta, sections.lower, sections.upper)
        A, self._slopes = sections.evaluate(self.theta)
        self._Q = orthonormal(rows(1 / A, tops))
        target = problem.W * problem.D
        self.WH = _unstack(self._Q @ (self._Q.T @ stack(target if aim is None else aim)))
        self.r = self.WH - target

    @staticmethod
    def at(problem: FrequencyProblem, radius: float, poles: Array, aim: Array | None = None) -> "Candidate":
        sections = sections_for(problem, problem.na, radius)
        theta = sections.from_roots(poles)
        columns = Numerator(problem, sections.roots(theta)).columns
        return Candidate(
            problem, sections, theta, rows(problem.W * sections.evaluate(theta)[0], columns), aim
        )

    @property
    def poles(self) -> Array:
        return self.sections.roots(self.theta)

    def linearize(self) -> tuple[Array, Array, Array]:
        J = stack(rows(-self.WH, self._slopes))
        J -= self._Q @ (self._Q.T @ J)
        lower, upper = self.sections.lower - self.theta, self.sections.upper - self.theta
        if self.problem.analog:  # a step in a logarithm is trusted over one decade at most
            lower, upper = np.maximum(lower, -2.3), np.minimum(upper, 2.3)
        if self.aim is not None:
            J, unbounded = np.hstack([J, self._Q]), np.full(self._Q.shape[1], np.inf)
            lower, upper = np.r_[lower, -unbounded], np.r_[upper, unbounded]
        self._J = _unstack(J)
        return self._J, lower, upper

    def moved(self, step: Array) -> "Candidate":
        aim = None if self.aim is None else self.WH + self._J @ step
        return Candidate(self.problem, self.sections, self.theta + step[: len(self.theta)], self.tops, aim)

    def log_error(self) -> tuple[float, Array]:
        """ln ||r|| and its gradient. The numerator is optimal, so its own movement adds nothing."""
        square = float(np.vdot(self.r, self.r).real) + 1e-300
        return 0.5 * np.log(square), -((self.r.conj() * self.WH) @ self._slopes).real / square

    def to_filter(self) -> Filter:
        return Numerator(self.problem, self.poles).to_filter(self.WH / self.problem.W)


def _cost(candidate: Candidate) -> float:
    return norm(candidate.r)


def _slide(start: Candidate, max_iter: int, tol: float) -> Candidate:
    """Quasi-Newton descent, which learns the curvature that Gauss-Newton misses when the error is large."""
    best, sections = start, start.sections
    sizes = np.linalg.norm(start.linearize()[0], axis=0) / _cost(start)
    sizes = np.clip(sizes, 3, None)

    def objective(scaled: Array) -> tuple[float, Array]:
        nonlocal best
        trial = Candidate(start.problem, sections, scaled / sizes, start.tops)
        best = min(best, trial, key=_cost)
        value, gradient = trial.log_error()
        return value, gradient / sizes

    bounds, options = (
        Bounds(sections.lower * sizes, sections.upper * sizes),
        {"maxiter": max_iter, "ftol": tol},
    )
    minimize(objective, start.theta * sizes, jac=True, method="SLSQP", bounds=bounds, options=options)
    return best


def _floor(problem: FrequencyProblem) -> float:
    """The error of an exact fit, after rounding."""
    return 1e-14 * norm(problem.W * problem.D)


def _refine(problem: FrequencyProblem, radius: float, poles: Array, tol: float) -> tuple[Candidate, bool]:
    """Go downhill from `poles` to a local minimum."""
    floor = _floor(problem)
    point, settled = descend(Candidate.at(problem, radius, poles), 2, 6, tol, floor)
    if not settled and _cost(point) > 1e4 * floor:
        point = _slide(point, 150 if tol > 1e-7 else 400, tol)
    if not settled and tol <= 1e-7:
        again, settled = descend(Candidate.at(problem, radius, point.poles), 2, 100, tol, floor)
        point = min(point, again, key=_cost)
    return point, settled


def _first_poles(problem: FrequencyProblem) -> Iterator[Array]:
    """Starts from vector fitting, whose variants settle in different places."""
    form = PoleForm(problem)

    def settle(poles: Array, reflect: bool, relaxed: bool) -> Array:
        update = partial(relocate, form, reflect, relaxed=relaxed)
        return Run(problem, poles, form).repeat(update, 20 if relaxed else 12, 1e-3).state

    yield (first := settle(spread_poles(problem), True, False))
    free = settle(first, False, False)
    if not np.array_equal(problem.reflect(free), free):
        yield problem.reflect(free)
        if not problem.analog:
            yield free  # to be clipped to the cap
    yield settle(spread_poles(problem, linear=True), True, True)
    if problem.analog:
        yield settle(spread_poles(problem), True, True)


def _explore(problem: FrequencyProblem, radius: float, starts: int) -> list[Candidate]:
    """Local minima from up to `starts` starting points, in the order found."""
    found: list[Candidate] = []
    first, rng = _first_poles(problem), np.random.default_rng(0)
    for attempt in range(starts if problem.na else 1):
        poles = next(first, None)
        if poles is None:
            best = min(found, key=_cost)
            # Take turns between the most promising of many moves and a blind one.
            moves = [reseat(problem, best.poles, best.r, rng) for _ in range(1 if attempt % 3 == 0 else 16)]
            poles = min((Candidate.at(problem, radius, move) for move in moves), key=_cost).poles
        found.append(_refine(problem, radius, poles, 1e-5)[0])
        if _cost(found[-1]) < 1e3 * _floor(problem):
            break
    return found


def _search(problem: FrequencyProblem, p: float, starts: int, radius: float) -> tuple[list[Filter], bool]:
    """The filters met on the way, and whether the last descent settled."""
    sample = thinned(problem)
    found = _explore(sample, radius, starts)
    if sample is not problem:  # a narrow resonance may have slipped between the thinned samples
        poles = min(found, key=_cost).poles * sample.unit / problem.unit
        found = [_refine(problem, radius, start, 1e-5)[0] for start in (next(_first_poles(problem)), poles)]
    best, settled = _refine(problem, radius, min(found, key=_cost).poles, 1e-9)
    steps = [c for i, c in enumerate(found) if all(_cost(c) < _cost(earlier) for earlier in found[:i])]
    steps.append(best)
    if p > 2:
        best, settled = ascend_norms(Candidate.at(problem, radius, best.poles, best.WH), p, _floor(problem))
        steps.append(best)
    return [step.to_filter() for step in steps], settled


def fit(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    analog: bool = False,
    max_radius: float | None = None,
    p: float = 2,
    *,
    fs: float | None = None,
    starts: int | None = None,
) -> Fit:
    """Return the stable filter that fits a frequency response best. See notebooks 09 and 19.

    The search is local, from several starts, and gives the same answer on every call. The result is in
    factored form: prefer its `sos`, `zpk` and `response` to `b` and `a`.

    Parameters
    ----------
    w, H : array_like
        Frequencies (rad/sample; Hz with `fs`; rad/s if `analog`) and the complex response at each.
    nb, na : int
        Degrees of the numerator (up to 200) and the denominator (up to 60).
    weight : array_like, optional
        Multiplies the error at each frequency. ``1/abs(H)`` fits relative error.
    analog : bool
        Fit a function of s, at any frequency scale.
    max_radius : float, optional
        Largest pole radius of a digital filter, below 1. By default poles may come within 1e-6 of the circle.
    p : float
        The norm of the error, from 2 (least squares) to ``numpy.inf`` (minimax).
    fs : float, optional
        Sample rate in Hz.
    starts : int, optional
        How many starting points to try: by default 8, or 16 if `analog`. More sometimes find a lower minimum.

    Warns
    -----
    FitWarning
        If the filter peaks where no sample has weight, or is stable as `sos` but not as `b` and `a`.

    Examples
    --------
    >>> import dspteach as dt
    >>> w = np.linspace(0, np.pi, 50)
    >>> H = dt.Filter([1, 1], [1, -0.5]).response(w)
    >>> fit(w, H, 1, 1).a
    array([ 1. , -0.5])
    >>> round(fit(w, H, 1, 1, max_radius=0.4).pole_radius, 6)
    0.4
    """
    problem, p = FrequencyProblem(w, H, nb, na, weight, analog, fs), check_p(p)
    check_search(problem, 200)
    starts = (16 if analog else 8) if starts is None else integer("starts", starts, 1, 1000)
    size = norm(problem.W * problem.D, p)

    def error(filt: Filter) -> float:
        return norm(problem.W * (filt.response(problem.w) / problem.gain - problem.D), p) / size

    with one_thread(), np.errstate(all="ignore"):
        found = within_cap(problem, max_radius, partial(_search, problem, p, starts), error)
    return conclude(problem, *found, error, "fit", f"(relative, {p:g}-norm)")
