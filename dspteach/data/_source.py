"""From a path, an open file or an upload to bytes, and from bytes to text."""

import codecs
import os
import re
from collections.abc import Mapping
from typing import Any

MAX_BYTES = 64 * 2**20
MAX_LINES = 1_100_000
MAX_CELLS = 10_000_000
EXPORT = "export the data as CSV, .xlsx, Touchstone or WAV"

_MARKS = {codecs.BOM_UTF32_LE: "UTF-32", codecs.BOM_UTF32_BE: "UTF-32", codecs.BOM_UTF16_LE: "UTF-16"}
_MARKS[codecs.BOM_UTF16_BE] = "UTF-16"
# Typographic minus signs, spaces and degree signs, and characters that print as nothing.
_PLAIN = {"-": "[\u2010-\u2015\u2212\ufe63]", " ": "[\xa0\u2000-\u200a\u202f\u3000]", "°": "[º˚]"}
_PLAIN[""] = "[\ufeff\u200b-\u200f\u2060\x1a\f]"


class MissingFileError(FileNotFoundError, ValueError):
    """A path with no file behind it; either `except` clause catches it."""


def limit(count: int, most: int, what: str) -> None:
    """Refuse a file that has more than `most` of `what`."""
    if count > most:
        raise ValueError(f"the file is above the limit of {most:,} {what}; export fewer points or traces")


def quote(text: str) -> str:
    """Show a piece of the user's file in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def load(source: Any) -> tuple[bytes, str]:
    """Return the content of `source` and its file name."""
    if isinstance(getattr(source, "value", None), tuple | list):
        source = source.value
    if isinstance(source, tuple | list) and all(isinstance(entry, Mapping) for entry in source):
        if len(source) != 1:
            raise ValueError(f"the upload holds {len(source)} files; upload one, or pass one of its `.value`")
        source = source[0]
    name: Any = ""
    if isinstance(source, Mapping) and "content" in source:
        content, name = source["content"], source.get("name")
    elif isinstance(source, str | os.PathLike):
        content, name = _from_path(os.fsdecode(source)), source
    elif hasattr(source, "read"):
        content, name = _from_stream(source), getattr(source, "name", "")
    else:
        content = source
    if not isinstance(content, bytes | bytearray | memoryview):
        raise ValueError(
            f"`source` is a {type(source).__name__}; pass a path, an open file, bytes or an upload"
        )
    limit(memoryview(content).nbytes, MAX_BYTES, "bytes (64 MiB)")
    if not len(content):
        raise ValueError("the file is empty; export it again, or rewind an open file with `.seek(0)`")
    return bytes(content), os.path.basename(os.fsdecode(name)) if isinstance(name, str | os.PathLike) else ""


def _from_path(path: str) -> bytes:
    path = os.path.expanduser(path)
    if "\n" in path:
        raise ValueError("a str `source` is a path, not the file's content; pass `text.encode()`")
    try:
        limit(os.path.getsize(path), MAX_BYTES, "bytes (64 MiB)")
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise MissingFileError(f"there is no file {os.path.abspath(path)!r}; check the path") from None
    except OSError as error:
        raise ValueError(f"cannot open {path!r} ({error.strerror}); name a file that you can read") from None


def _from_stream(file: Any) -> Any:
    try:
        content = file.read(MAX_BYTES + 1)
    except UnicodeError:
        if not (hasattr(file, "buffer") and file.seekable()):
            raise ValueError("the file is open in the wrong encoding; open it with mode 'rb'") from None
        file.seek(0)
        content = file.buffer.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot read the open file ({error}); pass its path") from None
    return content.encode(errors="replace") if isinstance(content, str) else content


def plain(text: str) -> str:
    """Replace typographic characters by the ones on a keyboard."""
    if not text.isascii() or "\x1a" in text or "\f" in text:
        for simple, fancy in _PLAIN.items():
            text = re.sub(fancy, simple, text)
        text = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    return text


def decode(data: bytes) -> tuple[str, str]:
    """Return the text of `data`, with plain line ends, and the name of its encoding."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "UTF-8")
    head = data[:4096].rstrip(b"\0")
    if encoding == "UTF-8" and head.count(0) > len(head) / 5:
        bits = 32 if head.count(0) > 0.6 * len(head) else 16
        little = head[bits // 8 - 1 :: bits // 8].count(0) > head[:: bits // 8].count(0)
        encoding = f"UTF-{bits}-{'LE' if little else 'BE'}"
    text = data.decode(encoding, errors="replace")
    # Numbers are ASCII in every legacy code page, so the wrong one can only garble a name.
    if encoding == "UTF-8" and "\ufffd" in text and not re.search("[\u2212°\ufeff]", text):
        text, encoding = data.decode("cp1252", errors="replace"), "Windows-1252"
    text = plain(re.sub("\r+\n?|[\x85\u2028]", "\n", text).rstrip("\0"))
    if len(re.findall("[\0-\x08\x0e-\x19]", text[:4096])) > 2 + len(text[:4096]) / 50:
        raise ValueError(f"the file is binary, in a format that is not read; {EXPORT}")
    limit(text.count("\n"), MAX_LINES, "lines")
    return text, encoding
