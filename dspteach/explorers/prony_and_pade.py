"""Notebook 02: exponentials read from a record, and what noise does to them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from .._checks import Array
from ..fitting import prony_exponentials
from . import Explorer, Painter, Slider

_TRIALS = 60


def record_and_spectrum(left: Axes, right: Axes, record: Array, fs: float, tones: list[float]) -> None:
    """Draw a record and its zero-padded spectrum, with the true `tones` marked in Hz. See notebook 02.

    Examples
    --------
    >>> record_and_spectrum(*plots.panels(2), np.cos(np.arange(40) * np.pi / 8), 8000, [500])
    """
    grey = plots.COLORS["data"]
    left.plot(1000 * np.arange(len(record)) / fs, record, ".-", color=grey, linewidth=0.5, label="record")
    plots.finish(left, "time (ms)", "f[n]", ylim=np.array([-1.1, 1.45]) * abs(record).max())
    spectrum = abs(np.fft.rfft(record, 16384))
    right.plot(np.fft.rfftfreq(16384, 1 / fs), spectrum / spectrum.max(), color=grey, label="its spectrum")
    right.vlines(tones, 0, 1.05, color=plots.COLORS["truth"], linewidth=0.9, label="true tones")
    plots.finish(right, "frequency (Hz)", "magnitude (largest = 1)", xlim=(0, 2.3 * max(tones)))


def _scene(noise: float, spacing: float, samples: int, middle: float) -> Painter:
    t, rates = spacing * np.arange(samples), np.array([1, middle, 5])
    terms = np.exp(-np.outer(t, rates)) * [0.0951, 0.8607, 1.5576]
    records = terms.sum(axis=1) + noise * np.random.default_rng(0).standard_normal((_TRIALS, samples))
    found = -np.array([prony_exponentials(record, 3, dt=spacing).exponents for record in records])
    good = int((abs(found / rates - 1) < 0.1).all(axis=1).sum())
    ringing = int((abs(found.imag) > 1e-9).any(axis=1).sum())

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2)
        black, red = plots.COLORS["truth"], plots.COLORS["equation"]
        left.semilogy(t, abs(records[0]), ".", color=plots.COLORS["data"], label="one record")
        for term, rate, style in zip(terms.T, rates, ("-", "--", ":")):
            left.semilogy(t, term, style, color=black, linewidth=0.9, label=f"rate {rate:g}")
        left.axhline(noise, color=red, linewidth=0.9, label="noise")
        plots.finish(left, "time t", "size", ylim=(noise / 10, 5))
        left.legend(fontsize=9, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
        trial, shown = np.indices(found.shape)[0] + 1, found.real.clip(0, 10)
        real = abs(found.imag) <= 1e-9
        right.vlines(rates, 0, _TRIALS + 1, color=black, linewidth=0.9, label="true")
        right.plot(shown[real], trial[real], ".", color=red, label="Prony")
        right.plot(shown[~real], trial[~real], "x", color=red, markersize=4, label="oscillating")
        plots.finish(right, "decay rate, clipped to 0-10 (per unit of t)", "trial", xlim=(-0.3, 10.3))
        right.legend(fontsize=9, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
        return (
            f"All three rates are within 10% in {good} of {_TRIALS} trials. "
            f"In {ringing}, Prony reports an oscillation that is not there."
        )

    return paint


def explore() -> Explorer:
    """Run Prony's method on many noisy copies of Lanczos's three decays. See notebook 02.

    Examples
    --------
    >>> explore().sentence
    'All three rates are within 10% in 0 of 60 trials. ...'
    """
    controls = {
        "noise": Slider("noise (rms)", 1e-9, 1e-2, 1e-4, step=0.5, log=True),
        "spacing": Slider("spacing T", 0.05, 2, 0.05, step=0.05),
        "samples": Slider("samples K", 6, 200, 24),
        "middle": Slider("middle rate", 1.2, 4.8, 3, step=0.1),
    }
    return Explorer(_scene, controls)
