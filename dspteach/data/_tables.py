"""Text tables and workbooks, from their rows to one sweep."""

import re
from typing import Any

import numpy as np

from .._checks import Array
from ._choose import find_sweeps, pick
from ._columns import Columns, read_columns_option
from ._layout import Table, check_last_cell, check_widths, find_tables
from ._rows import SEPARATORS, Row, text_rows, workbook_rows
from ._source import quote

Reading = tuple[Array, Array, list[str]]
_BY_EXTENSION = {"frd": ("Hz", "dB", "deg"), "zma": ("Hz", "mag", "deg")}


def read_text(text: str, extension: str, **options: Any) -> Reading:
    """Read delimited text. The first note continues a sentence that names the encoding."""
    rows, separator = text_rows(text)
    tables = find_tables(rows, separator)
    if tables and text[-1].isdigit() and tables[-1].rows[-1] is rows[-1]:
        check_last_cell(tables[-1])
    f, H, notes = _read(rows, tables, _BY_EXTENSION.get(extension, ()), **options)
    return f, H, [f"separated by {SEPARATORS.get(separator, repr(separator))}{notes[0]}", *notes[1:]]


def read_workbook(data: bytes, sheet: int | str | None, **options: Any) -> Reading:
    """Read the chosen sheet, or the only one that holds a table."""
    sheets = {title: _unpaste(rows) for title, rows in workbook_rows(data).items()}
    ranks = {title: _promise(rows) for title, (rows, _) in sheets.items()}
    if not any(ranks.values()):
        raise ValueError("no sheet has rows of numbers; if they are formulas, open the workbook and save it")
    titles = list(sheets)
    best = [i for i, title in enumerate(titles) if ranks[title] == max(ranks.values())]
    title = titles[pick("sheet", best[0] if sheet is None and len(best) == 1 else sheet, titles, "sheets")]
    rows, separator = sheets[title]
    f, H, notes = _read(rows, find_tables(rows, separator), (), **options)
    return f, H, [f"workbook, sheet {quote(title)}{notes[0]}", *notes[1:]]


def _unpaste(rows: list[Row]) -> tuple[list[Row], str]:
    """Split a sheet that has whole lines of text in its first column; return its rows and separator."""
    if not rows or any(any(row.cells[1:]) for row in rows):
        return rows, ""
    lines = {row.line: row.cells[0] for row in rows}
    return text_rows("\n".join(lines.get(i + 1, "") for i in range(max(lines))))


def _promise(rows: list[Row]) -> int:
    """Rank a sheet: 2 for a table with a header or of some length, 1 for any row of numbers, 0 for none."""
    numeric = sum(len(row.shape) > 1 for row in rows)
    headed = any(re.search("(?i)freq|hz", cell) for row in rows[:100] if not row.shape for cell in row.cells)
    return 2 if numeric > 4 or (numeric > 1 and headed) else int(numeric > 0)


def _read(
    rows: list[Row], tables: list[Table], defaults: tuple[str, ...],
    *, columns: Any, channel: Any, sweep: Any, decimal: str | None,
) -> Reading:  # fmt: skip
    if not tables:
        raise ValueError(
            "the file has no rows with two or more numbers; export a table with a frequency and a response "
            "on each line, or an impulse response as WAV"
        )
    labels = None if columns is None else read_columns_option(columns)
    sweeps: list[tuple[Array, Array, Array, list[str]]] = []
    titles = []
    texts = {row.line: row for row in rows if len(row.shape) < 2}
    for table in tables:
        check_widths(table)
        found = Columns(table, decimal, defaults)
        chosen = found.assign(labels) if labels else found.choose(channel)
        f, H, lines = found.values(chosen[0]), found.response(chosen[1:]), np.array(found.lines)
        gaps = np.diff(lines)
        parts = find_sweeps(f, H, set(np.flatnonzero(gaps > gaps.min(initial=len(rows) + 9)) + 1))
        if unexplained := table.breaks.keys() - {part[0] for part in parts}:
            raise table.damaged(table.breaks[min(unexplained)])
        notes = [", decimal commas" * ("," in found.marks), *found.describe(chosen)]
        for part in parts:
            first, last = lines[part[[0, -1]]]
            above = f"{table.text(texts[first - 1])[:45]}: " if first - 1 in texts else ""
            titles.append(f"{above}lines {first}-{last}")
            sweeps.append((f[part], H[part], lines[part], notes))
    if isinstance(sweep, str) and sweep == "all":
        if len({np.iscomplexobj(part[1]) for part in sweeps}) > 1:
            raise ValueError("only some of the sweeps have a phase; choose one with sweep=0")
        f, H, lines = (np.concatenate([part[i] for part in sweeps]) for i in range(3))
        notes = [*sweeps[0][3], f"all {len(sweeps)} sweeps together"]
    else:
        index = pick("sweep", sweep, titles, "sweeps", ", or pass sweep='all'")
        f, H, lines, notes = sweeps[index]
        notes = notes + [f"sweep {index} of 0-{len(sweeps) - 1}: {quote(titles[index])}"] * (len(sweeps) > 1)
    first, last = int(lines.min()), int(lines.max())
    before, after = sum(row.line < first for row in rows), sum(row.line > last for row in rows)
    skipped = {"above": before, "between": len(rows) - len(lines) - before - after, "below": after}
    others = ", ".join(f"{count} {where}" for where, count in skipped.items() if count) or "none"
    return f, H, [*notes, f"data on lines {first}-{last}; other lines skipped: {others}"]
