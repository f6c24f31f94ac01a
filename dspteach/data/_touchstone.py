"""Touchstone files. scikit-rf parses them; the checks here catch what it would let slip."""

import io
import re
from math import isqrt

import numpy as np

from .._checks import Array
from ._source import quote

_FIELDS = {"GHZ": "[KMG]?HZ", "S": "[SYZGH]", "MA": "MA|DB|RI"}  # each field's default, and its values
_OPTION = r"[kmg]?hz|[syzgh]|ma|db|ri|r(?:[ \t]+[\d.][-+\d.,e]*)+"
_OPTIONS = re.compile(rf"(?im)^[ \t]*#((?:[ \t]*(?:{_OPTION})\b){{0,4}})[ \t]*(?:!.*)?$")


def is_touchstone(text: str, extension: str) -> bool:
    """Tell a Touchstone file by its option line, which a comment such as "# Hz dB" is not."""
    if re.fullmatch(r"[syzgh]\d+p|ts", extension):
        return bool(re.search(r"(?m)^[ \t]*#", text))
    found = _OPTIONS.search(text)
    return bool(found and re.search(r"(?i)\b(s|ma|ri|r)\b", found[1]) and len(found[1].split()) > 2)


def _records(text: str) -> tuple[list[str], str, list[tuple[int, list[str]]]]:
    """Return the keyword lines, the options, and the line number and numbers of each frequency."""
    keywords: list[str] = []
    records: list[tuple[int, list[str]]] = []
    options, in_data = None, not re.search(r"(?im)^[ \t]*\[network data\]", text)
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("!")[0].strip()
        if line.startswith("#"):
            found = _OPTIONS.fullmatch(line)
            if not found or (options is not None and found[1].upper().split() != options.split()):
                raise ValueError(
                    f"line {number}: {quote(line)} is not the file's one option line, "
                    "such as '# GHz S MA R 50'; repair it, or start it with '!'"
                )
            options = found[1].upper()
        elif line.lower().startswith(("[noise data]", "[end]")):
            break
        elif line.startswith("[") or not in_data:
            keywords.append(line)
            in_data = in_data or line.lower().startswith("[network data]")
        elif words := line.replace(",", " " if "." in line else ".").split():
            try:
                list(map(float, words))
            except ValueError:
                raise ValueError(
                    f"line {number}: {quote(line)} is not Touchstone data; repair it, or start it with '!'"
                ) from None
            if len(words) % 2 or not records:  # a frequency, then pairs
                records.append((number, words))
            else:
                records[-1][1].extend(words)
    return list(filter(None, keywords)), options or "", records


def read_touchstone(text: str, extension: str, parameter: str | None) -> tuple[Array, Array, list[str]]:
    """Return the frequencies, one parameter of the network, and notes."""
    from skrf import network
    from skrf.io import Touchstone

    keywords, options, records = _records(text)
    if not records:
        raise ValueError("the Touchstone file has no data; export it again")
    size = len(records[0][1])
    noise = next((i for i, (_, words) in enumerate(records) if size == 9 and len(words) == 5), len(records))
    if noise < len(records) and float(records[noise][1][0]) <= float(records[noise - 1][1][0]):
        records = records[:noise] + [record for record in records[noise:] if len(record[1]) != 5]
    stated = re.search(r"(?i)\[number of ports\]\s*(\d+)", "\n".join(keywords)) or re.fullmatch(
        r"\w(\d+)p", extension
    )
    ports = int(stated[1]) if stated else max(isqrt(size // 2), 1)
    triangle = re.search(r"(?i)\[matrix format\]\s*(upper|lower)", "\n".join(keywords))
    size = 1 + (ports * (ports + 1) if triangle else 2 * ports**2)
    for number, words in records:
        if len(words) != size:
            raise ValueError(
                f"line {number}: a {ports}-port has {size} numbers a frequency, not {len(words)}; "
                "repair or delete that line, or correct the file's extension"
            )
    if len(records) > 1 and float(records[0][1][0]) > float(records[1][1][0]):
        records.reverse()
    for (_, before), (number, words) in zip([(0, ["0"]), *records], records):
        if not float(before[0]) <= float(words[0]) < np.inf:
            raise ValueError(
                f"line {number}: the frequency is negative or out of order; keep one sweep a file"
            )
    wanted = {1: "S11", 2: "S21"}.get(ports, "") if parameter is None else parameter
    found = re.fullmatch(r"(?i)([SYZ])(?:(\d)(\d)|(\d+)[,_](\d+))", str(wanted).strip())
    i, j = (int(digits) for digits in found.groups()[1:] if digits) if found else (0, 0)
    if not found or not (1 <= i <= ports and 1 <= j <= ports):
        cause = "has no default" if parameter is None else f"has no parameter {parameter!r}"
        raise ValueError(
            f"a {ports}-port {cause}; pass S, Y or Z and two ports, as in parameter='S{min(ports, 2)}1'"
        )

    # scikit-rf wants the options in order, and scales Y, G and H of version 1 as if they were Z.
    unit, kind, form = (
        (re.findall(rf"\b(?:{values})\b", options) or [default])[0] for default, values in _FIELDS.items()
    )
    resistance = (re.findall(r"\bR([-+\d.,E\s]+)", options) or ["50"])[0].replace(",", ".")
    lines = [f"# {unit} S {form} R {resistance}", *keywords, *(" ".join(words) for _, words in records)]
    if triangle:  # symmetric, so the order means nothing, but scikit-rf loses S21 under the other one
        lines.insert(len(keywords) + 1, "[Two-Port Data Order] 12_21")
    stream = io.StringIO("\n".join(lines))
    stream.name = f"upload.s{ports}p"
    try:
        parsed = Touchstone(stream)
        s, letter = parsed.s, found[1].lower()
        if kind != "S":
            s = getattr(network, f"{kind.lower()}2s")(s, 1.0 if parsed.version == "1.0" else parsed.z0)
        H = (s if letter == "s" else getattr(network, f"s2{letter}")(s, parsed.z0))[:, i - 1, j - 1]
    except Exception as error:  # the parser lets out IndexError, TypeError and others
        raise ValueError(f"the Touchstone keywords are not valid ({error}); export the file again") from error
    if parsed.frequency_nb not in (None, len(H)):
        raise ValueError(
            f"the file declares {parsed.frequency_nb} frequencies but has {len(H)}; export it again"
        )
    if not np.isfinite(H).all():
        raise ValueError(
            f"line {records[np.argmin(np.isfinite(H))][0]}: {wanted} is not finite; delete that line"
        )
    layout = f"{ports}-port, {kind} as {form}, frequency in {unit.replace('HZ', 'Hz').replace('K', 'k')}"
    return parsed.f, H, [layout, f"{wanted.upper()}, reference {parsed.z0[0, j - 1].real:g} ohm"]
