"""Notebook 15: the best FIR filter inside a lowpass mask, or the nearest miss."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from .._checks import Array
from ..design import Design, InfeasibleError, Mask, SolverError, design_fir
from ..filters import Filter
from . import Choice, Explorer, Painter, Slider
from ._designs import UNDECIDED, lowpass_sliders


def in_mask(axes: Sequence[Axes], mask: Mask, *curves: tuple[Filter, dict[str, Any]]) -> None:
    """Draw (filter, style) pairs in a lowpass mask: in dB, then the passband enlarged. See notebook 15.

    Examples
    --------
    >>> in_mask(plots.panels(2), Mask.lowpass(0.1, 0.9, 0.1, 0.2), (Filter([0.5, 0.5]), {"label": "mean"}))
    """
    whole, close = axes
    (_, edge, _, ceiling), *_, (_, _, _, level) = mask.limits()
    ripple, w = ceiling - 1, np.linspace(0, np.pi, 2001)
    for filt, style in curves:
        plots.magnitude(whole, filt, w, **style)
        plots.magnitude(close, filt, w * min(1, 1.2 * edge), db=False, **style)
    depths = [10 * np.log10(mask.measure(filt).stopband_energy) - 20 for filt, _ in curves]
    plots.mask(whole, mask, bottom=min([20 * np.log10(level) - 30, *depths]))
    if edge > 0.45:
        whole.legend(fontsize=9, loc="lower left")
    plots.mask(close, mask, db=False)
    close.set(xlim=(0, min(1, 1.2 * edge)), ylim=(1 - 1.6 * ripple, 1 + 1.6 * ripple))
    close.legend().remove()


def before_and_after(axes: Sequence[Axes], u: Array, y: Array, fs: float) -> None:
    """Draw a stretch of an input `u` and an output `y`, and the spectrum of each. See notebook 15.

    Examples
    --------
    >>> u = np.random.default_rng(0).standard_normal(2000)
    >>> before_and_after(plots.panels(2), u, u / 2, 8000)
    """
    left, right = axes
    window, shown = np.hanning(1000), np.arange(100, 180)
    for samples, label, role in ((u, "input", "data"), (y, "output", "best")):
        pieces = samples[: len(samples) // 1000 * 1000].reshape(-1, 1000)
        power = (abs(np.fft.rfft(pieces * window) * 2 / window.sum()) ** 2).mean(axis=0)
        style: dict[str, Any] = {"color": plots.COLORS[role], "label": label}
        left.plot(shown, samples[shown], **style)
        right.plot(np.fft.rfftfreq(1000, 1 / fs), 10 * np.log10(power + 1e-30), **style)
    plots.finish(left, "time n (samples)", "signal", ylim=np.array([-1.1, 1.7]) * abs(u[shown]).max())
    plots.finish(right, "frequency (Hz)", "level (dB)", xlim=(0, fs / 2), ylim=(-100, 8))


def _outcome(n: int, mask: Mask, minimize: str) -> tuple[Design | None, str]:
    """The optimum, or failing that the filter with the lowest stopband, and what to say about it."""
    try:
        best = design_fir(n, mask, minimize=minimize)
        if mask.measure(best).met:
            figures = f"ripple {best.ripple:.3g}, stopband peak {best.stopband_peak:.3g}"
            said = f"Order {n} meets the mask: {figures}, stopband energy {best.stopband_energy:.3g}."
            return best, " ".join([said, *best.notes])
    except InfeasibleError:
        pass
    except SolverError:
        return None, UNDECIDED
    said = f"No filter of order {n} meets this mask."
    with suppress(InfeasibleError, SolverError):
        near = design_fir(n, mask, minimize="stopband")
        return near, f"{said} With this passband, the lowest stopband level is {near.stopband_peak:.3g}."
    return None, f"{said} Raise the order or move the edges apart."


def _scene(n: int, minimize: str, pass_edge: float, stop_edge: float, ripple: float, stop: float) -> Painter:
    mask = Mask.lowpass(pass_edge, stop_edge, ripple, stop)
    design, sentence = _outcome(n, mask, minimize)
    miss = {"label": "nearest miss", "color": plots.COLORS["equation"]}
    curves = [(design, {"label": "optimum"} if mask.measure(design).met else miss)] if design else []

    def paint(figure: Figure) -> str:
        in_mask(figure.subplots(1, 2), mask, *curves)
        return sentence

    return paint


def explore() -> Explorer:
    """Design a minimum-phase lowpass filter for a mask that the sliders set. See notebook 15.

    Examples
    --------
    >>> panel = explore()
    >>> panel.set(n=4)
    >>> panel.sentence
    'No filter of order 4 meets this mask. ...'
    """
    controls: dict[str, Slider | Choice] = {
        "n": Slider("order n", 4, 60, 20),
        "minimize": Choice("minimise", ("energy", "ripple", "stopband")),
        **lowpass_sliders(0.2, 0.3, 0.1, 0.05),
    }
    return Explorer(_scene, controls, ordered=("pass_edge", "stop_edge"))
