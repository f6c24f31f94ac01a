"""Methods that follow the Jacobian of the solution error in the coefficients."""

from functools import partial
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, choice
from ..filters import Filter
from ._loop import Run, halve
from ._problem import FrequencyProblem, Problem, lstsq, norm, rows
from ._result import Fit


def quasilinearize(problem: Problem, h: Array) -> Array:
    """Soewito's update: fit the target with the first-order expansion of H about `h`."""
    target = problem.D + problem.response(h) - problem.F @ h
    return lstsq(problem.jacobian(h), problem.V(target, h))


def newton_step(problem: Problem, h: Array) -> Array:
    """The full Gauss-Newton increment."""
    return -lstsq(problem.jacobian(h), problem.residual(h))


def error_norm(problem: Problem, p: float, h: Array) -> float:
    return norm(problem.residual(h), p)


def soewito(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 200,
    tol: float = 1e-8,
) -> Fit:
    """Fit a digital filter by quasilinearization (Soewito 1990). See notebook 08.

    Each update is an undamped Gauss-Newton step, so a poor start can run away: pass a mode-1 fit as
    `init`. `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> import dspteach as dt
    >>> w = np.linspace(0, np.pi, 50)
    >>> H = dt.Filter([1, 1], [1, -0.5]).response(w)
    >>> soewito(w, H, 1, 1).a
    array([ 1. , -0.5])
    """
    problem = FrequencyProblem(w, H, nb, na, weight, fs=fs)
    run = Run(problem, problem.start(init))
    return run.repeat(partial(quasilinearize, problem), max_iter, tol).result("soewito")


def reflect_poles(problem: FrequencyProblem, h: Array) -> Array:
    """Mirror the unstable poles of `h`, and keep its numerator."""
    poles = problem.poles(h)
    mirrored = problem.reflect(poles)
    if np.array_equal(poles, mirrored):
        return h
    a = np.poly(mirrored).real
    a = a[::-1] / a[-1] if problem.analog else a
    return np.r_[problem.split(h)[0], a[1:], np.zeros(problem.na + 1 - len(a))]


def damped_run(
    problem: FrequencyProblem,
    start: Array,
    reflect: bool,
    max_iter: int,
    tol: float = 1e-8,
    shortest: float = 0,
) -> Run:
    """Halve each step until the error falls. After the first, a step under `shortest` ends the run."""
    mend = partial(reflect_poles, problem) if reflect else np.asarray
    run = Run(problem, mend(start))

    def update(h: Array) -> Array:
        step = newton_step(problem, h)
        if len(run.states) > 1 and np.linalg.norm(step) < shortest:
            return h
        return halve(partial(error_norm, problem, 2), h, step, mend)

    return run.repeat(update, max_iter, tol)


def gauss_newton(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    analog: bool = False,
    reflect: bool = True,
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 200,
    tol: float = 1e-8,
) -> Fit:
    """Damped Gauss-Newton with pole reflection, the scheme behind invfreqz. See notebook 09.

    Each step is halved until the error falls. With `reflect`, unstable poles are mirrored before a trial
    is judged; the search then often stalls on the stability boundary, and `message` says so.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> w = np.geomspace(0.1, 100, 30)
    >>> H = 3 / (1j * w + 2)
    >>> gauss_newton(w, H, 0, 1, analog=True).a
    array([1., 2.])
    """
    problem = FrequencyProblem(w, H, nb, na, weight, analog, fs)
    run = damped_run(problem, problem.start(init), reflect, max_iter, tol)
    if run.converged and run.errors[-1] > 1e-10:
        h = run.state
        if norm(problem.jacobian(h) @ newton_step(problem, h)) > 1e-3 * error_norm(problem, 2, h):
            run.message = f"stalled at update {len(run.states) - 1}, short of a minimum"
    return run.result("gauss_newton")


def check_p(p: float, finite: bool = False) -> float:
    """Return the norm `p` as a float."""
    if not isinstance(p, Real) or not float(p) >= 2:
        raise ValueError(f"`p` is {p!r}; use a number from 2 upwards")
    if finite and p == np.inf:
        raise ValueError("`p` must be finite here; use a large `p`, or `fit` with p=numpy.inf")
    return float(p)


def ladder(p: float, ratio: float) -> list[float]:
    """The norms on the way from 2 to `p`, each at most `ratio` times the last. Empty for p = 2."""
    steps = int(np.ceil(np.log(p / 2) / np.log(ratio)))
    return [min(p, 2 * ratio**k) for k in range(1, steps + 1)]


def lp_system(J: Array, r: Array, q: float) -> tuple[Array, Array]:
    """X and y such that least squares on X d = y gives Newton's step for ||r + J d||_q.

    The curvature of |r|^q is q - 1 times larger along r than across it, so each row is rotated to split
    the two directions.
    """
    size, stiff = abs(r), np.sqrt(q - 1)
    u = (size / (size.max() or 1)) ** ((q - 2) / 2)
    if not np.iscomplexobj(r):
        return rows(stiff * u, J), -u * r / stiff
    turned = rows(u * np.exp(-1j * np.angle(r)), J)
    return np.vstack([stiff * turned.real, turned.imag]), np.r_[-u * size / stiff, np.zeros(len(r))]


def least_p(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    p: float = 4,
    step: str = "rotated",
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 200,
    tol: float = 1e-8,
) -> Fit:
    """Minimise the p-norm of the error by reweighting, raising the norm by half each pass. See notebook 10.

    `step` is ``"fixed"`` (1/(q-1) of the reweighted Gauss-Newton step), ``"halving"`` (that step, halved
    until the norm falls) or ``"rotated"`` (Newton's step for a complex error, halved likewise). Without
    `init` the loop starts at a least-squares minimum. Nothing keeps the poles stable.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> w = np.linspace(0, np.pi, 101)
    >>> least_p(w, 1.0 * (w < 1), 0, 0, p=100).b.round(2)
    array([0.5])
    """
    p = check_p(p, finite=True)
    choice("step", step, ("fixed", "halving", "rotated"))
    problem = FrequencyProblem(w, H, nb, na, weight, fs=fs)
    start = problem.start(init)
    if init is None:
        start = damped_run(problem, start, False, 200).state

    def update(q: float, h: Array) -> Array:
        J, r = problem.jacobian(h), problem.residual(h)
        u = (abs(r) / (abs(r).max() or 1)) ** ((q - 2) / 2)
        d = lstsq(*lp_system(J, r, q)) if step == "rotated" else -lstsq(rows(u, J), u * r)
        return h + d / (q - 1) if step == "fixed" else halve(partial(error_norm, problem, q), h, d)

    run = Run(problem, start, p=p)
    return run.climb(update, ladder(p, 1.5)[:-1], 1, max_iter, tol).result("least_p")
