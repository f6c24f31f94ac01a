"""A mask as intervals of the variable in which the designs are polynomials."""

import numpy as np

from .._checks import Array
from ._mask import Mask

_NARROWEST = 1e-10  # leaves room for several hundred distinct nodes in double precision


class Tiles:
    """The rows of `Mask.limits` as intervals of x = cos w, or of cos(w/2) if `half_angle`."""

    def __init__(self, mask: Mask, half_angle: bool = False):
        limits = np.array(mask.limits())
        floor, self.ceiling = limits[:, 2], limits[:, 3]
        self.passes, self.stops = floor > 0, self.ceiling < 1
        self.ripple = np.where(self.passes, self.ceiling - 1, 0)
        self.bands = limits[:, :2]
        self.whole = (0.0 if half_angle else -1.0, 1.0)
        intervals = np.cos(limits[:, 1::-1] * (np.pi / 2 if half_angle else np.pi))
        widen = np.where(np.diff(intervals) < _NARROWEST, [-_NARROWEST, _NARROWEST], 0)
        self.intervals = np.clip(intervals + widen, *self.whole)

    def spread(self, values: Array, grid: Array) -> Array:
        """Give each point of `grid` its tile's value; the smaller one where two tiles meet."""
        inside = (self.intervals[:, :1] <= grid) & (grid <= self.intervals[:, 1:])
        return np.where(inside, values[:, None], values.max()).min(axis=0)
