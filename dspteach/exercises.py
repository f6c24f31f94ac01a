"""The self-check that follows each coding exercise."""

from typing import Any

import numpy as np


def check(answer: Any, expected: Any, *, rtol: float = 1e-6, atol: float = 0.0, hint: str = "") -> None:
    """Print whether `answer` is right. A missing or wrong answer never stops Run All. See notebook 00.

    Parameters
    ----------
    answer : number, array or None
        None stands for an exercise that has not been tried.
    expected : number, array or callable
        The right value, or a test that returns true for a right answer.
    rtol, atol : float
        The largest difference allowed is ``atol + rtol * max(abs(expected))``.
    hint : str
        Printed after a wrong answer.

    Examples
    --------
    >>> check(None, 4)
    Not answered yet.
    >>> check([1, 2], [1, 3], hint="Count from zero.")
    Not yet: the largest difference is 1. Count from zero.
    >>> check(2 + 2, 4)
    Correct.
    """
    if answer is None:
        print("Not answered yet.")
        return
    try:
        fault = _fault(answer, expected, rtol, atol)
    except (TypeError, ValueError, AttributeError, IndexError) as reason:
        fault = f"the answer is not of the kind asked for ({reason})"
    print(f"Not yet: {fault}. {hint}".strip() if fault else "Correct.")


def _fault(answer: Any, expected: Any, rtol: float, atol: float) -> str | None:
    if callable(expected):
        return None if expected(answer) else "the answer does not pass the test"
    got, want = np.asarray(answer, complex), np.asarray(expected, complex)
    if got.shape != want.shape:
        return f"the answer has shape {got.shape}, and should have {want.shape}"
    miss = abs(got - want).max(initial=0)
    return None if miss <= atol + rtol * abs(want).max(initial=0) else f"the largest difference is {miss:.3g}"
