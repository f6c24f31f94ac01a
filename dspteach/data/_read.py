"""`read_response`: recognise a file's format and hand it to that format's reader."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import choice
from ._measurement import Measurement
from ._source import EXPORT, decode, load
from ._tables import read_text, read_workbook
from ._touchstone import is_touchstone, read_touchstone
from ._wav import read_wav


def read_response(
    source: Any,
    columns: Sequence[str | None] | None = None,
    *,
    parameter: str | None = None,
    channel: int | str | None = None,
    sweep: int | str | None = None,
    sheet: int | str | None = None,
    decimal: str | None = None,
) -> Measurement:
    r"""Read a frequency response from a text table, an .xlsx workbook, a Touchstone file or a WAV file.

    Columns and units come from the file. Print the result to see how it was read. Notebook 19 goes on to
    fit it, and docs/file-formats.md lists the formats.

    Parameters
    ----------
    source : path, open file, bytes or upload
        At most 64 MiB. An upload is an ipywidgets ``FileUpload``, its ``.value``, or one entry of that.
    columns : tuple, optional
        What each column of a table holds, whatever its header says: one of "hz", "mHz", "khz", "MHz", "ghz"
        or "rad/s"; then "db" or "mag", with "deg" or "rad" if there is a phase, or else "re" and "im".
        None skips a column, and a leading minus, as in "-im", negates one.
    parameter : str, optional
        A Touchstone parameter, such as "S11" or "Z21". By default S11 of a one-port, S21 of a two-port.
    channel : int or str, optional
        One of a WAV file's channels or a table's traces, by position from 0 or by name.
    sweep : int or str, optional
        One of a table's sweeps or LTspice steps, by position from 0 or by words of its title; or "all".
    sheet : int or str, optional
        One of a workbook's sheets, by position from 0 or by name.
    decimal : {".", ","}, optional
        The decimal mark, for a table in which "1,000" could be one or a thousand.

    Returns
    -------
    Measurement
        ``f`` in Hz, ascending, with ``H`` and ``has_phase``.

    Raises
    ------
    ValueError
        If the file is damaged, too large or ambiguous, or an option does not apply to it. The message says
        what to repair or pass.

    Examples
    --------
    >>> m = read_response(b"Freq (kHz);Gain (dB);Phase (deg)\n0,1;0;0\n1;-20;-90\n")  # as in notebook 19
    >>> m
    Measurement: 2 points, 100 to 1000 Hz, magnitude and phase
      text, UTF-8, separated by semicolons, decimal commas
      column 1 'Freq (kHz)': frequency in kHz
      column 2 'Gain (dB)': magnitude in dB
      column 3 'Phase (deg)': phase in deg
      data on lines 2-3; other lines skipped: 1 above
    >>> read_response(b"10 1 0\n20 0.5 -0.5\n", columns=("hz", "re", "im")).H
    array([1. +0.j , 0.5-0.5j])
    """
    choice("decimal", decimal, (None, ".", ","))
    table: dict[str, Any] = {"columns": columns, "channel": channel, "sweep": sweep, "decimal": decimal}

    def allow(kind: str, *names: str) -> None:
        for option, value in {**table, "parameter": parameter, "sheet": sheet}.items():
            if value is not None and option not in names:
                raise ValueError(f"`{option}` has no meaning for {kind}; drop it ({', '.join(names)} apply)")
        if columns is not None and channel is not None:
            raise ValueError("`columns` already chooses the trace; drop `channel`")

    data, name = load(source)
    extension, fs = name.rpartition(".")[2].lower(), None
    with np.errstate(all="ignore"):  # each reader names the line of a value that is not finite
        if data[:4] in (b"RIFF", b"RIFX", b"RF64"):
            allow("a WAV file", "channel")
            f, H, notes, fs = read_wav(data, channel)
        elif data.startswith(b"PK\x03\x04"):
            allow("a workbook", *table, "sheet")
            f, H, notes = read_workbook(data, sheet, **table)
        elif data.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError(f"the file is an old .xls workbook or has a password; {EXPORT}")
        else:
            text, encoding = decode(data)
            if is_touchstone(text, extension):
                allow("a Touchstone file", "parameter")
                f, H, notes = read_touchstone(text, extension, parameter)
                notes[0] = f"Touchstone, {encoding}, {notes[0]}"
            else:
                allow("a text table", *table)
                f, H, notes = read_text(text, extension, **table)
                notes[0] = f"text, {encoding}, {notes[0]}"
    order = np.argsort(f, kind="stable")
    notes += ["rows sorted by frequency"] * bool((np.diff(f) < 0).any())
    return Measurement(f[order], H[order], np.iscomplexobj(H), fs, name, tuple(notes))
