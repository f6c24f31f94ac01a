"""Notebook 11: which cosine polynomials have a positive semidefinite Gram matrix."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import gram, plots
from .._checks import Array
from . import Explorer, Painter, Slider
from ._designs import three_tap_outline


def matrix(ax: Axes, Q: ArrayLike, title: str = "Q") -> None:
    """Draw a matrix, red for positive entries and blue for negative. See notebook 11.

    Examples
    --------
    >>> matrix(plots.panels(), [[4, 2], [2, 1]])
    """
    entries = np.asarray(Q, float)
    size, top = len(entries), float(abs(entries).max())
    image = ax.imshow(entries, cmap="RdBu_r", vmin=-top, vmax=top)
    if size > 5:
        ax.figure.colorbar(image, ax=ax, label="entry")
    else:
        for (row, column), value in np.ndenumerate(entries):
            colour = "white" if abs(value) > 0.6 * top else "black"
            ax.text(column, row, f"{round(value, 2) + 0:.2f}", ha="center", va="center", color=colour)
    ticks = range(0, size, 1 + size // 8)
    ax.set(xticks=ticks, yticks=ticks, xlabel="column", ylabel="row")
    ax.set_title(title, fontsize=11)


def _best_gram(r: Array) -> Array:
    """The Gram matrix of `r` whose least eigenvalue is largest."""
    import cvxpy as cp

    spare, least = cp.Variable((len(r), len(r)), PSD=True), cp.Variable()
    Q = spare + least * np.eye(len(r))
    cp.Problem(cp.Maximize(least), [gram.trace_map(Q) == r]).solve(solver=cp.CLARABEL)
    return np.asarray(Q.value)


def _scene(r1: float, r2: float) -> Painter:
    w = np.linspace(0, np.pi, 1201)
    R = 1 + 2 * r1 * np.cos(w) + 2 * r2 * np.cos(2 * w)
    Q = _best_gram(np.array([1, r1, r2]))
    lowest, least = round(R.min(), 4) + 0, round(np.linalg.eigvalsh(Q)[0], 4) + 0
    colour = plots.COLORS["best" if lowest >= 0 else "equation"]

    def paint(figure: Figure) -> str:
        left, middle, right = figure.subplots(1, 3)
        left.fill(*three_tap_outline(), color=plots.COLORS["best"], alpha=0.2, label="R ≥ 0 everywhere")
        left.plot(r1, r2, "o", color=colour)
        plots.finish(left, "$r_1$", "$r_2$", xlim=(-1.05, 1.05), ylim=(-0.8, 1.05))
        middle.plot(w / np.pi, R, color=colour)
        middle.axhline(0, color=plots.COLORS["truth"], linewidth=0.8)
        plots.finish(middle, "frequency ω/π", "R(ω)", xlim=(0, 1))
        matrix(right, Q, "the best Gram matrix")
        verdict = {
            1: "Q is positive semidefinite with room to spare, so this R belongs to a filter",
            0: "R touches zero and Q is singular: this is the edge of what a filter can do",
            -1: "Even the best Q is not positive semidefinite, and no filter has this R",
        }[int(np.sign(lowest))]
        return (
            f"The least value of R is {lowest:.3f} and the least eigenvalue of Q is {least:.3f}. {verdict}."
        )

    return paint


def explore() -> Explorer:
    """Move R = 1 + 2 r_1 cos ω + 2 r_2 cos 2ω in and out of the non-negative set. See notebook 11.

    Examples
    --------
    >>> explore().sentence
    'The least value of R is 0.48... and the least eigenvalue of Q is 0.16...'
    """
    controls = {"r1": Slider("r₁", -1, 1, 0.3, step=0.05), "r2": Slider("r₂", -0.7, 0.7, 0.2, step=0.05)}
    return Explorer(_scene, controls)
