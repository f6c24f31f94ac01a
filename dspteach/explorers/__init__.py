"""Slider panels. Each module here serves one notebook, with `explore()` and that notebook's own pictures."""

from ._panel import Choice, Explorer, Painter, Slider

__all__ = ["Choice", "Explorer", "Painter", "Slider"]
