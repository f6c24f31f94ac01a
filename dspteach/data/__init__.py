"""Reading measured responses from users' files."""

from ._measurement import Measurement
from ._read import read_response

__all__ = ["Measurement", "read_response"]
