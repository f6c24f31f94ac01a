"""The FIR designs, stated as polynomials that are non-negative on intervals."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from .._checks import Array
from ..spectral import _multiply_out, _zeros_from_x
from ._basis import Lagrange
from ._mask import Mask
from ._sampled import Constraint, crowded_grid, sample
from ._tiles import Tiles

_gauss = cache(leggauss)


class FirProgram:
    """One FIR design as a program in P, which is |H|² for minimum phase and the amplitude for linear phase.

    The unknowns are the coordinates of P, then any that the objective needs. `scale` is the value expected
    of the objective, which is divided by it:

    - "energy": the mean of |H|² over the stopbands;
    - "ripple": half the height of the corridor for P, which is the ripple to first order;
    - "stopband": the peak of P in the stopbands;
    - "levels": the same peak, with the stopbands' levels kept in the proportions of the mask;
    - "nothing": zero, for a test of feasibility.
    """

    def __init__(self, order: int, mask: Mask, phase: str, objective: str, scale: float):
        self.order, self.squared = order, phase == "minimum"
        # An odd order of linear phase has the amplitude cos(w/2) Q(cos w): a polynomial in cos(w/2).
        self.half_angle = not self.squared and order % 2 == 1
        power = 2 if self.squared else 1
        tiles = Tiles(mask, self.half_angle)
        stops, passes = np.flatnonzero(tiles.stops), np.flatnonzero(tiles.passes)
        extra = {"ripple": power, "stopband": 1, "levels": 1}.get(objective, 0)
        free = order if self.squared else order // 2
        degree = max(order if self.half_angle else free, extra)
        grid = crowded_grid(tiles.intervals, degree)

        # Sizes: of P in each tile, and of the room that it has in a passband.
        level = tiles.ceiling**power
        if objective == "stopband":
            level[:] = scale
        elif objective == "levels":
            level *= scale / level[stops].max()
        expected = np.minimum(level, scale ** (power / 2)) if objective == "energy" else level
        size = tiles.spread(np.where(tiles.stops, expected, 1), grid)
        ripple = tiles.passes * scale if objective == "ripple" else tiles.ripple
        if self.half_angle:
            self.basis = Lagrange(2 * grid**2 - 1, size / np.maximum(grid, 1 / order), free)
        else:
            self.basis = Lagrange(grid, size, free)

        # A bound on P is a row: a constant, then its slopes in the extra unknowns.
        one = np.eye(extra + 1)[0]

        def corridor(sign: int, width: float) -> Array:
            if objective != "ripple":
                return (1 + sign * width) ** power * one
            return np.array([1, 2 * sign * scale, scale] if self.squared else [1, sign * scale])

        def keep(sign: int, bound: Array, interval: Array | tuple, room: Array | float) -> Constraint:
            """P is below `bound` if `sign` is 1, and above it if -1."""

            def values(x: Array) -> Array:
                rows = np.outer(np.full(len(x), sign), bound)
                return np.concatenate([rows[:, :1], -sign * self._values(x), rows[:, 1:]], axis=1)

            return Constraint(interval[0], interval[1], values, room)

        # The widest passband's ceiling holds at every frequency, and so does the floor of the gaps.
        widest = float(ripple.max())
        top = corridor(1, widest)
        constraints = [
            keep(1, top, tiles.whole, tiles.spread(np.where(tiles.passes, widest, 1), grid)),
            keep(-1, 0 * one, tiles.whole, size) if self.squared else keep(-1, -top, tiles.whole, 1.0),
        ]
        for i in passes:
            signs = (-1,) if ripple[i] == widest else (-1, 1)
            constraints += [keep(s, corridor(s, ripple[i]), tiles.intervals[i], ripple[i]) for s in signs]
        for i in stops:
            bound = level[i] * (one[::-1] if objective in ("stopband", "levels") else one)
            signs = (1,) if self.squared else (-1, 1)
            constraints += [keep(s, s * bound, tiles.intervals[i], level[i]) for s in signs]

        cost, quadratic = np.zeros(free + 1 + extra), np.zeros((0, free + 1 + extra))
        if extra == 2:
            # The corridor is 1 ± 2e + d, and d >= e² exactly when t² + 2 e t + d >= 0 for every t.
            def parabola(t: Array) -> Array:
                return np.c_[t**2, np.zeros((len(t), free + 1)), 2 * np.sqrt(scale) * t, np.ones_like(t)]

            constraints.append(Constraint(-1, 1, parabola, 1.0))
            cost[-2:] = 1, 0.5
        elif extra:
            cost[-1] = 1
        elif objective == "energy":
            # Quadrature, because the closed form in the autocorrelation cancels below 1e-16.
            points, weights = _gauss(order + 16)
            low, width = tiles.bands[stops, :1], np.diff(tiles.bands[stops])
            values = self._at((low + width * (1 + points) / 2).ravel() * np.pi)
            weights = (width * weights).ravel() / (2 * width.sum() * scale)
            if self.squared:
                cost = weights @ values
            else:
                quadratic = np.asarray(np.linalg.qr(np.sqrt(weights)[:, None] * values, "r"))
        self.program = sample(grid, degree, constraints, cost, quadratic)

    def _values(self, x: Array) -> Array:
        return x[:, None] * self.basis(2 * x**2 - 1) if self.half_angle else self.basis(x)

    def _at(self, w: Array) -> Array:
        return self._values(np.cos(w / 2 if self.half_angle else w))

    def taps(self, y: Array) -> Array:
        """The impulse response that belongs to the solution `y`."""
        y, count = y[: len(self.basis.nodes)], self.order + 1
        if not self.squared:
            w = 2 * np.pi * np.arange(count) / count
            h = np.fft.ifft(self._at(w) @ y * np.exp(-0.5j * self.order * w)).real
            return (h + h[::-1]) / 2
        h = _multiply_out(_zeros_from_x(self.basis.roots(y))).real
        values = self.basis(self.basis.nodes) @ y
        w = np.arccos(self.basis.nodes[values.argmax()])
        return h * np.sqrt(abs(values.max())) / abs(h @ np.exp(1j * w * np.arange(count)))
