"""Iterative prefiltering: divide the equation error by the previous denominator, and solve again."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, choice
from ..filters import Filter
from ._loop import Breakdown, Run
from ._problem import FrequencyProblem, Problem, RecordProblem, lstsq, orthonormal, stack
from ._result import Fit

WARM_UP = 50  # mode-1 passes before a method that needs a good start


def mode_1(problem: Problem, h: Array) -> Array:
    """Least squares on the equation error, weighted by 1/A of the previous pass."""
    return lstsq(problem.V(problem.F, h), problem.V(problem.D, h))


def mode_2(problem: Problem, h: Array) -> Array:
    """Make that weighted equation error orthogonal to the Jacobian."""
    Q = orthonormal(problem.jacobian(h))
    return h + lstsq(Q.T @ stack(problem.V(problem.F, h)), -Q.T @ stack(problem.residual(h)))


def _prefilter(problem: Problem, mode: int, init: Filter | None, max_iter: int, tol: float) -> Run:
    choice("mode", mode, (1, 2))

    def update(mode: int, h: Array) -> Array:
        if isinstance(problem, RecordProblem):
            radius = problem.to_filter(h).pole_radius
            if radius > 1e8 ** (1 / len(problem.D)):
                raise Breakdown(f"a pole at radius {radius:.4g} makes the prefilter blow up")
        return mode_1(problem, h) if mode == 1 else mode_2(problem, h)

    start = problem.start(init)
    if mode == 2 and init is None:
        start = Run(problem, start).repeat(partial(update, 1), WARM_UP).state
    return Run(problem, start).repeat(partial(update, mode), max_iter, tol)


def sanathanan_koerner(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    init: Filter | None = None,
    max_iter: int = 200,
    tol: float = 1e-8,
) -> Fit:
    """Fit an analog filter by reweighting Levy's fit (Sanathanan and Koerner 1963). See notebook 05.

    The fixed point is near a minimum of the error, not on it, and may be unstable.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> w = np.geomspace(0.1, 100, 30)
    >>> H = 3 / (1j * w + 2)
    >>> sanathanan_koerner(w, H, 0, 1).a
    array([1., 2.])
    """
    problem = FrequencyProblem(w, H, nb, na, weight, analog=True)
    return _prefilter(problem, 1, init, max_iter, tol).result("sanathanan_koerner")


def steiglitz_mcbride(
    u: ArrayLike,
    y: ArrayLike,
    nb: int,
    na: int,
    mode: int = 1,
    *,
    init: Filter | None = None,
    max_iter: int = 200,
    tol: float = 1e-8,
) -> Fit:
    """Identify a filter from its input `u` and output `y` (Steiglitz and McBride 1965). See notebook 06.

    Both records start from rest. Mode 2 settles only where the gradient of the error is zero, but may
    not settle; without `init` it starts from mode 1's answer. The iteration stops, and says so, if an
    unstable iterate would swamp the prefiltered records.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> from scipy.signal import lfilter
    >>> u = np.random.default_rng(0).standard_normal(100)
    >>> steiglitz_mcbride(u, lfilter([1], [1, -0.5], u), 0, 1).a
    array([ 1. , -0.5])
    """
    return _prefilter(RecordProblem(u, y, nb, na), mode, init, max_iter, tol).result("steiglitz_mcbride")


def steiglitz_mcbride_freq(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    mode: int = 1,
    *,
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 200,
    tol: float = 1e-8,
) -> Fit:
    """Steiglitz-McBride on a digital frequency response (after Soewito 1990). See notebook 06.

    Mode 1 is the digital Sanathanan-Koerner iteration. Mode 2 has the true minima as fixed points, but
    they can repel it; without `init` it starts from mode 1's answer.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> import dspteach as dt
    >>> w = np.linspace(0, np.pi, 50)
    >>> H = dt.Filter([1, 1], [1, -0.5]).response(w)
    >>> steiglitz_mcbride_freq(w, H, 1, 1, mode=2).a
    array([ 1. , -0.5])
    """
    problem = FrequencyProblem(w, H, nb, na, weight, fs=fs)
    return _prefilter(problem, mode, init, max_iter, tol).result("steiglitz_mcbride_freq")


def jackson(
    w: ArrayLike,
    H: ArrayLike,
    nb: int,
    na: int,
    weight: ArrayLike | None = None,
    *,
    a0: str = "pinned",
    fs: float | None = None,
    init: Filter | None = None,
    max_iter: int = 5000,
    tol: float = 1e-8,
) -> Fit:
    """Solve for the numerator and the denominator in turn (Jackson 2008). See notebook 07.

    With ``a0="pinned"`` the fixed points are mode 1's, reached far more slowly. With ``"free"``, as Vargas
    states the method, a_0 is solved for and divided out, and the limit differs. The answer's numerator
    is refitted to its poles, in `history` too.
    `dspteach.fitting` describes the arguments that the methods share.

    Examples
    --------
    >>> import dspteach as dt
    >>> w = np.linspace(0, np.pi, 50)
    >>> H = dt.Filter([1, 1], [1, -0.5]).response(w)
    >>> jackson(w, H, 1, 1).a
    array([ 1. , -0.5])
    """
    choice("a0", a0, ("pinned", "free"))
    problem = FrequencyProblem(w, H, nb, na, weight, fs=fs)
    D, DEa = problem.D, problem.shifts(problem.D)

    def update(h: Array) -> Array:
        b = problem.split(problem.refit(h))[0]
        B = problem.Eb @ b
        if a0 == "pinned":
            return np.r_[b, lstsq(problem.V(DEa, h), problem.V(B - D, h))]
        a = lstsq(problem.V(np.c_[D, DEa], h), problem.V(B, h))
        return np.r_[b, a[1:]] / a[0]

    run = Run(problem, problem.start(init)).repeat(update, max_iter, tol)
    return run.finish(problem.refit).result("jackson")
