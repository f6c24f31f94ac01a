"""Optimal digital filter design: least-squares IIR fitting and design by semidefinite programming."""

from .filters import Filter

__all__ = ["Filter"]
