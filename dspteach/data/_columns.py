"""From a table's columns to frequencies and a response."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array
from ._choose import pick
from ._layout import Table
from ._numbers import cell_unit, decimal_mark, is_number, pair, parse
from ._source import quote
from ._units import INVERTED, REFERENCE, UNITS, Label, read_label, stated_units

EXAMPLES = 'columns=("hz", "db", "deg"), ("hz", "mag", "deg") or ("hz", "re", "im"), with None to skip one'
_CHOICES = {"frequency": "Hz, mHz, kHz, MHz, GHz or rad/s", "magnitude": "dB or mag", "phase": "deg or rad"}
_FORMS = (["magnitude"], ["magnitude", "phase"], ["imaginary part", "real part"])


@dataclass(eq=False)
class Column:
    """The cells of one column, and what they are taken to mean."""

    number: int
    name: str
    cells: list[str]
    label: Label
    remark: str = ""

    def __str__(self) -> str:
        return f"column {self.number} {quote(self.name)}" if self.name else f"column {self.number}"


def read_columns_option(columns: Any) -> list[Label]:
    """Check `columns=` and return its labels."""
    if not isinstance(columns, tuple | list):
        raise ValueError(f"`columns` must be a tuple with an entry a column; pass {EXAMPLES}")
    names = {unit.lower(): unit for unit in UNITS}  # "mhz" is megahertz; only "mHz" is milli
    labels = []
    for entry in columns:
        word = entry.strip().removeprefix("-") if isinstance(entry, str) else ""
        unit = word if word in UNITS else names.get(word.lower())
        if entry is not None and unit is None:
            raise ValueError(f"`columns` has {entry!r}; choose from {', '.join(UNITS)} and None")
        labels.append(Label(UNITS[unit][0], unit, -1.0 if "-" in entry else 1.0) if unit else Label())
    found = sorted(label.quantity for label in labels if label.quantity)
    if found not in [["frequency", *form] for form in _FORMS]:
        raise ValueError(f"`columns` must name one frequency and one response; pass {EXAMPLES}")
    return labels


class Columns:
    """The columns of a table, a cell with a complex value counting as two."""

    def __init__(self, table: Table, decimal: str | None, defaults: tuple[str, ...]):
        self.table, self.decimal, self.defaults = table, decimal, defaults
        self.lines = [row.line for row in table.rows]
        self.all: list[Column] = []
        self.chosen: list[Column] = []
        self.marks: set[str] = set()
        self._values: dict[Column, Array] = {}
        width = max(len(table.names), *(row.shape[-1] + 1 for row in table.rows), len(table.rows[0].cells))
        for i in range(width):
            name = table.names[i].lstrip("#*!%; ") if i < len(table.names) else ""
            cells = [row.cells[i] if i < len(row.cells) else "" for row in table.rows]
            paired = any(map(pair, cells[:2]))
            for part in zip(*(pair(cell) or (cell, cell) for cell in cells)) if paired else [cells]:
                label, unit = read_label(name), cell_unit(part[0]) or cell_unit(part[-1])
                if paired:
                    label = read_label(unit or "linear")._replace(trace=name.lower())
                elif unit and not label.unit and label.quantity != "other":
                    label = read_label(f"{name} ({unit})")
                self.all.append(Column(len(self.all) + 1, name, list(part), label))
        self.numeric = [column for column in self.all if any(map(is_number, column.cells))]

    def assign(self, labels: list[Label]) -> list[Column]:
        """Give the columns the labels that the caller or the format states."""
        filled = [column for column in self.all if any(column.cells)]
        for columns in self.all, self.all[: filled[-1].number], filled, self.numeric:
            if len(columns) == len(labels):
                for column, label in zip(columns, labels):
                    if column.label.unit in UNITS and column.label[1:3] != label[1:3]:
                        column.remark = "NOT what the file says, but as `columns` asks"
                    column.label = label
                return sorted(
                    (c for c in columns if c.label.quantity), key=lambda c: c.label.quantity != "frequency"
                )
        raise ValueError(
            f"`columns` has {len(labels)} entries but the table has {len(filled)} columns; "
            "give an entry for each, with None to skip one"
        )

    def choose(self, channel: int | str | None) -> list[Column]:
        """Return the frequency column and those of the response, by their names."""
        traces = self._traces()
        # Three words of a title can pass for a header, but they would not name all three columns.
        told = any(c.label.unit for c in self.numeric) or all(c.label.quantity for c in self.numeric)
        if not told and 1 < len(self.numeric) <= len(self.defaults):
            pick("channel", channel, ["the response"], "traces")
            return self.assign(read_columns_option(self.defaults[: len(self.numeric)]))
        if not self._of("frequency") or not traces:
            names = ", ".join(quote(column.name) for column in self.all[:12])
            cause = f"the names {names} do not say what the columns hold"
            if not self.table.names:
                cause = f"no header names the {len(self.numeric)} columns of numbers, a frequency among them"
            raise ValueError(f"{cause}; pass {self._advice()}")
        if channel is None and len(traces) > 1 and self._agree(traces):
            traces = traces[:1]
        titles = [" with ".join(dict.fromkeys(c.name or str(c) for c in trace)) for trace in traces]
        trace = traces[pick("channel", channel, titles, "traces", ", or name the columns with `columns=`")]
        for column in self.all[trace[0].number :][:1] if len(trace) == 1 else ():
            signed = any(re.match(r"-[\d.]", cell) for cell in column.cells)
            if column in self.numeric and not column.label.quantity and (signed or not told):
                raise ValueError(f"{column} may be a phase, but its name does not say; pass {self._advice()}")
        self.chosen = [self._frequency(trace), *trace]
        return self.chosen

    def _advice(self, unclear: Column | None = None) -> str:
        """Spell out `columns=` with the units that the header does state, so that none is lost in pasting."""
        if unclear not in self.chosen:
            known = [
                c.label.unit for c in self._of("frequency") if c.label.unit in UNITS and c.label.unit != "Hz"
            ]
            return EXAMPLES.replace("hz", known[0]) if known else EXAMPLES
        spelled = {
            c: "-" * (c.label.scale < 0)
            + (c.label.unit if c.label.unit in UNITS else f"<{_CHOICES[c.label.quantity]}>")
            for c in self.chosen
        }
        return f"columns={tuple(spelled.get(column) for column in self.all[:40])}"

    def _of(self, quantity: str) -> list[Column]:
        return [column for column in self.numeric if column.label.quantity == quantity]

    def _traces(self) -> list[list[Column]]:
        """List the sets of columns that could be the response. One with a phase beats one without."""
        traces = []
        for first, second in ("real part", "imaginary part"), ("magnitude", "phase"):
            for column in self._of(second):
                rivals = [c for c in self._of(second) if c.label.trace == column.label.trace]
                mates = [c for c in self._of(first) if c.label.trace == column.label.trace]
                if len(rivals) == len(mates):
                    mates = [mates[rivals.index(column)]]
                taken = {c.label.trace for c in self._of(second)}
                mates = mates or [c for c in self._of(first) if c.label.trace not in taken]
                mates = [c for c in mates if not REFERENCE.search(c.name)] or mates
                # An oscilloscope lists the drive's amplitude in volts beside the gain.
                gains = [c for c in mates if re.search("(?i)gain", c.name)]
                volts = all(re.search(r"(?i)\bm?V(pp|rms)?\b", c.name) for c in mates if c not in gains)
                traces += [[mate, column] for mate in (gains if gains and volts else mates)]
        return traces or [[column] for column in self._of("magnitude")]

    def _agree(self, traces: list[list[Column]]) -> bool:
        """Tell whether the traces are one response in several forms, such as dB and linear."""
        if len({trace[0].label.trace for trace in traces} - {"", "z", "h"}) > 1:
            return False
        stated = [trace for trace in traces if all(column.label.unit in UNITS for column in trace)]
        forms = {tuple(column.label.unit for column in trace) for trace in stated}
        traces.sort(key=lambda trace: trace not in stated)
        if len(forms) < len(stated) or not stated:
            return False
        first = self.response(stated[0])
        return all(np.allclose(self.response(t), first, 0.02, 1e-3 * abs(first).max()) for t in stated[1:])

    def _frequency(self, trace: list[Column]) -> Column:
        """Return the frequency column of `trace`. Some files repeat it before each column."""
        every = [c for c in self._of("frequency") if c.label.named] or self._of("frequency")
        left = [c for c in every if c.number < trace[0].number] or every[:1]
        near = [
            c for c in every if left[-1].number - 1 <= c.number <= max(left[-1].number + 1, trace[-1].number)
        ]
        for other in near[1:]:
            if not np.allclose(self.values(other), self.values(near[0]), rtol=2e-3, atol=0):
                raise ValueError(f"{near[0]} and {other} hold different frequencies; pass {self._advice()}")
        return near[0]

    def _settle_unit(self, column: Column, values: Array) -> None:
        """Find a unit that the header leaves out, or refuse to guess."""
        quantity, unit = column.label[:2]
        usual = {"frequency": "Hz", "magnitude": "dB", "phase": "deg"}[quantity]
        stated = stated_units(quantity, [self.table.text(row) for row in self.table.notes])
        declared = [name for name, plainly in stated.items() if plainly]
        if unit == "?":
            pass
        elif len(declared) == 1:
            unit, column.remark = declared[0], "stated in the file's text"
        elif self.defaults:
            unit = self.defaults[["frequency", "magnitude", "phase"].index(quantity)]
            column.remark = "as usual for this file type"
        elif set(stated) <= {usual}:
            if quantity == "frequency":
                angular = re.search(r"(?i)omega|ω|angular|pulsation|^w\b", column.name)
                unit, column.remark = "rad/s" if angular else "Hz", "assumed"
            elif quantity == "magnitude" and values.min() < -1 and not re.search(r"[(\[]", column.name):
                unit, column.remark = "dB", "assumed from its negative values"
            elif quantity == "phase" and (abs(values).max() > 10 * np.pi or not values.any()):
                unit, column.remark = "deg", "assumed from its range"
        if unit not in UNITS:
            raise ValueError(
                f"the unit of {column} is not clear ({_CHOICES[quantity]}); "
                f"write it in the header, or pass {self._advice(column)}"
            )
        column.label = column.label._replace(unit=unit)

    def values(self, column: Column) -> Array:
        """Return the numbers of `column` in Hz, radians or linear units."""
        if column in self._values:
            return self._values[column]
        everything = [c.cells for c in self.numeric]
        mark = self.decimal or decimal_mark(column.cells, everything, self.lines, self.table.separator)
        self.marks.add(mark)
        values, own = np.empty(len(column.cells)), {}
        for i, cell in enumerate(column.cells):
            if not (parsed := parse(cell, mark)):
                raise self._bad(
                    column, i, f"is not a number with the decimal mark {mark!r}" if cell else "is empty"
                )
            values[i] = parsed[0]
            if parsed[1]:
                own[i] = parsed[1]
        if column.label.unit not in UNITS:
            self._settle_unit(column, values)
        quantity, unit, scale = column.label[:3]
        if INVERTED.search(column.name) and column.label.named and unit != "mag" and np.median(values) > 0:
            column.label = column.label._replace(scale=(scale := -1.0))
        factors = np.full(len(values), UNITS[unit][1] * scale)
        for i, name in own.items():
            fits = name == unit or (name == "mag" and unit in ("re", "im"))
            if not fits and (UNITS[name][0] != quantity or quantity == "magnitude"):
                raise self._bad(column, i, f"is not a {quantity} in {unit}", "check `columns=` or the header")
            factors[i] = UNITS[name][1] * np.sign(scale)
            column.remark = "or the unit in each cell" if name != unit else column.remark
        values = 10 ** (values * factors / 20) if unit == "dB" else values * factors
        if not np.isfinite(values).all():
            raise self._bad(column, int(np.argmin(np.isfinite(values))), f"is not a finite {quantity}")
        if quantity in ("frequency", "magnitude") and values.min() < 0:
            remedy = "if it is not one, or is in dB, say so with `columns=`"
            raise self._bad(column, int(np.argmax(values < 0)), f"is a negative {quantity}", remedy)
        self._values[column] = values
        return values

    def _bad(
        self, column: Column, i: int, fault: str, remedy: str = "repair or delete that line"
    ) -> ValueError:
        cell = quote(column.cells[i]) if column.cells[i] else "the cell"
        return ValueError(f"line {self.lines[i]}, {column}: {cell} {fault}; {remedy}")

    def response(self, trace: list[Column]) -> Array:
        """Combine the columns of `trace`; the result is real if there is no phase."""
        parts = {column.label.quantity: self.values(column) for column in trace}
        if "real part" in parts:
            return parts["real part"] + 1j * parts["imaginary part"]
        return parts["magnitude"] * np.exp(1j * parts["phase"]) if "phase" in parts else parts["magnitude"]

    def describe(self, chosen: list[Column]) -> list[str]:
        """Say which column became what."""
        notes = []
        for column in chosen:
            quantity, unit, scale = column.label[:3]
            words = [quantity + {"re": "", "im": "", "mag": ", linear"}.get(unit, f" in {unit}")]
            words += [f"times {scale:g}"] * (scale != 1) + [column.remark] * bool(column.remark)
            notes.append(f"{column}: {', '.join(words)}")
        unused = [str(column) for column in self.all if column not in chosen and any(column.cells)]
        return notes + [f"not used: {', '.join(unused[:6])}{', ...' * (len(unused) > 6)}"] * bool(unused)
