"""Notebook 17: poles and zeros that meet a lowpass mask."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal

from .. import plots
from .._checks import Array
from ..design import InfeasibleError, Mask, SolverError, design_iir
from . import Explorer, Painter, Slider
from ._designs import UNDECIDED, lowpass_sliders, spectrum


def autopsy(left: Axes, right: Axes, rb: Array, ra: Array, mask: Mask) -> None:
    """Draw R_b/R_a in a lowpass mask near its edges, and the sizes of R_b and R_a. See notebook 17.

    The frequencies at which R_b is negative are marked in both pictures.

    Examples
    --------
    >>> autopsy(*plots.panels(2), np.array([0.5, 0.26]), np.array([1.0]), Mask.lowpass(0.2, 0.8, 0.1, 0.4))
    """
    f = np.linspace(0, 1, 4001)
    Rb, Ra = spectrum(rb, f), spectrum(ra, f)
    color, negative = plots.COLORS["equation"], Rb < 0
    left.plot(f, 10 * np.log10(np.where(Rb * Ra > 0, Rb / Ra, np.nan)), color=color, label="$R_b/R_a$")
    right.semilogy(f, abs(Ra), color=plots.COLORS["second"], label="$|R_a|$")
    right.semilogy(f, abs(Rb), "--", color=color, label="$|R_b|$")
    right.axhline(1e-8, color=plots.COLORS["truth"], linestyle=":", label="solver tolerance")
    for ax, label in ((left, "$R_b < 0$"), (right, None)):
        ax.fill_between(
            f, 0, 1, negative, color=color, alpha=0.2, label=label, transform=ax.get_xaxis_transform()
        )
    plots.mask(left, mask, bottom=-60)
    left.set_xlim(0, min(1, 2 * mask.limits()[-1][0]))
    left.legend(fontsize=9, loc="lower left")
    plots.finish(right, left.get_xlabel(), "size", xlim=(0, 1), ylim=(1e-13, 10))
    right.legend(fontsize=9, loc="lower right")


def _scene(nb: int, na: int, pass_edge: float, stop_edge: float, ripple: float, stop: float) -> Painter:
    mask, design = Mask.lowpass(pass_edge, stop_edge, ripple, stop), None
    try:
        design = design_iir(nb, na, mask)
        sentence = f"Orders {nb}/{na} meet the mask, with a largest pole radius of {design.pole_radius:.4f}."
    except InfeasibleError:
        sentence = f"No filter of orders {nb}/{na} meets this mask."
    except SolverError:
        sentence = UNDECIDED
    losses = 20 * np.log10((1 + ripple) / np.array([1 - ripple, stop]))
    elliptic = signal.ellipord(pass_edge, stop_edge, *losses)[0]

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=(3, 2))
        if design:
            color = plots.COLORS["second"]
            plots.magnitude(left, design, np.linspace(0, np.pi, 4001), color=color, label="design")
            plots.poles_zeros(right, design, color=color)
        else:
            right.set_axis_off()
        plots.mask(left, mask)
        return f"{sentence} An elliptic filter needs order {elliptic}."

    return paint


def explore() -> Explorer:
    """Look for an IIR filter of given orders inside a lowpass mask. See notebook 17.

    Examples
    --------
    >>> panel = explore()
    >>> panel.set(nb=5, na=5)
    >>> panel.sentence
    'No filter of orders 5/5 meets this mask. An elliptic filter needs order 6.'
    """
    controls = {
        "nb": Slider("zeros M", 0, 14, 6),
        "na": Slider("poles N", 0, 14, 6),
        **lowpass_sliders(0.2, 0.22, 0.05, 0.025),
    }
    return Explorer(_scene, controls, ordered=("pass_edge", "stop_edge"))
