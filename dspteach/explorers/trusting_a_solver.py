"""Notebook 18: what the unit of the stopband does to a solver's answer."""

import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial.chebyshev import chebval, chebvander
from numpy.typing import ArrayLike

from .. import gram, plots
from .._checks import Array
from ..design import InfeasibleError, Mask, design_fir
from . import Explorer, Painter, Slider
from ._designs import energy_cost


def signed_decibels(ax: Axes, f: ArrayLike, R: ArrayLike, label: str) -> None:
    """Draw a claimed |H|² in dB against fractions of Nyquist, dotted where it is negative. See notebook 18.

    Examples
    --------
    >>> signed_decibels(plots.panels(), [0, 0.5, 1], [1, 1e-8, -1e-8], "solver")
    """
    R = np.asarray(R)
    level, color = 10 * np.log10(np.maximum(abs(R), 1e-300)), plots.COLORS["equation"]
    ax.plot(f, np.where(R > 0, level, np.nan), color=color, label=label)
    if (R < 0).any():
        ax.plot(f, np.where(R < 0, level, np.nan), ":", color=color, label="the same, where R < 0")
    plots.finish(ax, "frequency ω/π (fraction of Nyquist)", "gain (dB)")


def _clarabel(n: int, mask: Mask, unit: float) -> tuple[str, float, Array, Array]:
    """The notebook's scaled program: its status and energy, then frequencies and R there, if it has any."""
    import cvxpy as cp

    low, high, floor, ceiling = np.array(mask.limits()).T
    a, b, units = np.cos(np.pi * high)[:, None], np.cos(np.pi * low)[:, None], np.array([1, 1, unit])
    t = np.cos(np.pi * (np.arange(n + 1) + 0.5) / (n + 1))
    double, one = np.r_[1, np.full(n, 2)], np.eye(n + 1)[0]
    values = chebvander(a + (b - a) * (t + 1) / 2, n) * double / units[:, None, None]
    U, T = np.linalg.qr(np.concatenate(values))
    maps, y = np.linalg.solve(chebvander(t, n) * double, U.reshape(values.shape)), cp.Variable(n + 1)
    limits = []
    for M, size, bottom, top in zip(maps, units, floor**2, ceiling**2):
        limits += gram.nonnegative(M @ y - bottom * one, form="pair")
        limits += gram.nonnegative(one - size / top * M @ y, form="pair")
    cost = energy_cost(n, low[2])
    problem = cp.Problem(cp.Minimize(np.linalg.solve(T.T, cost) / unit @ y), limits)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # the status says the same
            problem.solve(solver="CLARABEL")
    except cp.SolverError:
        return "solver_error", np.nan, np.zeros(0), np.zeros(0)
    if y.value is None:
        return problem.status, np.nan, np.zeros(0), np.zeros(0)
    fine = np.cos(np.linspace(0, np.pi, 500))
    f = np.arccos(np.clip(a + (b - a) * (fine + 1) / 2, -1, 1)) / np.pi
    R = chebval(fine, (maps @ y.value * double).T) * units[:, None]
    return problem.status, problem.value * unit, f.ravel(), R.ravel()


def _scene(
    unit: float, order: int, pass_edge: float, stop_edge: float, ripple: float, stop: float
) -> Painter:
    mask = Mask.lowpass(pass_edge, stop_edge, ripple, stop)
    status, energy, f, R = _clarabel(order, mask, unit)
    claim = f'Clarabel says "{status}"' + (f", with energy {energy:.4g}." if len(f) else ".")
    try:
        design = design_fir(order, mask)
        truth = f"The filter from design_fir measures {design.stopband_energy:.4g}."
    except InfeasibleError:
        design, truth = None, "design_fir finds that no filter of this order meets the mask."

    def paint(figure: Figure) -> str:
        ax, level = figure.subplots(), 10 * np.log10(unit)
        if design:
            plots.magnitude(ax, design, label="design_fir")
        if len(f):
            signed_decibels(ax, f, R, "Clarabel")
        ax.hlines(level, stop_edge, 1, color=plots.COLORS["truth"], linestyle="--", label="the unit s")
        deepest = 10 * np.log10(design.stopband_energy) if design else 20 * np.log10(stop)
        plots.mask(ax, mask, bottom=min(deepest - 35, level - 10))
        ax.legend(fontsize=9, loc="lower left")
        return f"{claim} {truth}"

    return paint


def explore() -> Explorer:
    """Solve a lowpass by Clarabel, with the stopband measured in a unit of your choice. See notebook 18.

    Examples
    --------
    >>> explore().sentence
    'Clarabel says ... measures 2.983e-09.'
    """
    controls = {
        "unit": Slider("stopband unit s", 1e-16, 1, 1.0, log=True),
        "order": Slider("order n", 4, 32, 20),
        "pass_edge": Slider("passband edge", 0.1, 0.8, 0.4, step=0.02),
        "stop_edge": Slider("stopband edge", 0.2, 0.9, 0.6, step=0.02),
        "ripple": Slider("ripple εp", 0.01, 0.3, 0.1, step=0.01),
        "stop": Slider("stopband level εs", 1e-6, 0.1, 0.1, step=0.5, log=True),
    }
    return Explorer(_scene, controls, ordered=("pass_edge", "stop_edge"))
