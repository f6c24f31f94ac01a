"""Filter design by semidefinite programming: mask, polynomial program, solver, factorization, check."""

from ._mask import Mask, Passband, Stopband
from ._measure import Measurement

__all__ = ["Mask", "Measurement", "Passband", "Stopband"]
