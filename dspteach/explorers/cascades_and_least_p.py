"""Notebook 10: the valleys of the error, and what a p-norm on a grid does and does not control."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from .. import plots
from ..data import datasets
from ..filters import Filter
from ..fitting import fit
from . import Explorer, Painter, Slider


def landscape(ax: Axes, data: datasets.Samples) -> None:
    """Map the least error of a 2/2 filter on unweighted `data` against its pole pair. See notebook 10.

    Examples
    --------
    >>> landscape(plots.panels(), datasets.three_resonances())
    """
    angles, radii = np.linspace(0.01, 0.99, 99), np.linspace(0.4, 0.995, 50)
    delays, energy = np.exp(-1j * np.outer(data.w, range(3))), np.vdot(data.H, data.H).real
    errors = np.empty((len(radii), len(angles)))
    for row, radius in zip(errors, radii):
        A = 1 - 2 * radius * np.outer(np.cos(np.pi * angles), delays[:, 1]) + radius**2 * delays[:, 2]
        X = delays / A[:, :, None]
        XH = X.conj().transpose(0, 2, 1)
        y = (XH @ data.H).real
        b = np.linalg.solve((XH @ X).real, y[:, :, None])[:, :, 0]
        row[:] = np.sqrt(np.maximum(1 - (b * y).sum(axis=1) / energy, 0))
    levels = np.unique(np.quantile(errors, np.linspace(0, 1, 31) ** 1.3))  # shallow valleys get shades too
    shades = ax.contourf(angles, radii, errors, levels, cmap="Greys", norm=BoundaryNorm(levels, 200))
    ax.figure.colorbar(shades, ax=ax, label="error", format="%.3f")
    ax.set(xlabel="pole angle (fraction of Nyquist)", ylabel="pole radius")


def between_samples(ax: Axes, filt: Filter, grid: datasets.Samples, dense: datasets.Samples) -> None:
    """Draw a filter's error at the samples of `grid`, and on the `dense` target. See notebook 10.

    Examples
    --------
    >>> between_samples(plots.panels(), Filter([0.5]), datasets.lowpass(points=11), datasets.lowpass())
    """
    for data, marks, role, label in [(dense, "-", "best", "everywhere"), (grid, ".", "truth", "on the grid")]:
        ax.plot(data.w / np.pi, _miss(filt, data), marks, color=plots.COLORS[role], label=label)
    top = 1.35 * np.nanmax(_miss(filt, dense))
    plots.finish(ax, "frequency ω/π (fraction of Nyquist)", "solution error |H − D|", ylim=(0, top))


def _miss(filt: Filter, data: datasets.Samples) -> np.ndarray:
    miss = abs(filt.response(data.w) - data.H)
    return miss if data.weight is None else np.where(data.weight > 0, miss, np.nan)


def _scene(p: int, points: int, order: int, delay: float) -> Painter:
    grid, dense = (datasets.lowpass(0.2, 0.35, delay, points=n) for n in (points, 4001))
    result = fit(grid.w, grid.H, order, order, grid.weight, max_radius=0.99, p=p, starts=2)
    seen, true = _miss(result, grid), _miss(result, dense)

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2)
        plots.magnitude(left, grid, label="target")
        plots.magnitude(left, result, floor=-90, label=f"p = {p}")
        between_samples(right, result, grid, dense)
        return (
            f"The largest error is {np.nanmax(seen):.3g} on the grid and {np.nanmax(true):.3g} over the "
            f"whole of both bands. The rms error is {np.sqrt(np.nanmean(true**2)):.3g}."
        )

    return paint


def explore() -> Explorer:
    """Design a stable lowpass in the p-norm on a grid, and look between the samples. See notebook 10.

    Examples
    --------
    >>> explore().sentence
    'The largest error is ... on the grid and ...'
    """
    controls = {
        "p": Slider("norm p", 2, 100, 2),
        "points": Slider("grid points", 21, 201, 81, step=20),
        "order": Slider("order M = N", 2, 8, 6),
        "delay": Slider("delay (samples)", 4, 14, 9, step=0.5),
    }
    return Explorer(_scene, controls)
