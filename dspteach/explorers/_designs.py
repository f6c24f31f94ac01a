"""What the panels of notebooks 11-18 share."""

import numpy as np
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from .._checks import Array
from ._panel import Slider

UNDECIDED = "The solver could not decide whether this mask can be met. Loosen it, or change the order."


def spectrum(r: Array, f: ArrayLike) -> Array:
    """R = r_0 + 2 sum(r_k cos kω) at the fractions of Nyquist `f`."""
    return chebval(np.cos(np.pi * np.asarray(f)), np.r_[r[0], 2 * r[1:]])


def energy_cost(n: int, stop_edge: float) -> Array:
    """The c for which c @ r is the energy from `stop_edge` to Nyquist."""
    k = np.arange(1, n + 1)
    return np.r_[1 - stop_edge, -2 * np.sin(k * np.pi * stop_edge) / (k * np.pi)]


def three_tap_outline() -> tuple[Array, Array]:
    """The edge of the (r_1, r_2) of unit-energy filters. Along the arc, R has a double zero at cos ω = x."""
    x = np.linspace(-1, 1, 200)
    return np.r_[-2 * x / (1 + 2 * x**2), 0], np.r_[0.5 / (1 + 2 * x**2), -0.5]


def tolerance_sliders(ripple: float, stop: float) -> dict[str, Slider]:
    return {
        "ripple": Slider("passband ripple", 0.005, 0.2, ripple, step=0.005),
        "stop": Slider("stopband level", stop / 100, stop * 10**0.5, stop, step=0.25, log=True),
    }


def lowpass_sliders(pass_edge: float, stop_edge: float, ripple: float, stop: float) -> dict[str, Slider]:
    return {
        "pass_edge": Slider("passband edge", 0.05, 0.94, pass_edge, step=0.01),
        "stop_edge": Slider("stopband edge", 0.06, 0.95, stop_edge, step=0.01),
        **tolerance_sliders(ripple, stop),
    }
