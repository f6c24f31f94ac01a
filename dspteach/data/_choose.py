"""Choosing one of a file's sheets, traces, channels or sweeps."""

import re
from typing import Any

import numpy as np

from .._checks import Array, integer
from ._source import quote


def pick(option: str, value: Any, titles: list[str], what: str, otherwise: str = "") -> int:
    """Return the index that `value` names: a position from 0, a title, or whole words of one title."""
    listing = ", ".join(f"{i}: {quote(title)}" for i, title in enumerate(titles[:12])) + ", ..." * (
        len(titles) > 12
    )
    if value is None:
        if len(titles) > 1:
            raise ValueError(
                f"the file holds {len(titles)} {what} ({listing}); "
                f"choose one by number or name, as in {option}=0{otherwise}"
            )
        return 0
    if isinstance(value, str):
        words = re.compile(rf"(?<!\w){re.escape(value.strip())}(?!\w)", re.IGNORECASE)
        found = [i for i, title in enumerate(titles) if title == value]
        found = found or [i for i, title in enumerate(titles) if value.strip() and words.search(title)]
    else:
        found = [index] if (index := integer(option, value)) < len(titles) else []
    if len(found) != 1:
        raise ValueError(
            f"`{option}` is {value!r}, which is not just one of the {what}; choose from {listing}"
        )
    return found[0]


def find_sweeps(f: Array, H: Array, marked: set[int]) -> list[Array]:
    """Return the indices of each sweep. `marked` holds the rows that have text or a gap above them.

    Rows that are merely out of order, repeated exactly, or in adjoining ranges make one sweep.
    """
    everything = np.arange(len(f))
    starts, direction = [0], 0.0
    steps = np.sign(np.diff(f)).tolist()
    for i, (step, after) in enumerate(zip(steps, [*steps[1:], 0]), 1):
        if step * direction < 0 or (step == 0 and (i in marked or after * direction < 0)):
            starts.append(i)
            direction = 0.0
        elif step:
            direction = step
    distinct, copies = np.unique(f, return_inverse=True)
    repeated = len(distinct) < 0.6 * len(f)
    repeated = repeated and len(distinct) < 0.6 * len(np.unique(np.c_[f, H.real, H.imag], axis=0))
    announced = all(i in marked or np.array_equal(f[i : i + 2], f[:2]) for i in starts[1:])
    if len(starts) > 1 and (announced or len(f) >= (3 if repeated else 5) * len(starts)):
        runs = np.split(everything, starts[1:])
        second, first = (f[run] for run in sorted(runs, key=len)[-2:])
        shared = np.mean((first.min() <= second) & (second <= first.max()))
        if len(second) > (1 if announced else 2) and shared > 0.5:
            return runs
    if repeated and len(distinct) > 1:  # interleaved: the k-th reading of each frequency is sweep k
        order = np.argsort(copies, kind="stable")
        turn = everything - np.searchsorted(copies[order], copies[order])
        by_turn = np.argsort(turn, kind="stable")
        return np.split(order[by_turn], np.flatnonzero(np.diff(turn[by_turn])) + 1)
    return [everything]
