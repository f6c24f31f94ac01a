"""`design_fir`: solve at the right scale, then believe only what is measured."""

from typing import NamedTuple

import numpy as np

from .._checks import Array, choice, integer
from .._threads import one_thread
from ..filters import Filter
from ._design import LEAST_LEVEL, LEAST_RIPPLE, Design, InfeasibleError, SolverError, check_mask
from ._fir_program import FirProgram
from ._mask import Mask, Passband, Stopband
from ._measure import SLACK
from ._program import check_solver, run


def design_fir(
    order: int, mask: Mask, phase: str = "minimum", minimize: str = "energy", solver: str = "auto"
) -> Design:
    """Design the best FIR filter that meets a mask. See notebook 15, and notebook 16 for linear phase.

    Parameters
    ----------
    order : int
        One less than the number of taps: at most 400, or 80 with the cvxpy solvers.
    mask : Mask
        The limits on |H|, which hold at every frequency and not only on a grid.
    phase : {"minimum", "linear"}
        "minimum" gives the best magnitude that any phase allows. "linear" gives symmetric taps, of type I
        for an even order and type II for an odd one, with a positive amplitude in every passband.
    minimize : {"energy", "ripple", "stopband"}
        The stopband energy, the largest passband ripple, or the stopband peak. The last two replace that
        tolerance of the mask, in every band, by the least value possible.
    solver : {"auto", "clarabel", "scs"}
        "auto" is the package's structured interior-point method. The others run through cvxpy.

    Returns
    -------
    Design
        Measured to meet its `mask`, and optimal to 0.1% unless its `notes` say otherwise.

    Raises
    ------
    InfeasibleError
        If no such filter exists.
    SolverError
        If the solver found neither a filter that meets the mask nor a proof that there is none.

    Examples
    --------
    >>> mask = Mask.lowpass(0.2, 0.3, ripple=0.1, stop=0.05)
    >>> print(f"{design_fir(20, mask).stopband_energy:.3e}")
    6.604e-05
    >>> round(design_fir(20, mask, phase="linear", minimize="ripple").ripple, 4)
    0.0775
    """
    order = integer("order", order)
    choice("phase", phase, ("minimum", "linear"))
    choice("minimize", minimize, ("energy", "ripple", "stopband"))
    check_mask(mask, freed=minimize)
    check_solver(solver, "`order`", order)
    if phase == "linear" and order % 2 and passes_nyquist(mask):
        raise InfeasibleError(
            "a linear-phase filter of odd order (type II) is zero at the Nyquist frequency, which the mask "
            f'passes; make `order` even ({order - 1} or {order + 1}), or use phase="minimum"'
        )
    with one_thread():
        attempts = _descend(order, mask, phase, minimize, solver)
        if design := _verify(attempts[-1], mask, minimize):
            return design
        proven = attempts[0].status == "infeasible"
        deepest = _descend(order, mask, phase, "levels", solver)[-1]
        if not proven:
            # An optimum touches the mask, so the least error breaks it. Give up a little of the optimum.
            tighter = mask._with_tolerances(lambda band: 0.99 * band._tolerance)
            attempts += _descend(order, tighter, phase, minimize, solver)
            for attempt in [
                *sorted((a for a in attempts if a.value < np.inf), key=lambda a: a.value),
                deepest,
            ]:
                if design := _verify(attempt, mask, minimize, second_best=True):
                    return design
    raise _diagnose(deepest, mask, minimize, solver, proven)


def fir_exists(order: int, mask: Mask, phase: str) -> bool:
    """Whether a filter meets the mask: shown by measuring one, or by a proof that there is none."""
    attempt = _descend(order, mask, phase, "nothing", "auto")[0]
    if attempt.status == "infeasible" or _verify(attempt, mask, "nothing"):
        return attempt.status != "infeasible"
    try:
        design_fir(order, mask, phase)
    except InfeasibleError:
        return False
    return True


def passes_nyquist(mask: Mask) -> bool:
    """Whether the last passband reaches the Nyquist frequency."""
    return mask.limits()[-1][2] > 0


class _Attempt(NamedTuple):
    statement: FirProgram
    status: str  # a solver's status, or "unresolved" for an objective too small to locate at this scale
    y: Array
    value: float


