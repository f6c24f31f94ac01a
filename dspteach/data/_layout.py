"""Which rows are data, which name the columns, and which are titles and trailers."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby, zip_longest

from ._numbers import is_number
from ._rows import COMMENT, Row, split
from ._source import limit, quote
from ._units import is_unit, read_label

_LEAD_IN = re.compile(r"(?i)^[\s#*!%;/]*(?:(?:columns?|fields?|format|units?)\s*[:=])?")
# Where names part: at wide gaps, at any gap but the one before a unit, after a unit, before a capital.
_GAPS = (r"\s{2,}", r"\s+(?![\s(\[/])(?<!/ )", r"(?<=[)\]])\s+", r"\s+(?=[A-Z][a-z]{2})")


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


def _names(row: Row, sample: Row, separator: str) -> list[str]:
    """Line up the words of `row` with the columns of the data row `sample`; none if they do not fit."""
    used = [i for i, cell in enumerate(sample.cells) if cell]
    filled = sum(map(bool, row.cells))
    shifted = row.cells[0] in ("#", "*", "!", "%", "//") and filled > len(used)
    if separator != " " and len(row.cells) > sample.shape[-1] and filled > 1 and not shifted:
        return row.cells
    # A header need not share the data's separator, least of all in a comment.
    text = _LEAD_IN.sub("", (row.text or "\t".join(row.cells))[:5000]).strip()
    attempts = [split(text, mark) for mark in "\t;,"] + [re.split(gap, text) for gap in _GAPS]
    for attempt in [row.cells] * (separator == " ") + attempts:
        names = list(filter(None, attempt))
        if len(names) == len(used) and (names[0][0] in "([" or not any(n[0] in "([" for n in names)):
            placed = dict(zip(used, names))
            return [placed.get(i, "") for i in range(used[-1] + 1)]
    return []


def _units(names: list[str]) -> list[str]:
    """Return a row of units with each in brackets; none if it is another kind of row."""
    words = [re.sub(r"(?i)^(in|units?:) ", "", name.strip("()[]#*!/ ")) for name in names]
    if any(map(is_unit, words)) and all(is_unit(word) or not read_label(word).named for word in words):
        return [f"({word})" if word else "" for word in words]
    return []


def _header(above: list[Row], sample: Row, separator: str) -> tuple[list[str], list[Row]]:
    """Return the column names nearest above `sample`, joined to any row of units, and their rows."""
    above = above[-50:]
    lines = [_names(row, sample, separator) for row in above]
    for i in reversed(range(len(above))):
        quantities = [read_label(name).quantity for name in lines[i]]
        if "frequency" not in quantities or any(is_number(lines[i][j]) for j in sample.shape):
            continue
        if (
            i
            and _units(lines[i])
            and not above[i - 1].shape
            and any(read_label(n).named for n in lines[i - 1])
        ):
            i -= 1
        parts = {i: lines[i]}
        for j in range(max(i - 1, 0), min(i + 3, len(above))):
            units = _units(lines[j] or (above[j].cells if separator != " " and j > i else []))
            if (
                j != i
                and units
                and not above[j].shape
                and (j > i or all(is_unit(u[1:-1]) for u in units if u))
            ):
                parts[j] = units
        names = [" ".join(filter(None, cells)) for cells in zip_longest(*parts.values())]
        while not names[-1]:
            names.pop()
        if sum(map(bool, names)) > 1:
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
        alike = last and (not text or sample.shape in (last.rows[0].shape, last.rows[-1].shape))
        if not last or not (names == last.names if names else alike):
            tables.append(Table(names, separator, notes=[row for row in above if row not in header]))
        elif text and not header:
            last.breaks[len(last.rows)] = text[0]
        for row in text:
            inside = bool(header) and row.line > header[0].line
            if (inside or not header) and _near_miss(row, typical, separator, inside):
                raise tables[-1].damaged(row)
        tables[-1].rows += block
        above = []
        limit(len(tables), 1000, "tables")
    if not tables:
        return []
    for row in above:
        if _near_miss(row, typical, separator, False) and row.cells[0] != str(len(tables[-1].rows)):
            raise tables[-1].damaged(row)
    tables[-1].notes += above
    # Settings, markers and summaries hold a few rows of numbers too.
    main = max(tables, key=lambda table: (bool(table.names) or len(table.rows) > 4, len(table.rows)))
    few = {True: min(4, len(main.rows) / 3), False: max(4, len(main.rows) / 10)}
    return [table for table in tables if table is main or len(table.rows) > few[bool(table.names)]]


def _near_miss(row: Row, typical: Row, separator: str, below_header: bool) -> bool:
    """Tell a damaged or cut-off data row from a line of text."""
    lead = typical.shape[0]
    if row.shape == (lead,):
        return separator != " " or not any(re.match(r"[^\W\d]{2}", cell) for cell in row.cells[lead:])
    if row.shape == typical.shape[1:]:
        return below_header or bool(re.match(r"(?i)[-+.]?\d[^\s:]*$|#|n/?a$|\W*$", row.cells[lead]))
    return len(row.cells) == len(typical.cells) and all(
        re.match(r"-?\d[-+\d.,eE ]*$", cell) for cell in row.cells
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
