"""Notebook 00: what one more coefficient buys, in each half of the course."""

from matplotlib.figure import Figure

from .. import plots
from ..data import datasets
from ..design import InfeasibleError, Mask, design_fir
from ..fitting import fit
from . import Explorer, Painter, Slider


def _scene(n: int, stop_edge: int, na: int) -> Painter:
    mask = Mask.lowpass(1000, stop_edge, ripple=0.05, stop_db=50, fs=8000)
    try:
        design = design_fir(n, mask)
    except InfeasibleError:
        design = None
    antenna = datasets.ring_slot()
    model = fit(antenna.w, antenna.H, na, na, analog=True, starts=4)

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2)
        if design:
            plots.magnitude(left, design, label=f"order {n}")
        plots.mask(left, mask)
        plots.magnitude(right, antenna, unit="GHz")
        plots.magnitude(right, model, antenna.w, unit="GHz")
        verdict = f"Order {n} meets the mask" if design else f"No FIR filter of order {n} meets this mask"
        return f"{verdict}. The antenna's model of order {na} has an error of {model.error:.1%}."

    return paint


def explore() -> Explorer:
    """Design a lowpass filter and fit the ring-slot antenna, side by side. See notebook 00.

    Examples
    --------
    >>> explore().sentence
    "Order 30 meets the mask. The antenna's model of order 3 has an error of 3.7%."
    """
    controls = {
        "n": Slider("filter order n", 5, 70, 30),
        "stop_edge": Slider("stopband edge (Hz)", 1100, 2500, 1500, step=50),
        "na": Slider("model order N", 1, 12, 3),
    }
    return Explorer(_scene, controls)
