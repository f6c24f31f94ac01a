"""Argument checks shared by the package. Every message names the argument and the remedy."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def vector(name: str, values: ArrayLike, *, real: bool = True) -> Array:
    """Copy `values` to a finite one-dimensional array. Rows and columns are both accepted."""
    if np.ma.is_masked(values):
        raise ValueError(f"`{name}` has masked values; remove those samples")
    try:
        array = np.array(values, dtype=complex)
    except (TypeError, ValueError):
        raise ValueError(f"`{name}` must hold numbers; pass a list or an array of them") from None
    if array.size == 0:
        raise ValueError(f"`{name}` is empty; pass at least one value")
    if array.ndim and array.size != max(array.shape):
        raise ValueError(f"`{name}` has shape {array.shape}; pass one row or one column of it")
    array = array.ravel()
    bad = np.flatnonzero(~np.isfinite(array))
    if bad.size:
        raise ValueError(f"`{name}` is NaN or infinite at index {bad[0]}; remove or replace such values")
    if real and array.imag.any():
        raise ValueError(f"`{name}` must be real, but has complex values; pass real numbers")
    return array.real.copy() if real else array


def integer(name: str, value: Any, low: int = 0, high: int | None = None) -> int:
    """Return `value` as an int between `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value).is_integer():
        raise ValueError(f"`{name}` must be a whole number, not {value!r}")
    whole = int(float(value))
    if whole < low:
        raise ValueError(f"`{name}` is {whole}; use {low} or more")
    if high is not None and whole > high:
        raise ValueError(f"`{name}` is {whole}, above the limit of {high}; use {high} or less")
    return whole


def positive(name: str, value: Any) -> float:
    """Return `value` as a finite float above zero."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"`{name}` must be a finite number above zero, not {value!r}")
    return float(value)


def choice(name: str, value: Any, options: tuple[Any, ...]) -> None:
    """Refuse a `value` that is not among `options`."""
    if isinstance(value, np.ndarray) or value not in options:
        raise ValueError(f"`{name}` is {value!r}; choose from {', '.join(map(repr, options))}")


def sample_rate(fs: Any, analog: bool = False) -> float | None:
    """Return `fs` as a float or None. An analog filter has no sample rate."""
    if fs is not None and analog:
        raise ValueError("`fs` has no meaning for an analog filter; drop it and give `w` in rad/s")
    return None if fs is None else positive("fs", fs)
