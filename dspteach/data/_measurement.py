"""`Measurement`: a frequency response, and the record of how it was read."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array, sample_rate, vector


@dataclass(frozen=True, eq=False, repr=False)
class Measurement:
    """An immutable frequency response, as `read_response` returns it. Notebook 19 fits one.

    Attributes
    ----------
    f : ndarray
        Frequencies in Hz, read-only. `read_response` sorts them.
    H : ndarray
        The response at `f`, read-only: complex, or the real, linear magnitude if there is no phase.
    has_phase : bool
        False for magnitude-only data, which is for `fit_magnitude`.
    fs : float or None
        The sample rate in Hz of a WAV file.
    name : str
        The file's name, without its folder; empty if it has none.
    notes : tuple of str
        How the file was read, a line each. The repr shows them.

    Examples
    --------
    >>> Measurement([10, 100], [1, 0.5j], name="by hand")  # notebook 19 reads one from a file
    Measurement 'by hand': 2 points, 10 to 100 Hz, magnitude and phase
    """

    f: Array
    H: Array
    has_phase: bool = True
    fs: float | None = None
    name: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        f, H = vector("f", self.f), vector("H", self.H, real=not self.has_phase)
        if len(f) != len(H):
            raise ValueError(f"`f` has {len(f)} values and `H` has {len(H)}; pass one response a frequency")
        f, H = (np.frombuffer(array.tobytes(), array.dtype) for array in (f, H))
        vars(self).update(f=f, H=H, fs=sample_rate(self.fs), notes=tuple(self.notes))

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, because a pickled array comes back writable.
        return Measurement, (self.f, self.H, self.has_phase, self.fs, self.name, self.notes)

    def __repr__(self) -> str:
        title = f"Measurement {self.name!r}" if self.name else "Measurement"
        content = "magnitude and phase" if self.has_phase else "magnitude only (use fit_magnitude)"
        summary = f"{title}: {len(self.f)} points, {self.f.min():g} to {self.f.max():g} Hz, {content}"
        return "\n  ".join([summary, *self.notes])
