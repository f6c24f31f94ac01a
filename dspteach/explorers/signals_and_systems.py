"""Notebook 01: a tune to filter, and what poles and zeros do."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy import signal

from .. import plots
from .._checks import Array, vector
from ..filters import Filter
from . import Explorer, Painter, Slider

_RATE = 8000


def tune() -> Array:
    """Six plucked notes, none with a partial above 1.1 kHz: 1.5 s at 8 kHz. See notebook 01.

    Examples
    --------
    >>> tune().shape
    (12000,)
    """
    t = np.arange(_RATE // 4) / _RATE
    envelope = np.sin(np.pi / 2 * np.minimum(1, np.minimum(t, t[::-1]) / 0.015)) ** 2 * np.exp(-7 * t)
    phases = 2 * np.pi * np.outer(440 * 2 ** (np.array([-9, -5, -2, 3, -2, 3]) / 12), t)
    return (envelope * (0.25 * np.sin(phases) + 0.1 * np.sin(2 * phases))).ravel()


def spectrogram(ax: Axes, sound: ArrayLike, title: str) -> None:
    """Draw the level of an 8 kHz sound against time and frequency, on a fixed scale. See notebook 01.

    Examples
    --------
    >>> spectrogram(plots.panels(), tune(), "The tune")
    """
    window = signal.get_window("blackman", 256)
    frames = np.lib.stride_tricks.sliding_window_view(vector("sound", sound), len(window))[::64]
    level = 20 * np.log10(abs(np.fft.rfft(frames * window)) * 2 / window.sum() + 1e-9)
    extent = (0, np.size(sound) / _RATE, 0, _RATE / 2)
    shades = colormaps["Blues"].resampled(11)
    image = ax.imshow(level.T, shades, origin="lower", aspect="auto", extent=extent, vmin=-65, vmax=-10)
    image.set_interpolation("nearest")
    ax.figure.colorbar(image, ax=ax, label="level (dB)")
    plots.finish(ax, "time (s)", "frequency (Hz)", title=title)
    ax.grid(False)


def _pair(radius: float, angle: float) -> list[float]:
    return [1, -2 * radius * np.cos(np.pi * angle), radius**2]


def _scene(pole_radius: float, pole_angle: float, zero_radius: float, zero_angle: float) -> Painter:
    filt = Filter(_pair(zero_radius, zero_angle), _pair(pole_radius, pole_angle))
    radius = round(pole_radius, 6)
    if radius < 1:
        w = np.linspace(0, np.pi, 2001)
        gain = 20 * np.log10(abs(filt.response(w)) + 1e-15)
        energy = np.sum(filt.impulse_response(2000) ** 2)
        sentence = f"Stable. The gain peaks at {gain.max():.1f} dB, and h has energy {energy:.3g}. "
        if radius > 0:
            sentence += f"The ringing falls by 60 dB in {np.log(1e-3) / np.log(radius):.0f} samples."
        else:
            sentence += "With no feedback, this is an FIR filter of three taps."
    else:
        fate = "never dies away" if radius == 1 else f"doubles every {np.log(2) / np.log(radius):.0f} samples"
        sentence = f"The poles are unstable: their ringing {fate}. The dotted curve is only a formula."
        if np.allclose(filt.b, filt.a):
            sentence = "The zeros cancel the unstable poles exactly, so H = 1. Nudge either pair."

    def paint(figure: Figure) -> str:
        plane, middle, right = figure.subplots(1, 3)
        color = plots.COLORS["best" if radius < 1 else "equation"]
        plots.poles_zeros(plane, filt, color=color)
        between = np.pi * (np.arange(1000) + 0.5) / 1000  # never on top of a pole
        plots.magnitude(middle, filt, between, color=color, ls="-" if radius < 1 else ":", label="|B/A|")
        middle.set_ylim(-40, 55)
        plots.impulse_response(right, filt, 60, color=color)
        return sentence

    return paint


def explore() -> Explorer:
    """Move a pair of poles and a pair of zeros; see the gain and the impulse response. See notebook 01.

    Examples
    --------
    >>> explore().sentence
    'Stable. ... falls by 60 dB in 66 samples.'
    """
    controls = {
        "pole_radius": Slider("pole radius", 0, 1.25, 0.9, step=0.01),
        "pole_angle": Slider("pole angle / π", 0, 1, 0.15, step=0.01),
        "zero_radius": Slider("zero radius", 0, 2, 1, step=0.01),
        "zero_angle": Slider("zero angle / π", 0, 1, 0.5, step=0.01),
    }
    return Explorer(_scene, controls)
