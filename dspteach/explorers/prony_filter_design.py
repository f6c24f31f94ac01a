"""Notebook 03: Prony's designs of a lowpass, and the shapes of the two errors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import linalg, signal

from .. import plots
from .._checks import Array
from ..data import datasets
from ..fitting import pade, prony, prony_frequency_sampling
from . import Choice, Explorer, Painter, Slider


def landscapes(left: Axes, right: Axes, d: Array) -> None:
    """Map both errors of a 1/2 fit to `d` over the stable (a1, a2), each with its best b. See notebook 03.

    Examples
    --------
    >>> landscapes(*plots.panels(2), 0.9 ** np.arange(40) * np.cos(np.arange(40)))
    """
    a1, a2 = np.meshgrid(np.linspace(-2, 2, 161), np.linspace(-0.99, 0.99, 67))
    stable = abs(a1) < 1 + a2
    T = linalg.toeplitz(d, np.zeros(3))[2:]
    denominators = np.c_[np.ones(stable.sum()), a1[stable], a2[stable]]
    impulse = signal.unit_impulse(len(d))
    rings = np.array([signal.lfilter([1], a, impulse) for a in denominators])
    bases = np.linalg.qr(np.stack([rings, np.pad(rings, ((0, 0), (1, 0)))[:, :-1]], axis=-1))[0]
    solution = np.sqrt(np.maximum(d @ d - np.sum((d @ bases) ** 2, axis=1), 0))
    equation = np.linalg.norm(denominators @ T.T, axis=1)
    for ax, values, name in ((left, equation, "equation error"), (right, solution, "solution error")):
        height = np.full(a1.shape, np.nan)
        height[stable] = values / np.linalg.norm(d)
        filled = ax.contourf(a1, a2, height, 14, cmap="Greys", alpha=0.75)
        ax.figure.colorbar(filled, ax=ax, label="norm / ‖d‖")
        ax.plot([-2, 2, 0, -2], [1, 1, -1, 1], color=plots.COLORS["truth"], linewidth=0.8)
        for errors, role, marker, label in (
            (equation, "equation", "o", "Prony"),
            (solution, "best", "*", "best"),
        ):
            spot = denominators[errors.argmin(), 1:]
            ax.plot(*spot, marker, color=plots.COLORS[role], mec="white", ms=11, label=label)
        plots.finish(ax, "$a_1$", "$a_2$", title=name, ylim=(-1.05, 1.1))


def _scene(method: str, nb: int, na: int, delay: float, ramp: float) -> Painter:
    wanted = datasets.lowpass(0.3, 0.4, delay)
    told = datasets.lowpass(0.35 - ramp / 2, 0.35 + ramp / 2, delay, gap_weight=1)
    circle = np.r_[told.H, told.H[-2:0:-1].conj()]
    if method == "frequency sampling":
        fit = prony_frequency_sampling(circle, nb, na)
    else:
        fit = (pade if method == "Padé" else prony)(np.fft.ifft(circle).real[:200], nb, na)

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=(3, 2))
        left.axvspan(0.3, 0.4, color=plots.COLORS["data"], alpha=0.15, label="not scored")
        plots.magnitude(left, told, db=False, label="target given to the method")
        plots.magnitude(left, fit, db=False)
        left.set_ylim(-0.05, min(3, max(1.3, left.get_ylim()[1])))
        plots.poles_zeros(right, fit, label=None)
        right.legend(fontsize=9, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
        verdict = (
            "stable" if fit.stable else "unstable, so this curve is not the gain of anything you can run"
        )
        return (
            f"The error over the two bands is {wanted.error(fit):.3f}. "
            f"The largest pole radius is {fit.pole_radius:.3f}: {verdict}."
        )

    return paint


def explore() -> Explorer:
    """Design one lowpass by the three methods of the Prony family. See notebook 03.

    Examples
    --------
    >>> explore().sentence
    'The error over the two bands is 0.076. ...: stable.'
    """
    controls: dict[str, Slider | Choice] = {
        "method": Choice("method", ("least-squares Prony", "frequency sampling", "Padé")),
        "delay": Slider("delay (samples)", 0, 20, 7, step=0.5),
        "nb": Slider("numerator order M", 0, 20, 6),
        "na": Slider("denominator order N", 0, 16, 6),
        "ramp": Slider("width of the ramp", 0.02, 0.4, 0.1, step=0.02),
    }
    return Explorer(_scene, controls)
