"""Notebook 12: what a design on a grid does between the grid's points."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import plots
from .._checks import vector
from . import Choice, Explorer, Painter, Slider
from ._designs import spectrum

_PASS_EDGE, _FLOOR, _CEILING = 0.12, 10**-0.1, 10**0.1
_SHADE: dict = {"color": plots.COLORS["data"], "alpha": 0.28, "linewidth": 0}


def close_up(
    ax: Axes,
    r: ArrayLike,
    grid: ArrayLike,
    level: float,
    view: tuple[float, float, float, float],
    stop_edge: float = 0.24,
) -> None:
    """Draw R, its values on `grid` and the limits of notebook 12, within `view` = (left, right, bottom, top).

    `level` is the ceiling on R in the stopband. Frequencies are fractions of Nyquist.

    Examples
    --------
    >>> close_up(plots.panels(), [0.5, 0.25], [0, 0.5, 1], 0.1, (0, 1, -0.1, 1.4))
    """
    lags, points, (left, right, bottom, top) = vector("r", r), vector("grid", grid), view
    f = np.linspace(left, right, 1500)
    ax.plot(f, spectrum(lags, f), color=plots.COLORS["equation"], label="R")
    ax.plot(points, spectrum(lags, points), ".", color=plots.COLORS["truth"], markersize=4, label="grid")
    ax.fill_between([0, _PASS_EDGE, _PASS_EDGE, 1], -1, [_FLOOR, _FLOOR, 0, 0], label="forbidden", **_SHADE)
    ax.fill_between([0, _PASS_EDGE], _CEILING, 10, **_SHADE)
    ax.fill_between([stop_edge, 1], level, 10, **_SHADE)
    ax.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    ax.locator_params(axis="x", nbins=4)
    plots.finish(ax, "frequency ω/π", "R(ω)", xlim=(left, right), ylim=(bottom, top))


def _scene(points: int, n: int, stop_edge: float, edges: str) -> Painter:
    import cvxpy as cp

    grid = np.linspace(0, 1, points).round(12)  # so that a point on an edge counts as in the band
    if edges == "added":
        grid = np.union1d(grid, [_PASS_EDGE, stop_edge])
    r, bound = cp.Variable(n + 1), cp.Variable()
    R = (np.cos(np.pi * np.outer(grid, np.arange(n + 1))) * np.r_[1, np.full(n, 2)]) @ r
    passband, stopband = R[grid <= _PASS_EDGE], R[grid >= stop_edge]
    limits = [R >= 0, passband >= _FLOOR, passband <= _CEILING, stopband <= bound]
    level = cp.Problem(cp.Minimize(bound), limits).solve(solver=cp.CLARABEL)
    lags = np.asarray(r.value)
    beyond = spectrum(lags, np.linspace(stop_edge, 1, 4000))
    sag = spectrum(lags, np.linspace(0, _PASS_EDGE, 500)).min()

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=[1, 2])
        close_up(left, lags, grid, level, (0, stop_edge + 0.05, -0.1, 1.5), stop_edge)
        bottom = min(1.3 * beyond.min(), -0.2 * level)
        view = (stop_edge - 0.02, 1, bottom, 1.7 * level - 0.4 * bottom)
        close_up(right, lags, grid, level, view, stop_edge)
        left.legend().remove()
        right.legend(ncols=3, fontsize=9, loc="upper right")
        return (
            f"The grid promises R ≤ {level:.2e} in the stopband. There R really runs from {beyond.min():.1e} "
            f"to {beyond.max():.2e}. The passband's least value is {sag:.3f}, for a floor of {_FLOOR:.3f}."
        )

    return paint


def explore() -> Explorer:
    """Design a lowpass on a grid, and look between the points. See notebook 12.

    Examples
    --------
    >>> explore().sentence
    "The grid promises R ≤ 5.99e-05 ..."
    """
    controls: dict[str, Slider | Choice] = {
        "points": Slider("grid points L", 50, 600, 75),
        "n": Slider("order n", 6, 22, 19),
        "stop_edge": Slider("stopband edge", 0.16, 0.26, 0.24, step=0.01),
        "edges": Choice("band edges", ("left to chance", "added")),
    }
    return Explorer(_scene, controls)
