"""Notebook 06: identification from noisy records, and what mode 2 does after mode 1."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.signal import lfilter

from .. import plots
from .._checks import Array
from ..data import datasets
from ..filters import Filter
from ..fitting import Fit, steiglitz_mcbride_freq
from . import Explorer, Painter, Slider

_GREEN, _PINK = plots.COLORS["reweighted"], plots.COLORS["second"]
_WARM_UP, _AFTER = 20, 60


def record(system: Filter, length: int, noise: float, *, coloured: bool = False, seed: int = 0) -> Array:
    """A white input u, and the output y with noise of `noise` times its rms, as two rows. See notebook 06.

    Coloured noise has passed through a resonator at 0.4 of Nyquist.

    Examples
    --------
    >>> u, y = record(Filter([2]), 100, noise=0)
    >>> np.allclose(y, 2 * u)
    True
    """
    u, v = np.random.default_rng(seed).standard_normal((2, length))
    if coloured:
        v = lfilter([1], [1, -1.8 * np.cos(0.4 * np.pi), 0.81], v)
    clean = lfilter(system.b, system.a, u)
    return np.array([u, clean + noise * clean.std() / v.std() * v])


def landscape(ax: Axes, data: datasets.Samples, first: Fit, second: Fit) -> None:
    """Draw two 2/2 runs on the contours of the error, b being the best for each a. See notebook 06.

    Examples
    --------
    >>> d = datasets.lowpass(0.2, 0.35, 5, points=32)
    >>> runs = [steiglitz_mcbride_freq(d.w, d.H, 2, 2, d.weight, mode) for mode in (1, 2)]
    >>> landscape(plots.panels(), d, *runs)
    """
    powers, W = np.exp(-1j * np.outer(data.w, range(3))), 1 if data.weight is None else data.weight

    def least(a1: float, a2: float) -> float:
        X, y = (W / (powers @ [1, a1, a2]))[:, None] * powers, W * data.H
        b = np.linalg.solve((X.conj().T @ X).real, (X.conj().T @ y).real)
        return float(np.linalg.norm(X @ b - y) / np.linalg.norm(y))

    a1, a2 = np.meshgrid(*(centre + np.linspace(-0.045, 0.045, 45) for centre in second.a[1:]))
    levels = second.error + (first.error - second.error) * np.array([0.25, 1, 2.25, 4, 9, 16])
    lines = ax.contour(
        a1, a2, np.vectorize(least)(a1, a2), levels, colors=plots.COLORS["data"], linewidths=0.8
    )
    ax.clabel(lines, levels[1::2], fmt="%.4f", fontsize=8)
    for fit, color, name in ((first, _GREEN, "mode 1"), (second, _PINK, "mode 2")):
        ax.plot(*np.array([f.a[1:] for f in fit.iterates]).T, ".", color=color, label=f"{name}, each pass")
        ax.plot(*fit.a[1:], "*", color=color, markersize=15, zorder=3, label=f"{name}, fixed point")
    plots.finish(ax, "$a_1$", "$a_2$", xlim=(a1.min(), a1.max()), ylim=(a2.min(), a2.max()))


def relay(ax: Axes, first: Fit, second: Fit) -> None:
    """Draw the errors of a mode-1 run, and of the mode-2 run that takes over from it. See notebook 06.

    Examples
    --------
    >>> d = datasets.lowpass()
    >>> runs = [steiglitz_mcbride_freq(d.w, d.H, 2, 2, d.weight, mode) for mode in (1, 2)]
    >>> relay(plots.panels(), *runs)
    """
    ax.semilogy(first.history, ".-", color=_GREEN, label="mode 1")
    passes = len(first.history) - 1 + np.arange(len(second.history))
    ax.semilogy(passes, second.history, ".-", color=_PINK, label="mode 2")
    plots.finish(ax, "pass", "error")


def _scene(step: int, order: int, delay: float) -> Painter:
    data = datasets.lowpass(0.2, 0.35, delay)
    problem = (data.w, data.H, order, order, data.weight)
    first = steiglitz_mcbride_freq(*problem, max_iter=_WARM_UP, tol=1e-14)
    second = steiglitz_mcbride_freq(*problem, mode=2, init=first.iterates[-1], max_iter=_AFTER, tol=1e-5)
    filters, errors = first.iterates + second.iterates[1:], first.history + second.history[1:]
    shown = min(step, len(filters) - 1)
    mode, color = (1, _GREEN) if shown < len(first.iterates) else (2, _PINK)

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2)
        plots.magnitude(left, data, db=False, label="target")
        plots.magnitude(left, filters[shown], db=False, color=color, label=f"pass {shown}")
        left.set_ylim(-0.05, 1.8)
        relay(right, first, second)
        right.plot(shown, errors[shown], "o", color=plots.COLORS["truth"], markersize=11, fillstyle="none")
        ending = "settles" if second.converged else "is left unsettled"
        return (
            f"Pass {shown} (mode {mode}) has error {errors[shown]:.4g} and is "
            f"{'stable' if filters[shown].stable else 'unstable'}. "
            f"Mode 2 takes over at {second.history[0]:.4g} and {ending} at {errors[-1]:.4g}."
        )

    return paint


def explore() -> Explorer:
    """Step through 20 passes of mode 1 and up to 60 of mode 2, on a lowpass target. See notebook 06.

    Examples
    --------
    >>> explore().sentence
    'Pass 20 (mode 1) has error 0.04024 and is stable. ...'
    """
    controls = {
        "step": Slider("pass", 0, _WARM_UP + _AFTER, _WARM_UP),
        "order": Slider("order M = N", 2, 10, 4),
        "delay": Slider("delay (samples)", 2, 12, 7.0, step=0.5),
    }
    return Explorer(_scene, controls)
