"""Notebook 07: solving for the numerator and the denominator in turn."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.linalg import subspace_angles

from .. import plots
from ..data import datasets
from ..filters import Filter
from ..fitting import jackson, steiglitz_mcbride_freq
from . import Choice, Explorer, Painter, Slider


def zigzag(ax: Axes, degrees: float, passes: int = 6) -> None:
    """Draw alternating projections between two lines that meet at an angle. See notebook 07.

    Examples
    --------
    >>> zigzag(plots.panels(), 30)
    """
    angle = np.radians(degrees)
    slant, k = np.exp(1j * angle), np.arange(2 * passes + 1)
    path = np.cos(angle) ** k * np.where(k % 2, 1, slant)
    for line, dashes, name in ((1 + 0j, "-", "all VB"), (slant, "--", "all VDA")):
        ends = np.array([-0.1, 1.1]) * line
        ax.plot(ends.real, ends.imag, dashes, color=plots.COLORS["truth"], linewidth=0.9, label=name)
    ax.plot(path.real, path.imag, color=plots.COLORS["classic"], label=f"{passes} passes")
    ax.plot(slant.real, slant.imag, "o", color=plots.COLORS["classic"], label="start")
    ax.plot(0, 0, "*", color=plots.COLORS["reweighted"], markersize=14, label="joint solve")
    ax.set(aspect="equal", xticks=[], yticks=[], xlim=(-0.15, 1.15), ylim=(-0.1, 0.75))
    plots.finish(ax, title=f"φ = {degrees:g}°: {abs(path[-1]):.0%} of the distance remains")


def _angle(filt: Filter, data: datasets.Samples) -> float:
    """The least angle, in degrees, between what B and what A can do, at a filter of equal orders."""
    powers = np.exp(-1j * np.outer(data.w, range(len(filt.a))))
    top = ((1 if data.weight is None else data.weight) / (powers @ filt.a))[:, None] * powers
    bottom = data.H[:, None] * top[:, 1:]
    return float(np.degrees(subspace_angles(*(np.r_[X.real, X.imag] for X in (top, bottom))).min()))


def _scene(passes: float, order: int, delay: float, a0: str) -> Painter:
    data = datasets.lowpass(0.2, 0.35, delay, points=256)
    problem = (data.w, data.H, order, order, data.weight)
    joint = steiglitz_mcbride_freq(*problem, max_iter=60, tol=1e-5)
    turns = jackson(*problem, a0=a0, max_iter=round(passes))
    now, count = turns.iterates[-1], len(turns.history) - 1

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2)
        plots.magnitude(left, data, db=False, label="target")
        plots.magnitude(left, joint, db=False, label="mode 1")
        plots.magnitude(left, now, db=False, color=plots.COLORS["classic"], label=f"Jackson, pass {count}")
        left.set_ylim(-0.05, 1.8)
        plots.convergence(right, joint, label="mode 1")
        plots.convergence(right, turns)
        right.set_xscale("symlog", linthresh=1, linscale=0.3)
        plots.finish(right, "pass", xlim=(0, 2000))
        return (
            f"At pass {count} Jackson's error is {turns.history[-1]:.3g} and its filter is "
            f"{'stable' if now.stable else 'unstable'}. Mode 1 "
            f"{'settles at' if joint.converged else 'does not settle in 60 passes; its best is'} "
            f"{joint.error:.3g}, {'stable' if joint.stable else 'unstable'}, "
            f"where the angle φ is {_angle(joint, data):.2g}°."
        )

    return paint


def explore() -> Explorer:
    """Race Jackson's alternation against the joint solve, on a lowpass target. See notebook 07.

    Examples
    --------
    >>> explore().sentence
    "At pass 100 Jackson's error is 0.0..."
    """
    controls: dict[str, Slider | Choice] = {
        "passes": Slider("passes", 1, 10**3.25, 100, step=0.25, log=True),
        "order": Slider("order M = N", 1, 8, 4),
        "delay": Slider("delay (samples)", 2, 12, 5.0, step=0.5),
        "a0": Choice("a₀", ("pinned", "free")),
    }
    return Explorer(_scene, controls)
