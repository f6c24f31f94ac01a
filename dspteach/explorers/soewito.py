"""Notebook 08: the tangent behind quasilinearization, and a lowpass designer built on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..data import datasets
from ..filters import Filter
from ..fitting import soewito, steiglitz_mcbride_freq
from . import Choice, Explorer, Painter, Slider


def tangent(ax: Axes, filt: Filter, w: float, reach: float) -> None:
    """Draw H at the frequency `w` as a_1 moves by up to `reach`, and its linear model. See notebook 08.

    Examples
    --------
    >>> tangent(plots.panels(), Filter([1], [1, -0.5]), 1.0, 0.1)
    """
    delay, change = np.exp(-1j * w), np.linspace(-reach, reach, 201)
    B, A = (np.polyval(c[::-1], delay) for c in (filt.b, filt.a))
    curves = [
        (B / (A + change * delay), "true H", "truth"),
        (B / A * (1 - change * delay / A), "linear model", "newton"),
    ]
    for H, label, role in curves:
        ax.plot(H.real, H.imag, marker="o", markevery=25, markersize=4, color=plots.COLORS[role], label=label)
    ax.annotate("now", ((B / A).real, (B / A).imag), xytext=(-32, 0), textcoords="offset points")
    ax.set_aspect("equal", adjustable="datalim")
    plots.finish(ax, "Re H", "Im H", title=f"ω = {w / np.pi:.2g}π, a₁ changed by up to ±{reach:g}")


def _scene(
    pass_edge: float, stop_edge: float, delay: float, weight: float, order: int, start: str
) -> Painter:
    data = datasets.bands([(0, pass_edge, 1, 1), (stop_edge, 1, 0, weight)], delay, points=301)
    problem = (data.w, data.H, order, order, data.weight)
    init = steiglitz_mcbride_freq(*problem, max_iter=20) if start == "mode 1" else None
    fit = soewito(*problem, init=init, max_iter=100, tol=1e-5)
    miss, f = abs(fit.response(data.w) - data.H), data.w / np.pi
    passband, stopband = (np.sqrt(np.mean(miss[band] ** 2)) for band in (f <= pass_edge, f >= stop_edge))

    def paint(figure: Figure) -> str:
        left, middle, right = figure.subplots(1, 3, width_ratios=[3, 2, 2])
        left.axvspan(pass_edge, stop_edge, color=plots.COLORS["data"], alpha=0.15, label="no weight")
        plots.magnitude(left, data, label="target")
        plots.magnitude(left, fit, floor=-90)
        plots.poles_zeros(middle, fit, label=None, reach=1.8)
        middle.legend(fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
        plots.convergence(right, fit)
        ending = "Settled after" if fit.converged else "Not settled; this is the best of"
        return (
            f"{ending} {len(fit.history) - 1} updates. The error is {fit.error:.3g}: "
            f"{passband:.2g} rms in the passband and {stopband:.2g} in the stopband. "
            f"The filter is {'stable' if fit.stable else 'unstable'}, with pole radius {fit.pole_radius:.3f}."
        )

    return paint


def explore() -> Explorer:
    """Design a lowpass by Soewito's method, from band edges, a delay and a weight. See notebook 08.

    Examples
    --------
    >>> explore().sentence
    'Settled after ... The filter is stable, ...'
    """
    controls: dict[str, Slider | Choice] = {
        "pass_edge": Slider("passband edge", 0.05, 0.85, 0.2, step=0.05),
        "stop_edge": Slider("stopband edge", 0.1, 0.9, 0.35, step=0.05),
        "delay": Slider("delay (samples)", 0, 20, 10, step=0.5),
        "weight": Slider("stopband weight", 0.01, 100, 1, step=0.5, log=True),
        "order": Slider("order M = N", 2, 12, 6),
        "start": Choice("start from", ("equation error", "mode 1")),
    }
    return Explorer(_scene, controls, ordered=("pass_edge", "stop_edge"))
