"""What a design function returns or raises."""

from collections.abc import Iterable
from math import log10

from ..filters import Filter
from ._mask import Mask, Passband
from ._measure import MaskReport

LEAST_LEVEL = 1e-12  # rounding the taps moves |H| by up to a thousandth of this
LEAST_RIPPLE = 1e-10


class InfeasibleError(ValueError):
    """No filter of the requested order meets the mask. The message says what to relax. See notebook 18.

    Examples
    --------
    >>> from dspteach.design import design_fir
    >>> try:
    ...     design_fir(10, Mask.lowpass(0.2, 0.3, ripple=0.1, stop=0.05))
    ... except InfeasibleError as error:
    ...     print(error)
    no minimum-phase FIR filter of order 10 meets the mask: ...
    """


class SolverError(RuntimeError):
    """The computation failed, which says nothing about whether the filter exists. See notebook 18.

    Examples
    --------
    >>> issubclass(SolverError, InfeasibleError)
    False
    """


class Design(Filter):
    """A `Filter` that has been measured to meet a mask: what the design functions return. See notebook 15.

    Attributes
    ----------
    ripple, stopband_peak, stopband_energy : float
        As in `MaskReport`, and measured on this filter, not reported by the solver.
    mask : Mask
        The mask that it meets. If a tolerance was minimised, this holds the value reached.
    notes : tuple of str
        Anything that the caller should know, such as that precision limited the optimum.

    Examples
    --------
    >>> from dspteach.design import design_fir
    >>> design_fir(20, Mask.lowpass(0.2, 0.3, ripple=0.1, stop=0.05))
    Design
      filter           digital, nb = 20, na = 0
      stability        stable
      ripple           0.1
      stopband peak    0.05 (-26.0 dB)
      stopband energy  6.604e-05
    """

    ripple: float
    stopband_peak: float
    stopband_energy: float
    mask: Mask
    notes: tuple[str, ...]

    def __init__(self, *args: object, **kwargs: object):
        raise TypeError("a Design comes from design_fir or design_iir; for your own coefficients use Filter")

    @classmethod
    def _verified(cls, filter: Filter, mask: Mask, found: MaskReport, notes: Iterable[str]) -> "Design":
        figures = {name: getattr(found, name) for name in ("ripple", "stopband_peak", "stopband_energy")}
        return cls._extend(filter, mask=mask, notes=tuple(notes), **figures)

    def _summary(self) -> dict[str, str]:
        return {
            **super()._summary(),
            "ripple": f"{self.ripple:.4g}",
            "stopband peak": f"{self.stopband_peak:.4g} ({20 * log10(self.stopband_peak):.1f} dB)",
            "stopband energy": f"{self.stopband_energy:.4g}",
            **{f"note {i}": note for i, note in enumerate(self.notes, 1)},
        }


def check_mask(mask: Mask, freed: str = "") -> None:
    """Refuse anything but a `Mask` with tolerances that a design can hold. A `freed` one may be anything."""
    if not isinstance(mask, Mask):
        raise ValueError(f"`mask` must be a Mask, such as Mask.lowpass(0.2, 0.3, 0.1, 0.05), not {mask!r}")
    for band in mask.bands:
        name, least = ("ripple", LEAST_RIPPLE) if isinstance(band, Passband) else ("stopband", LEAST_LEVEL)
        if name != freed and band._tolerance < least:
            raise ValueError(f"`mask` has {band}, too tight for double precision; allow {least:g} or more")
