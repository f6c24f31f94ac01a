"""`design_iir`: |H|² = Rb/Ra makes a mask linear in the two polynomials."""

import numpy as np

from .._checks import Array, choice, integer
from .._threads import one_thread
from ..filters import Filter
from ..spectral import _zeros_from_x
from ._basis import Lagrange
from ._design import Design, InfeasibleError, SolverError, check_mask
from ._mask import Mask
from ._measure import frequency_grid
from ._program import MAX_DEGREE, run
from ._sampled import Constraint, Program, crowded_grid, sample
from ._tiles import Tiles

MAX_ORDER = 40
_RESOLUTION = 1e-6  # of the margin, and of Ra against its last estimate


def design_iir(nb: int, na: int, mask: Mask, solver: str = "auto") -> Design:
    """Design a stable, minimum-phase IIR filter that meets a mask. Notebook 17 teaches the method.

    Many filters may meet the mask, and this returns one of them. Ask `minimum_order` for the least order.

    Parameters
    ----------
    nb, na : int
        The degrees of numerator and denominator, each from 0 to 40.
    mask : Mask
        The limits on |H|, which hold at every frequency.
    solver : {"auto", "clarabel", "scs"}
        "auto" is the package's structured interior-point method. The others run through cvxpy.

    Returns
    -------
    Design
        Held as poles and zeros, and measured in that form. Filter with its `sos`: its `notes` say so when
        the expanded `b` and `a` no longer meet the mask.

    Raises
    ------
    InfeasibleError
        If no such filter exists.
    SolverError
        If the solver found neither a filter that meets the mask nor a proof that there is none.

    Examples
    --------
    >>> design = design_iir(6, 6, Mask.lowpass(0.2, 0.22, ripple=0.05, stop=0.025))
    >>> design.stable, design.sos.shape, design.stopband_peak < 0.025
    (True, (3, 6), True)
    """
    nb, na = integer("nb", nb, 0, MAX_ORDER), integer("na", na, 0, MAX_ORDER)
    check_mask(mask)
    choice("solver", solver, tuple(MAX_DEGREE))
    with one_thread():
        filter = _search(nb, na, mask, solver)
    if filter is None:
        raise InfeasibleError(
            f"no IIR filter with nb = {nb} and na = {na} meets the mask: raise the orders "
            '(minimum_order with kind="iir" finds the least), widen a transition band, or allow more ripple '
            "or a higher stopband level"
        )
    expanded, notes = Filter(filter.b, filter.a), []
    if not (expanded.stable and mask.measure(expanded).met):
        notes.append("Rounding spoils the expanded `b` and `a` of this filter; use `sos` or `zpk`.")
    return Design._verified(filter, mask, mask.measure(filter), notes)


def iir_exists(order: int, mask: Mask) -> bool:
    """Whether a filter with nb = na = `order` meets the mask."""
    return _search(order, order, mask, "auto") is not None


def _search(nb: int, na: int, mask: Mask, solver: str) -> Filter | None:
    """A filter measured to meet the mask, or None if there is proof that none does.

    Ra spans many decades, so each pass works relative to D, the Ra of the pass before. A clearly negative
    margin is a proof whatever D is. A margin near zero means that Ra/D had to be tiny somewhere, and the
    next pass can see further.
    """
    tiles = Tiles(mask)
    coarse = grid = crowded_grid(tiles.intervals, max(nb, na))
    estimate, kept = np.ones_like(grid), None
    for _ in range(40):
        size = tiles.spread(np.where(tiles.stops, tiles.ceiling**2, 1), grid)
        top, bottom = Lagrange(grid, estimate * size, nb), Lagrange(grid, estimate, na)
        program = _margin_program(tiles, grid, estimate, size, top, bottom)
        found = run(program, solver, 1e-6, 1e-2, -np.inf)
        if not np.isfinite(found.y).all():
            break
        margin, rb, ra = found.y[-1], found.y[: nb + 1], 1 + _zero_sum(na) @ found.y[nb + 1 : -1]

        if margin > -_RESOLUTION:
            filter = _factor(top, rb, bottom, ra, tiles, mask.fs)
            if filter and mask.measure(filter).met:
                if kept or margin > 1e-2:  # otherwise try once for more room
                    return filter
                kept = filter
        elif found.status == "optimal" and margin < -10 * _RESOLUTION:
            return kept

        ra += _RESOLUTION + 2 * max(0, -(bottom(grid) @ ra / estimate).min())
        around_poles = frequency_grid(np.array([0.0, 1]), 0, _zeros_from_x(bottom.roots(ra)))
        grid = np.union1d(coarse, np.cos(np.pi * around_poles))
        estimate = abs(bottom(grid) @ ra)
        estimate /= estimate.max()
        if not estimate.min() > 1e-200:
            break
    if kept:
        return kept
    remedy = "relax the tightest tolerance or change the orders" if solver == "auto" else 'use solver="auto"'
    raise SolverError(
        f'solver="{solver}" found no filter with nb = {nb} and na = {na} that measures within the mask, and '
        f"no proof that there is none. This is a numerical failure; {remedy}"
    )


