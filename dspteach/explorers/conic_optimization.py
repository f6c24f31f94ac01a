"""Notebook 13: a feasible set small enough to draw, and an interior-point method caught in the act."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .. import plots
from .._checks import Array
from ..design import Mask, Nonnegative, solve
from . import Explorer, Painter, Slider
from ._designs import energy_cost, spectrum, three_tap_outline


def three_tap_set(ax: Axes) -> None:
    """Shade the (r_1, r_2) for which 1 + 2 r_1 cos ω + 2 r_2 cos 2ω is never negative. See notebook 13.

    Examples
    --------
    >>> three_tap_set(plots.panels())
    """
    ax.fill(
        *three_tap_outline(), color=plots.COLORS["best"], alpha=0.12, linewidth=0, label="R ≥ 0 everywhere"
    )
    plots.finish(ax, "$r_1$", "$r_2$")


def gram_pair() -> Array:
    """The matrices F_0 ... F_4 of the three-tap problem as the package's solver holds it. See notebook 13.

    F_0 + Σ y_i F_i has two blocks, the Gram matrices of s_0 and s_1 in R = (1 + x) s_0 + (1 - x) s_1, in the
    basis (1, x). The unknowns are r_1, r_2, and two that change the blocks without changing R.

    Examples
    --------
    >>> gram_pair().shape
    (5, 4, 4)
    """
    F = np.zeros((5, 4, 4))
    F[:, :2, :2] = np.reshape(
        [[1, -1, -1, 2], [2, 0, 0, 0], [-2, 2, 2, 0], [-2, 1, 1, 0], [0, -1, -1, 2]], (5, 2, 2)
    )
    F[:, 2:, 2:] = np.reshape(
        [[1, 1, 1, 2], [-2, 0, 0, 0], [-2, -2, -2, 0], [2, 1, 1, 0], [0, 1, 1, 2]], (5, 2, 2)
    )
    return F / 2


def power(ax: Axes, r: ArrayLike, mask: Mask, label: str, role: str = "best") -> None:
    """Draw R(ω) over the squared mask, on a scale that shows small negative values. See notebook 13.

    Examples
    --------
    >>> power(plots.panels(), [0.5, 0.25], Mask.lowpass(0.1, 0.9, 0.1, 0.2), "two-point average")
    """
    f, r = np.linspace(0, 1, 1001), np.asarray(r)
    ax.plot(f, spectrum(r, f), color=plots.COLORS[role], label=label)
    table = np.array(mask.limits())
    edges, floors, ceilings = table[:, :2].ravel(), table[:, 2].repeat(2) ** 2, table[:, 3].repeat(2) ** 2
    ax.fill_between(edges, ceilings, 5, color=plots.COLORS["data"], alpha=0.28, lw=0, label="forbidden")
    ax.fill_between(edges, -0.5, floors, color=plots.COLORS["data"], alpha=0.28, lw=0)
    ax.set_yscale("symlog", linthresh=1e-3)
    plots.finish(
        ax, "frequency ω/π (fraction of Nyquist)", "R (linear within ±0.001)", xlim=(0, 1), ylim=(-0.5, 5)
    )
    ax.legend(fontsize=9, loc="lower left")


def _scene(
    iterate: int, order: int, pass_edge: float, stop_edge: float, ripple: float, stop: float
) -> Painter:
    mask = Mask.lowpass(pass_edge, stop_edge, ripple, stop)
    one, slopes = np.eye(order + 1)[0], np.diag(np.r_[1, np.full(order, 2)])
    cost = energy_cost(order, stop_edge)
    limits = [
        Nonnegative(0 * one, slopes),
        Nonnegative((1 + ripple) ** 2 * one, -slopes),
        Nonnegative(-((1 - ripple) ** 2) * one, slopes, (np.cos(np.pi * pass_edge), 1)),
        Nonnegative(stop**2 * one, -slopes, (-1, np.cos(np.pi * stop_edge))),
    ]
    found = solve(cost, limits)
    last = len(found.path) - 1
    i = min(iterate, last)
    if found.status == "infeasible":
        verdict = "with a Farkas certificate: no filter of this order meets the mask"
    elif found.status == "optimal" and found.objective > 1e-9:
        verdict = f"at the optimum, {found.objective:.4g}"
    else:
        verdict = "without resolving the optimum, a difficulty that notebook 18 takes up"

    def paint(figure: Figure) -> str:
        left, right = figure.subplots(1, 2, width_ratios=(3, 2))
        power(left, found.path[i], mask, f"iterate {i}")
        right.semilogy(found.gaps, ".-", color=plots.COLORS["newton"], label="all iterates")
        right.semilogy(i, found.gaps[i], "o", color=plots.COLORS["best"], label="the one shown")
        right.xaxis.set_major_locator(MaxNLocator(integer=True))
        plots.finish(right, "iterate", "gap")
        energy = cost @ found.path[i]
        return f"Iterate {i} has energy {energy:.4g}. The solver stops at iterate {last}, {verdict}."

    return paint


def explore() -> Explorer:
    """Step through the iterates of the package's solver as it designs a lowpass. See notebook 13.

    Examples
    --------
    >>> explore().sentence
    'Iterate 4 has energy ... at the optimum, ...'
    """
    controls = {
        "iterate": Slider("iterate", 0, 30, 4),
        "order": Slider("order n", 2, 30, 12),
        "pass_edge": Slider("passband edge", 0.05, 0.9, 0.3, step=0.01),
        "stop_edge": Slider("stopband edge", 0.1, 0.95, 0.45, step=0.01),
        "ripple": Slider("ripple εp", 0.01, 0.3, 0.1, step=0.01),
        "stop": Slider("stopband level εs", 0.01, 0.3, 0.1, step=0.01),
    }
    return Explorer(_scene, controls, ordered=("pass_edge", "stop_edge"))
