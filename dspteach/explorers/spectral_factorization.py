"""Notebook 14: the many factors of one spectrum, and how well three methods find the minimum-phase one."""

import warnings

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .. import plots
from ..filters import Filter
from ..spectral import spectral_factor
from . import Choice, Explorer, Painter, Slider

_ZEROS = np.array([0.6, 0.8, 0.7]) * np.exp(1j * np.pi * np.array([0.2, 0.55, 0.85]))
_STYLES = {"roots": ("classic", "-"), "kolmogorov": ("second", "--"), "wilson": ("newton", ":")}


def _mirror_scene(**places: str) -> Painter:
    pairs = [np.poly([z, z.conjugate()]).real for z in _ZEROS]
    inner = h = np.ones(1)
    for pair, place in zip(pairs, places.values()):
        inner, h = np.convolve(inner, pair), np.convolve(h, pair if place == "inside" else pair[::-1])
    energy, fastest = np.cumsum(h**2) / (h @ h), np.cumsum(inner**2) / (h @ h)

    def paint(figure: Figure) -> str:
        left, middle, right = figure.subplots(1, 3)
        plots.poles_zeros(left, Filter(h))
        left.legend().remove()
        left.update_datalim([(-1.7, -1.7), (1.7, 1.7)])
        left.set_title("zeros", fontsize=11)
        plots.magnitude(middle, Filter(h))
        middle.set_xlabel("frequency ω/π")
        right.plot(fastest, "--", color=plots.COLORS["truth"], label="all inside")
        right.plot(energy, "o-", color=plots.COLORS["best"], label="this filter")
        plots.finish(right, "time (samples)", "share of the energy so far", ylim=(0, 1.35))
        right.legend(fontsize=9, loc="upper left")
        taps = ", ".join(f"{tap:.2f}" for tap in h)
        return f"The taps are {taps}. The first two hold {energy[1]:.0%} of the energy."

    return paint


def explore_mirrors() -> Explorer:
    """Mirror the zeros of a filter of order 6 in the unit circle, a pair at a time. See notebook 14.

    Examples
    --------
    >>> explore_mirrors().sentence
    'The taps are 0.64, ...'
    """
    angles = np.angle(_ZEROS) / np.pi
    sides = [("inside", "outside"), ("outside", "inside"), ("inside", "outside")]
    controls = {f"pair{i}": Choice(f"zeros at ±{angle:.2f}π", sides[i]) for i, angle in enumerate(angles)}
    return Explorer(_mirror_scene, controls, height=3.0)


def _scene(gap: float, n: int, power: int) -> Painter:
    h = (1 - gap) ** np.arange(n + 1)
    r = np.correlate(h, h, "full")[n:]
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # the picture shows the miss
        misses = {
            method: abs(spectral_factor(r, method, n_fft=2**power if method == "kolmogorov" else None) - h)
            for method in _STYLES
        }

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=[1, 2])
        plots.poles_zeros(left, Filter(h), markersize=4)
        left.legend().remove()
        left.set_title("zeros", fontsize=11)
        for method, (role, line) in _STYLES.items():
            miss = np.maximum(misses[method], 1e-17)
            right.semilogy(miss, line, color=plots.COLORS[role], linewidth=2, label=method.title())
        right.xaxis.set_major_locator(MaxNLocator(integer=True))
        plots.finish(right, "tap number", "error in the tap", ylim=(3e-18, 1e3))
        right.legend(ncols=3, fontsize=9, loc="upper center")
        worst = ", ".join(f"{method.title()} {miss.max():.0e}" for method, miss in misses.items())
        return f"With zeros at radius {1 - gap:.8g} and N = {2**power}, the largest errors are: {worst}."

    return paint


def explore() -> Explorer:
    """Recover h[k] = (1 - gap)^k from its autocorrelation by all three methods. See notebook 14.

    Examples
    --------
    >>> explore().sentence
    'With zeros at radius 0.99 and N = 1024, ...'
    """
    controls = {
        "gap": Slider("gap to the circle", 1e-8, 10**-0.5, 1e-2, step=0.5, log=True),
        "n": Slider("order n", 2, 100, 20),
        "power": Slider("log₂ of FFT length", 8, 18, 10),
    }
    return Explorer(_scene, controls)