def _zero_sum(n: int) -> Array:
    """A basis for the vectors of length n + 1 that sum to zero."""
    return np.eye(n + 1, n) - np.eye(n + 1, n, -1)


def _margin_program(
    tiles: Tiles, grid: Array, estimate: Array, size: Array, top: Lagrange, bottom: Lagrange
) -> Program:
    """Maximise the margin by which Rb keeps within Ra times the limits, in units of D times a tolerance.

    The unknowns are Rb, Ra - D and the margin. Ra/D averages 1 on its nodes, which shuts out Rb = Ra = 0.
    Ra needs no constraint of its own: it is above Rb over the ceiling, and so positive with the margin.
    """
    nb, na = len(top.nodes) - 1, len(bottom.nodes) - 1

    def keep(sign: int, limit: float, tolerance: float, interval: Array, room: Array | float) -> Constraint:
        """Rb is below limit² Ra if `sign` is 1, and above it if -1."""

        def values(x: Array) -> Array:
            basis = bottom(x)
            D, factor = basis.sum(axis=1, keepdims=True), sign * limit**2
            return np.hstack([factor * D, -sign * top(x), factor * basis @ _zero_sum(na), -tolerance * D])

        return Constraint(interval[0], interval[1], values, room * estimate)

    whole, widest = np.array(tiles.whole), tiles.ripple.max()
    constraints = [
        keep(-1, 0, 0, whole, size),
        keep(1, 1 + widest, widest, whole, tiles.spread(np.where(tiles.passes, widest, 1), grid)),
    ]
    for interval, ripple in zip(tiles.intervals[tiles.passes], tiles.ripple[tiles.passes]):
        signs = (-1,) if ripple == widest else (-1, 1)
        constraints += [keep(s, 1 + s * ripple, ripple * (1 - ripple) ** 2, interval, ripple) for s in signs]
    for interval, level in zip(tiles.intervals[tiles.stops], tiles.ceiling[tiles.stops]):
        constraints.append(keep(1, level, level**2, interval, level**2))
    cost = -np.eye(nb + na + 2)[-1]
    return sample(grid, max(nb, na), constraints, cost, np.zeros((0, len(cost))))


def _factor(
    top: Lagrange, rb: Array, bottom: Lagrange, ra: Array, tiles: Tiles, fs: float | None
) -> Filter | None:
    """The minimum-phase filter with |H|² = Rb/Ra, if it is strictly stable."""
    zeros, poles = _zeros_from_x(top.roots(rb)), _zeros_from_x(bottom.roots(ra))
    if abs(poles).max(initial=0) >= 1 - 1e-12:
        return None
    count = max(len(zeros), len(poles))
    zeros, poles = np.pad(zeros, (0, count - len(zeros))), np.pad(poles, (0, count - len(poles)))
    low, high = tiles.intervals[tiles.passes][0]
    x = np.linspace(low, high, 9)
    wanted = np.sqrt(abs((top(x) @ rb) / (bottom(x) @ ra)))
    gain = np.median(wanted / abs(Filter._factored(zeros, poles, 1, 1, False, None).response(np.arccos(x))))
    return Filter._factored(zeros, poles, gain, 1.0, False, fs)
