"""Which rows are data, which name the columns, and which are titles and trailers."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby, zip_longest

from ._numbers import is_number
from ._rows import COMMENT, Row, split
from ._source import quote
from ._units import read_label, read_suffix


@dataclass
class Table:
    """Data rows under one header."""

    names: list[str]  # empty if there is no header
    separator: str  # empty in a workbook
    rows: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)  # the text above and below
    breaks: dict[int, Row] = field(default_factory=dict)  # unexplained text, by the index of the row below it

    def text(self, row: Row) -> str:
        return (self.separator or " ").join(row.cells).rstrip(self.separator + " ")

    def damaged(self, row: Row) -> ValueError:
        return ValueError(
            f"line {row.line} is not a complete row like the others: {quote(self.text(row))}; "
            "repair or delete that line"
        )


def _names(row: Row, sample: Row, separator: str) -> list[str] | None:
    """Line up the words of `row` with the columns of the data row `sample`, if they fit."""
    used = [i for i, cell in enumerate(sample.cells) if cell]
    if separator != " " and len(row.cells) > sample.shape[-1] and sum(map(bool, row.cells)) > 1:
        first = (
            next(i for i, cell in enumerate(row.cells) if cell.strip("#*!%/"))
            if any(c.strip("#*!%/") for c in row.cells)
            else 0
        )
        if first in used or not COMMENT.match(row.cells[0]):
            return row.cells
    # A header need not share the data's separator, least of all in a comment.
    text = re.sub(
        r"(?i)^[\s#*!%;/]*(?:(?:columns?|fields?|format|units?)\s*[:=])?\s*",
        "",
        (separator or "\t").join(row.cells),
    )[:5000]
    words = r"\s+(?![\s(\[/])(?<!/ )"
    attempts = [split(text, mark) for mark in "\t;,"]
    attempts += [re.split(pattern, text) for pattern in (words, r"(?<=[)\]])\s+", r"\s+(?=[A-Z][a-z]{2})")]
    if separator == " ":
        attempts.insert(0, row.cells)
    for attempt in attempts:
        if len(names := list(filter(None, attempt))) == len(used) and not any(
            n[0] in "([" for n in names[1:] if names[0][0] not in "(["
        ):
            placed = dict(zip(used, names))
            return [placed.get(i, "") for i in range(used[-1] + 1)]
    return None


def _is_units(names: list[str]) -> bool:
    words = [word for name in names if (word := name.strip("()[]#*!/- ").removeprefix("in "))]
    return 2 * sum(bool(read_suffix(word)) or word == "mhz" for word in words) >= len(words) > 0


def _header(above: list[Row], sample: Row, separator: str) -> tuple[list[str], list[Row]]:
    """Return the column names nearest above `sample`, joined to any row of units, and their rows."""
    above = above[-50:]
    lines = [_names(row, sample, separator) or [] for row in above]
    for i in reversed(range(len(above))):
        quantities = [read_label(name).quantity for name in lines[i]]
        if "frequency" not in quantities or any(is_number(lines[i][j]) for j in sample.shape):
            continue
        parts = {i: lines[i]}
        for j in range(max(i - 1, 0), min(i + 3, len(above))):
            names = lines[j] or ([] if separator == " " else above[j].cells)
            titled = j < i and _is_units(lines[i]) and any(read_label(name).named for name in lines[j])
            if j != i and not above[j].shape and (titled or _is_units(names)):
                parts[j] = names
        order = sorted(parts, key=lambda j: _is_units(parts[j]))
        names = [" ".join(filter(None, cells)) for cells in zip_longest(*(parts[j] for j in order))]
        while not names[-1]:
            names.pop()
        if len(names) > sample.shape[0] and sum(map(bool, names)) > 1:
            return names, [above[j] for j in parts]
    return [], []


def _typical(rows: list[Row]) -> Row:
    """Return a row with the commonest layout. Settings have numbers too, but after a name."""
    counts = Counter(row.shape for row in rows)
    shape = max(counts, key=lambda shape: counts[shape] * len(shape) * (1 if shape[0] else 4))
    return next(row for row in rows if row.shape == shape)


def find_tables(rows: list[Row], separator: str) -> list[Table]:
    """Return the tables among `rows`. Most files have one."""
    numeric = [row for row in rows if len(row.shape) > 1]
    if not numeric:
        return []
    typical = _typical(numeric)
    lead, words = typical.shape[0], len(typical.cells) - len(typical.shape)

    def is_data(row: Row) -> bool:
        prose = separator == " " and len(row.cells) - len(row.shape) > words + 1
        return len(row.shape) > 1 and lead in row.shape and not prose

    tables: list[Table] = []
    above: list[Row] = []
    for data, group in groupby(rows, is_data):
        block = list(group)
        if not data:
            above = block
            continue
        sample = _typical(block)
        names, header = _header(above, sample, separator)
        text = [row for row in above if row not in header and not COMMENT.match(row.cells[0] or ";;")]
        last = tables[-1] if tables else None
        same = last and (
            sample.shape == last.rows[-1].shape or sample.shape == last.rows[0].shape or not text
        )
        if last and (names == last.names if names else same):
            if text and not header:
                last.breaks[len(last.rows)] = text[0]
        else:
            tables.append(Table(names, separator, notes=[row for row in above if row not in header]))
        for row in text:
            if (not header or row.line > header[0].line) and _near_miss(row, typical):
                raise tables[-1].damaged(row)
        tables[-1].rows += block
        above = []
    for row in above:
        if _near_miss(row, typical) and row.cells != [str(len(tables[-1].rows))]:
            raise tables[-1].damaged(row)
    if tables:
        tables[-1].notes += above
    # Settings and summaries can hold a few rows of numbers too.
    longest = max((len(table.rows) for table in tables), default=0)
    named = any(table.names for table in tables)
    return [
        t
        for t in tables
        if t.names or (len(t.rows) == longest and not named) or len(t.rows) > max(4, longest / 4)
    ]


def _near_miss(row: Row, typical: Row) -> bool:
    """Tell a damaged or cut-off data row from a line of text."""
    lead = typical.shape[0]
    if row.shape == (lead,):
        return (
            not any(re.match(r"[^\W\d]{2}", cell) for cell in row.cells[lead:])
            or len(row.cells) == len(typical.cells) > 2
            and "," in "".join(row.cells)
        )
    return (
        row.shape == typical.shape[1:]
        and bool(re.match(r"[-+.]?\d|#|$", row.cells[lead]))
        and row.cells[lead] != ""
    )


def check_widths(table: Table) -> None:
    """Refuse a row whose cells may have slipped into other columns."""
    if not table.separator:
        return
    typical = _typical(table.rows)
    width = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    for row in table.rows:
        if row.shape[-1] >= width or (len(row.cells) <= typical.shape[-1] and table.separator != "\t"):
            raise table.damaged(row)


def check_last_cell(table: Table) -> None:
    """Refuse a last number that is shorter than the fixed format of the ones above it."""
    *others, last = [row.cells[-1].partition(".")[2] for row in table.rows[-200:]]
    fixed = len({len(tail) for tail in others}) == 1 and any(re.search("[eE]|0$", tail) for tail in others)
    if fixed and len(others) > 3 and len(last) < len(others[0]) > 2 and table.rows[-1].cells[-1]:
        raise table.damaged(table.rows[-1])
