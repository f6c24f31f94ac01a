"""Polynomials held by their values, in units of the size expected of them at each point.

|H|² may be 1 in one band and 1e-20 in another, which no list of ordinary coefficients can express. Here a
polynomial is its values at nodes chosen to suit that size, and it is evaluated by products, which lose no
digits to cancellation.
"""

import numpy as np
from scipy import linalg

from .._checks import Array


def leja(points: Array, weight: Array, count: int) -> tuple[Array, Array]:
    """For each row of `weight`, pick `count` of the `points` that suit weighted interpolation.

    Each pick is where the weighted polynomial that vanishes at the earlier picks is largest. Return the
    indices (row, pick) and those polynomials (row, point, pick), each scaled to a peak of 1.
    """
    rows = np.arange(len(weight))
    points = np.broadcast_to(points, weight.shape)
    picks = np.empty((len(weight), count), int)
    keep = weight.shape[1] <= 2 * count  # on a fine grid they would be large, and only the picks are wanted
    polynomials = np.empty((*weight.shape, count if keep else 0))
    for k in range(count):
        pick = picks[:, k] = abs(weight).argmax(axis=1)
        weight = weight / weight[rows, pick, None]
        if keep:
            polynomials[..., k] = weight
        weight *= points - points[rows, pick, None]
    return picks, polynomials


def square_roots(nodes: Array, sizes: Array, intervals: Array) -> Array:
    """Orthonormal V, indexed (constraint, block, node, column), that make diag(V X V') a sum of squares.

    A polynomial of odd degree is non-negative on [a, b] exactly when it is (x - a) s0 + (b - x) s1, with s0
    and s1 sums of squares. The two blocks span the square roots of those terms, divided by `sizes`.
    """
    count = nodes.shape[1]
    factors = np.stack([nodes - intervals[:, :1], intervals[:, 1:] - nodes], axis=1)
    weight = np.sqrt(np.maximum(factors, 0) / sizes[:, None]).reshape(-1, count)
    spans = leja(np.repeat(nodes, 2, axis=0), weight, count // 2)[1]
    return np.linalg.qr(spans)[0].reshape(len(nodes), 2, count, -1)


class Lagrange:
    """A basis of one degree, in which coordinates near 1 give a polynomial near `size` all over `grid`."""

    def __init__(self, grid: Array, size: Array, degree: int):
        picks = leja(grid, 1 / size[None], degree + 1)[0][0]
        self.nodes = grid[picks]
        differences = 2 * (self.nodes[:, None] - self.nodes)
        np.fill_diagonal(differences, 1)
        self._weights = size[picks] / differences.prod(axis=1)

    def __call__(self, x: Array) -> Array:
        """The value of each basis polynomial at `x`, along a new last axis."""
        differences = 2 * (x[..., None] - self.nodes)
        differences[differences == 0] = 1e-40  # cancels in that node's column, and wipes out the others
        return differences.prod(axis=-1, keepdims=True) * self._weights / differences

    def roots(self, y: Array) -> Array:
        """The roots of the polynomial with coordinates `y`; huge ones stand for a drop in its degree."""
        if len(y) == 1:
            return np.zeros(0, complex)
        # At a root, v = sqrt|c| / (x - nodes) is normal to c / sqrt|c|, and (x - nodes) v is along sqrt|c|.
        c = self._weights * y
        root = np.sqrt(abs(c) / abs(c).max())
        left, right = np.linalg.qr(np.stack([root, np.sign(c) * root])[..., None], "complete")[0][..., 1:]
        found = linalg.eigvals((left.T * self.nodes) @ right, left.T @ right, check_finite=False)
        found = np.where(np.isfinite(found), found, 1e17)
        upper = found[found.imag > 0]
        return np.concatenate([found[found.imag == 0], upper, upper.conj()])
