"""Notebook 19: from a reader's own file to exported sections."""

from ._files import FileBox, SaveBox, sections_csv
from ._pictures import explore, show, show_everywhere, unit
from ._trials import anchored, halves, in_band, peak, quick_fit, samples, score

__all__ = [
    "FileBox",
    "SaveBox",
    "anchored",
    "explore",
    "halves",
    "in_band",
    "peak",
    "quick_fit",
    "samples",
    "score",
    "sections_csv",
    "show",
    "show_everywhere",
    "unit",
]
