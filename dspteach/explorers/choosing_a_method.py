"""Notebook 20: every method on one chart, and standard curves by fitting and by the bilinear transform."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from .._checks import Array
from ..data import datasets
from ..filters import Filter
from ..fitting import fit_magnitude
from . import Choice, Explorer, Painter, Slider

_CURVES = {"RIAA": datasets.riaa, "A-weighting": datasets.a_weighting}


def scoreboard(
    filters: Mapping[str, Mapping[str, Filter]],
    targets: Mapping[str, datasets.Samples],
    breaks: Sequence[int],
) -> None:
    """Chart the error of ``filters[target][method]``, ruled above the rows `breaks`. See notebook 20.

    Examples
    --------
    >>> scoreboard({"lowpass": {"a wire": Filter([1])}}, {"lowpass": datasets.lowpass()}, [])
    """
    axes = np.atleast_1d(plots.panels(len(targets), height=6.2, sharey=True))
    kinds = [(True, "o", "best", "stable"), (False, "x", "equation", "unstable")]
    for ax, (title, data) in zip(axes, targets.items()):
        errors = np.array([data.error(filt) for filt in filters[title].values()])
        stable, rows = np.array([filt.stable for filt in filters[title].values()]), np.arange(len(errors))
        for wanted, marker, role, label in kinds:
            these = stable == wanted
            x = np.fmin(errors[these], 10)  # a runaway must not squash the rest
            ax.semilogx(x, rows[these], marker, color=plots.COLORS[role], markeredgewidth=1.8, label=label)
        least = errors[stable].min(initial=2)
        ax.axvline(least, color=plots.COLORS["truth"], linewidth=0.8, linestyle=":", label="best stable")
        for row in breaks:
            ax.axhline(row - 0.5, color=plots.COLORS["data"], linewidth=0.8)
        ax.set_yticks(rows, list(filters[title]))
        plots.finish(ax, "error", title=title, ylim=(len(rows) - 0.4, -0.6))
        ax.legend().remove()
    axes[0].figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)


def against_bilinear(
    axes: Sequence[Axes], curve: Callable[[Array], Array], filt: Filter, fitted: Array
) -> float:
    """Draw a curve, its bilinear transform and a fit at `fitted` Hz, and the fit's miss. See notebook 20.

    Returns the largest miss in dB from 20 Hz to 20 kHz.

    Examples
    --------
    >>> round(against_bilinear(plots.panels(2), datasets.riaa, Filter([1], fs=48000), np.array([1e3])), 1)
    19.6
    """
    (left, right), fs = axes, filt.fs or 48000
    whole, band = np.geomspace(10, 0.499 * fs, 1000), np.geomspace(20, 20e3, 4000)
    lines = [
        (curve(whole), "analog curve", "data", "-", 4),
        (curve(fs / np.pi * np.tan(np.pi * whole / fs)), "bilinear transform", "classic", "--", 1.5),
        (filt.response(whole), "fit", "best", "-", 1.5),
    ]
    for H, label, role, line, width in lines:
        left.semilogx(whole, 20 * np.log10(abs(H)), line, color=plots.COLORS[role], lw=width, label=label)
    plots.finish(left, "frequency (Hz)", "gain (dB)", ylim=(20 * np.log10(abs(lines[0][0]).min()) - 15, None))
    left.set_ylim(top=20 * np.log10(max(abs(lines[0][0]).max(), abs(lines[2][0]).max())) + 5)
    miss, at_points = (20 * np.log10(abs(filt.response(f) / curve(f))) for f in (band, fitted))
    right.semilogx(band, miss, color=plots.COLORS["best"], label="dense grid")
    if len(fitted) <= 100:
        right.semilogx(fitted, at_points, ".", color=plots.COLORS["truth"], label="points fitted")
    worst = float(abs(miss).max())
    plots.finish(right, "frequency (Hz)", "fit less curve (dB)", ylim=(-1.15 * worst, 1.7 * worst))
    right.legend(fontsize=9, loc="upper left", ncols=2)
    return worst


def _scene(name: str, fs: int, norm: str, order: int, points: int) -> Painter:
    curve, f = _CURVES[name], np.geomspace(20, 20e3, points)
    p = np.inf if norm == "minimax" else 2
    filt = fit_magnitude(f, abs(curve(f)), order, order, p=p, fs=fs, starts=3)

    def paint(figure: Figure) -> str:
        worst = against_bilinear(figure.subplots(1, 2), curve, filt, f)
        seen = abs(20 * np.log10(abs(filt.response(f) / curve(f)))).max()
        return (
            f"The largest miss is {seen:.2g} dB at the {points} points, and {worst:.2g} dB on a dense grid."
        )

    return paint


def explore() -> Explorer:
    """Fit the RIAA or A-weighting curve from 20 Hz to 20 kHz. See notebook 20.

    Examples
    --------
    >>> explore().sentence
    'The largest miss is 0.22 dB at the 60 points, and 0.2... dB on a dense grid.'
    """
    controls: dict[str, Slider | Choice] = {
        "name": Choice("curve", list(_CURVES)),
        "fs": Choice("sample rate (Hz)", [44100, 48000, 96000]),
        "norm": Choice("error", ["minimax", "least squares"]),
        "order": Slider("order N", 1, 7, 2),
        "points": Slider("points L", 15, 300, 60, step=5),
    }
    return Explorer(_scene, controls)