def _descend(order: int, mask: Mask, phase: str, objective: str, solver: str) -> list[_Attempt]:
    """Solve, and while the optimum is too small for the solver to see, solve again in smaller units."""
    # How far below its scale an optimum can be trusted. A freed tolerance is also the size of constraints.
    depth = 1e-3 if solver != "auto" else 1e-6 if objective == "energy" else 1e-4
    scale, floor = 1.0, LEAST_LEVEL ** (2 if phase == "minimum" else 1)
    if objective == "energy":
        scale, floor = _loosest_level(mask) ** 2, LEAST_LEVEL**2
    elif objective == "ripple":
        floor = 10 * LEAST_RIPPLE
    attempts = []
    while True:
        statement = FirProgram(order, mask, phase, objective, scale)
        enough = max(depth, floor / scale)
        found = run(statement.program, solver, 1e-6, depth, enough)
        value = max(found.objective, 1e-3 * depth) * scale
        unresolved = -np.inf < found.objective <= enough and objective != "nothing"
        attempts.append(_Attempt(statement, "unresolved" if unresolved else found.status, found.y, value))
        if not unresolved or value <= floor:
            return attempts
        scale = max(value, 10 * floor)


def _verify(attempt: _Attempt, mask: Mask, objective: str, second_best: bool = False) -> Design | None:
    """The design of an attempt, if it does meet the mask."""
    if not np.isfinite(attempt.y).all() or not np.isfinite(h := attempt.statement.taps(attempt.y)).all():
        return None
    filter = Filter(h, fs=mask.fs)
    found = mask.measure(filter)
    notes: list[str] = []
    power = 2 if attempt.statement.squared else 1
    if objective in ("ripple", "stopband"):
        if objective == "ripple":  # the same tolerance also caps |H| between the bands
            freed = max(found.ripple, found.peak - 1, 1e-15)
            name, reached = "ripple", ((1 + freed) ** power - 1) / power
        else:
            freed = max(found.stopband_peak, 1e-300)
            name, reached = "stopband peak", freed**power
        if freed >= 1:
            return None
        mask, notes = _free(mask, Passband if objective == "ripple" else Stopband, name, freed)
        found = mask.measure(filter)
    else:
        width = sum(band.high - band.low for band in mask.bands if isinstance(band, Stopband)) / mask._nyquist
        name, reached = "stopband energy", found.stopband_energy / width
    if not found.met:
        return None
    if attempt.status == "unresolved" and not second_best:
        notes.append(
            f"Precision limited the optimum: the least {name} is lower still. A lower order will do."
        )
    elif second_best or attempt.status != "optimal" or abs(reached / attempt.value - 1) > 1e-3:
        notes.append(f"Precision limited the optimum: the mask is met, but the {name} may not be the least.")
    return Design._verified(filter, mask, found, notes)


def _free(mask: Mask, kind: type, name: str, reached: float) -> tuple[Mask, list[str]]:
    """The mask with `reached` as the tolerance of each band of a `kind`, and what to say about that."""
    given = {band._tolerance for band in mask.bands if isinstance(band, kind)}
    notes = []
    if len(given) > 1:
        notes.append(f"One {name} was minimised for all the {kind.__name__.lower()}s, in place of their own.")
    if reached > min(given) * (1 + SLACK):
        notes.append(f"The least {name} is {reached:.4g}, above the {min(given):.4g} of the mask given.")
    return mask._with_tolerances(lambda band: reached if isinstance(band, kind) else band._tolerance), notes


def _loosest_level(mask: Mask) -> float:
    return max(band.level for band in mask.bands if isinstance(band, Stopband))


def _diagnose(best: _Attempt, mask: Mask, objective: str, solver: str, proven: bool) -> Exception:
    """Say why there is no design. `best` sought the least stopband level, which usually settles it."""
    order, phase = best.statement.order, "minimum" if best.statement.squared else "linear"
    opening = f"no {phase}-phase FIR filter of order {order} meets the mask: "
    if phase == "linear" and sum(isinstance(band, Passband) for band in mask.bands) > 1:
        opening = opening.replace(":", " without inverting a passband:")
    closing = "raise `order` (minimum_order finds the least), widen a transition band, or allow more ripple"
    if best.status == "infeasible":
        return InfeasibleError(f"{opening}it cannot even hold the passbands; {closing}")
    least, asked = best.value ** (0.5 if phase == "minimum" else 1), _loosest_level(mask)
    if best.status == "optimal" and least >= 1:
        return InfeasibleError(f"{opening}it cannot attenuate the stopbands at all; {closing}")
    if best.status == "optimal" and least > asked * (1 + 1e-5) and objective == "energy":
        return InfeasibleError(
            f"{opening}the least stopband level it can reach is {least:.4g}, where the mask asks for "
            f"{asked:.4g}. Relax every stopband by {20 * np.log10(least / asked) + 0.005:.2f} dB, {closing}"
        )
    if proven and objective == "energy" and not (best.status in ("optimal", "unresolved") and least < asked):
        return InfeasibleError(f"{opening}raise the stopband level, {closing}")
    remedy = "relax the tightest tolerance or change `order`" if solver == "auto" else 'use solver="auto"'
    return SolverError(
        f'solver="{solver}" found no filter of order {order} that measures within the mask, and no proof '
        f"that there is none. This is a numerical failure; {remedy}"
    )
