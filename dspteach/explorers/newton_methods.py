"""Notebook 09: the triangle of stable sections, and what a cap on the pole radius costs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..data import datasets
from ..fitting import fit, gauss_newton
from . import Explorer, Painter, Slider


def square_and_triangle(left: Axes, right: Axes, radius: float) -> None:
    """Draw a grid on the square of (k1, k2), and its image among the sections (d1, d2). See notebook 09.

    Examples
    --------
    >>> square_and_triangle(*plots.panels(2), 0.8)
    """
    k1, k2 = np.meshgrid(*[np.linspace(-1, 1, 9)] * 2)
    right.plot([0, 2, -2, 0], [-1, 1, 1, -1], color=plots.COLORS["truth"], label="a pole on the circle")
    for ax, u, v in [(left, k1, k2), (right, radius * k1 * (1 + k2), radius**2 * k2)]:
        ax.plot(u, v, u.T, v.T, color=plots.COLORS["best"], linewidth=0.8)
        ax.set_aspect("equal")
    right.plot([], [], color=plots.COLORS["best"], linewidth=0.8, label=f"poles within {radius:g}")
    plots.finish(left, "k₁", "k₂", title="what the search moves")
    plots.finish(right, "d₁", "d₂", title="the section that it gets", ylim=(-1.5, 1.1))
    right.legend(fontsize=9, loc="lower center", ncols=2)


def _scene(order: int, delay: float, cap: float, gap_weight: float) -> Painter:
    bands = datasets.lowpass(delay=delay, points=201)
    data = datasets.lowpass(delay=delay, points=201, gap_weight=gap_weight)
    problem = (data.w, data.H, order, order, data.weight)
    mirrored = gauss_newton(*problem, max_iter=60, tol=1e-5)
    capped = fit(*problem, max_radius=cap, starts=3)
    w = np.sort(np.r_[np.linspace(0, np.pi, 1025), abs(np.angle(capped.poles))])
    on_cap = int(np.sum(abs(capped.poles) > cap - 1e-5))

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        plots.magnitude(left, bands, label="target")
        plots.magnitude(left, mirrored, w, ls="--", label="reflection")
        plots.magnitude(left, capped, w, floor=-120, label="radius cap")
        ring = cap * np.exp(2j * np.pi * np.linspace(0, 1, 200))
        right.plot(ring.real, ring.imag, ":", color=plots.COLORS["data"], label="cap")
        plots.poles_zeros(right, capped, label=None, reach=1.6)
        right.legend(fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
        return (
            f"With the cap, the error in the two bands is {bands.error(capped):.3g}, the peak gain is "
            f"{abs(capped.response(w)).max():.3g}, and {on_cap} of {order} poles sit on the cap. Reflection "
            f"reaches {bands.error(mirrored):.3g}, with pole radius {mirrored.pole_radius:.4f}."
        )

    return paint


def explore() -> Explorer:
    """Design a stable lowpass by reflection and by a radius cap, side by side. See notebook 09.

    Examples
    --------
    >>> explore().sentence
    'With the cap, the error in the two bands is ...'
    """
    controls = {
        "order": Slider("order M = N", 2, 12, 6),
        "delay": Slider("delay (samples)", 0, 16, 4, step=0.5),
        "cap": Slider("radius cap ρ", 0.5, 0.995, 0.95, step=0.005),
        "gap_weight": Slider("gap weight", 0, 0.2, 0, step=0.01),
    }
    return Explorer(_scene, controls)
