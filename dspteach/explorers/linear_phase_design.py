"""Notebook 16: linear phase and minimum phase in the same mask."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from ..design import Design, InfeasibleError, Mask, SolverError, design_fir
from . import Choice, Explorer, Painter, Slider
from ._designs import tolerance_sliders

_ROLES = {"minimum": "best", "linear": "reweighted"}


def four_types(top: Sequence[Axes], bottom: Sequence[Axes]) -> None:
    """Draw taps of each linear-phase type above their amplitude, marking its forced zeros. See notebook 16.

    Examples
    --------
    >>> four_types(*plots.panels(4, 2))
    """
    types = {
        "I": ([1, -1, 4, -1, 1], []),
        "II": ([1, -1, 3, 3, -1, 1], [1]),
        "III": ([1, 3, 0, -3, -1], [0, 1]),
        "IV": ([1, 1, 3, -3, -1, -1], [0]),
    }
    f, color = np.linspace(0, 1, 200), plots.COLORS["reweighted"]
    for above, below, (name, (taps, forced)) in zip(top, bottom, types.items()):
        turned = np.exp(1j * np.pi * np.outer(f, (len(taps) - 1) / 2 - np.arange(len(taps)))) @ taps
        plots.impulse_response(above, taps, color=color)
        plots.finish(above, "time k (samples)", "h[k]", title=f"type {name}", ylim=(-4.5, 4.5))
        below.plot(f, turned.real if taps[0] == taps[-1] else turned.imag, color=color)
        below.plot(forced, np.zeros(len(forced)), "o", color=plots.COLORS["truth"])
        plots.finish(below, "frequency ω/π", "amplitude G", ylim=(-1, 9))


def _attempt(n: int, mask: Mask, phase: str) -> tuple[Design | None, str]:
    try:
        design = design_fir(n, mask, phase)
    except InfeasibleError:
        if phase == "linear" and n % 2 and mask.limits()[-1][2] > 0:
            return None, "No filter of type II can pass the Nyquist frequency: make the order even."
        return None, f"No filter of order {n} with {phase} phase meets this mask."
    except SolverError:
        return None, f"The solver could not decide the case of {phase} phase."
    energy = f"{design.stopband_energy:.3g}{' or less' if design.notes else ''}"
    return design, f"With {phase} phase the stopband energy is {energy}."


def _scene(n: int, shape: str, ripple: float, stop: float, **edges: float) -> Painter:
    mask = getattr(Mask, shape)(*edges.values(), ripple=ripple, stop=stop)
    attempts = {phase: _attempt(n, mask, phase) for phase in _ROLES}
    designs = {phase: design for phase, (design, _) in attempts.items() if design}

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=(3, 2))
        for phase, design in designs.items():
            color = plots.COLORS[_ROLES[phase]]
            plots.magnitude(left, design, color=color, label=f"{phase} phase")
            for low, high, floor, _ in mask.limits():
                if floor:
                    plots.group_delay(right, design, np.pi * np.linspace(low, high, 200), color=color)
        depths = [10 * np.log10(design.stopband_energy) - 20 for design in designs.values()]
        plots.mask(left, mask, bottom=min([20 * np.log10(stop) - 30, *depths]))
        left.legend(fontsize=9, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
        plots.finish(right, "frequency ω/π", "passband group delay (samples)")
        right.set_ylim(bottom=min(0, right.get_ylim()[0]))
        right.set_visible(bool(designs))
        return f"{attempts['linear'][1]} {attempts['minimum'][1]}"

    return paint


def _panel(n: int, shapes: tuple[str, str], edges: dict[str, float]) -> Explorer:
    sliders = {name: Slider(f"{name} edge", 0.05, 0.95, value, step=0.01) for name, value in edges.items()}
    controls: dict[str, Slider | Choice] = {
        "n": Slider("order n", 4, 60, n),
        "shape": Choice("shape", shapes),
        **sliders,
        **tolerance_sliders(0.1, 0.05),
    }
    return Explorer(_scene, controls, ordered=list(edges))


def explore() -> Explorer:
    """Compare linear with minimum phase in a lowpass or highpass mask. See notebook 16.

    Examples
    --------
    >>> explore().sentence
    'With linear phase the stopband energy is 0.000438. With minimum phase ... 6.6e-05.'
    """
    return _panel(20, ("lowpass", "highpass"), {"lower": 0.2, "upper": 0.3})


def explore_bands() -> Explorer:
    """Compare linear with minimum phase in a bandpass or bandstop mask. See notebook 16.

    Examples
    --------
    >>> explore_bands().sentence
    'With linear phase the stopband energy is ...'
    """
    edges = {"first": 0.2, "second": 0.3, "third": 0.5, "fourth": 0.6}
    return _panel(26, ("bandpass", "bandstop"), edges)
