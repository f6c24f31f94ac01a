"""`minimum_order`: search for the order at which a mask becomes feasible."""

from collections.abc import Callable
from itertools import pairwise
from math import log10

from .._checks import choice
from .._threads import one_thread
from ._design import InfeasibleError, check_mask
from ._fir import fir_exists, passes_nyquist
from ._iir import MAX_ORDER, iir_exists
from ._mask import Mask, Passband
from ._program import MAX_DEGREE


def minimum_order(mask: Mask, kind: str = "minimum") -> int:
    """Find the least order at which a filter meets `mask`. See notebook 18.

    A filter of that order has been measured to meet the mask, and the lower orders proved infeasible.

    Parameters
    ----------
    mask : Mask
    kind : {"minimum", "linear", "iir"}
        A minimum-phase FIR filter, a linear-phase one of either parity, or an IIR filter with nb = na.
        With linear phase the next order up has the other parity, and may be infeasible again.

    Raises
    ------
    InfeasibleError
        If the mask needs more than the largest order: 400 for FIR, 40 for IIR.
    SolverError
        If some order could not be decided.

    Examples
    --------
    >>> mask = Mask.lowpass(0.2, 0.3, ripple=0.1, stop=0.05)
    >>> minimum_order(mask), minimum_order(mask, "iir")
    (16, 3)
    """
    check_mask(mask)
    choice("kind", kind, ("minimum", "linear", "iir"))
    limit = MAX_ORDER if kind == "iir" else MAX_DEGREE["auto"]
    with one_thread():
        if kind == "iir":
            order = _least(lambda n: iir_exists(n, mask), range(limit + 1), 4)
        elif kind == "minimum":
            order = _least(lambda n: fir_exists(n, mask, kind), range(limit + 1), 0.8 * _estimate(mask))
        else:  # a zero at each end keeps the symmetry, so feasibility is monotonic within a parity
            order = _least(lambda n: fir_exists(n, mask, kind), range(0, limit + 1, 2), _estimate(mask))
            if not passes_nyquist(mask):
                below = limit if order is None else order
                order = _least(lambda n: fir_exists(n, mask, kind), range(1, below, 2), below) or order
    if order is None:
        raise InfeasibleError(
            f'the mask needs an order above {limit}, the limit for kind="{kind}"; widen the narrowest '
            "transition band, or allow more ripple or a higher stopband"
        )
    return order


def _estimate(mask: Mask) -> float:
    """Kaiser's rule of thumb for a linear-phase filter, at the hardest transition."""
    orders = []
    for left, right in pairwise(sorted(mask.bands, key=lambda band: band.low)):
        if isinstance(left, Passband) != isinstance(right, Passband):
            loss = -10 * log10(left._tolerance * right._tolerance)
            orders.append((loss - 13) / (7.3 * (right.low - left.high) / mask._nyquist))
    return max(orders)


def _least(exists: Callable[[int], bool], orders: range, guess: float) -> int | None:
    """The first of `orders` that exists: stride away from the guess until it is bracketed, then bisect."""
    fails, works = -1, len(orders)
    probe = round((guess - orders.start) / orders.step)
    stride = max(1, min(probe, works) // 32)
    while works - fails > 1:
        probe = min(max(probe, fails + 1), works - 1)
        if exists(orders[probe]):
            works, probe = probe, probe - stride
        else:
            fails, probe = probe, probe + stride
        stride *= 2
        if fails >= 0 and works < len(orders):
            probe = (fails + works) // 2
    return orders[works] if works < len(orders) else None
