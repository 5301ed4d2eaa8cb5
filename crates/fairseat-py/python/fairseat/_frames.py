"""A market from data frames, and the keys that their ids come back as."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from fairseat import _columns, _native, _rows
from fairseat._columns import Column, Flaw
from fairseat._errors import Diagnostic, InputError, warn
from fairseat._keys import Key, Keys
from fairseat._options import Cells, Columns, Reading, TableName
from fairseat._table import printable
from fairseat._values import FLAWS, text_of

_LISTS = ("wide", "transposed")
_IDS = ("student", "school", "group", "sibling")


@dataclass
class _Frame:
    name: str
    cells: Any = None
    """As the native module takes them."""
    index: list[str] = field(default_factory=list)
    """The headers that pandas' index became."""
    has_unnamed_index: bool = False
    flaws: dict[str, Flaw] = field(default_factory=dict)
    holds: dict[str, str] = field(default_factory=dict)
    """For each header: "text", "number" or "decimal"."""

    def problem(self, header: str) -> tuple[Any, ...]:
        """The fields of a diagnostic about a column's flaw."""
        row, flaw, value = self.flaws[header]
        message, remedy = FLAWS[flaw]
        place = f"{self.name}, line {row + 2}" + (f", column {header}" if header else "")
        text = printable(f'{place}: "{value[:80]}" {message}') + f"\n  help: {remedy}"
        return text, message, remedy, Path(self.name), None, row + 2, header or None, value


def _frame(name: str, given: Any, may_be_matrix: bool) -> _Frame:
    """Takes a frame of pandas, a dictionary of columns, or anything with Arrow's interface."""
    frame, columns = _Frame(name), list[tuple[str, Column]]()
    if (pandas := sys.modules.get("pandas")) and isinstance(given, pandas.DataFrame):
        frame.has_unnamed_index = given.index.names == [None]
        given, frame.index = _rows.with_index(given, may_be_matrix)
        columns = [(text_of(header), _columns.column(header, own)) for header, own in given.items()]
    elif (polars := sys.modules.get("polars")) and isinstance(given, polars.DataFrame):
        columns = [(series.name, _columns.of_polars(series)) for series in given.get_columns()]
    elif (arrow := sys.modules.get("pyarrow")) and isinstance(
        given, arrow.Table | arrow.RecordBatch | arrow.RecordBatchReader
    ):
        frame.cells = given = arrow.table(given)
        if may_be_matrix:
            frame.cells = given.select(_rows.order(given.column_names))
        return frame
    elif hasattr(given, "__arrow_c_stream__"):
        frame.cells = given
        return frame
    elif isinstance(given, Mapping):
        columns = [(text_of(header), _columns.column(header, own)) for header, own in given.items()]
    else:
        raise InputError(f"{name} is a {type(given).__name__}, and no data frame")
    if may_be_matrix:
        columns = [columns[at] for at in _rows.order([header for header, _ in columns])]
    frame.cells = [(header, column.cells) for header, column in columns]
    frame.flaws = {header.strip(): column.flaw for header, column in columns if column.flaw}
    return frame


def cells_of(name: str, given: Any) -> Any:
    """A frame that is no part of a market, as the native module takes it."""
    return _frame(name, given, may_be_matrix=False).cells


def read(
    given: dict[str, Any],
    options: Reading,
    columns: Columns | None,
    cells: Cells | Mapping[TableName, Cells] | None,
    *,
    strict: bool,
) -> tuple[_native.Market, list[Key] | None, list[Key] | None]:
    """The market, and the keys of its students and of its schools where those are not text."""
    lists: tuple[TableName, ...] = ("applications", "priorities")
    kind_of = cells if isinstance(cells, Mapping) else dict.fromkeys(lists, cells)
    matrices = [name for name in lists if kind_of.get(name) in ("score", "rank")]
    frames = {name: _frame(name, frame, name in matrices) for name, frame in given.items()}
    native, found, notes = _native.from_tables(
        [(name, frame.cells) for name, frame in frames.items()], options
    )
    for name, header, holds, flaw in notes:
        frames[name].holds.setdefault(header, holds)
        if flaw is not None:
            frames[name].flaws.setdefault(header, flaw)
    if native is None:
        raise InputError(_explained(found, frames))
    if problems := list(_flaws_in_use(native, frames)):
        raise InputError(problems[:20])

    kinds: dict[str, set[str]] = {"student": set(), "school": set()}
    for name, layout, roles, _ in native.tables():
        frame = frames[name]
        for role, header in roles if layout != "transposed" else ():
            if role in kinds:
                kinds[role].add(frame.holds.get(header, "text"))
            if role == "student" and layout == "matrix":
                _rows.doubt_students(
                    name,
                    header,
                    columns,
                    index=frame.index,
                    strict=strict,
                    numbers=None if frame.holds.get(header) == "text" else native.students(),
                    other_schools=[each for each in native.schools() if each not in frame.holds],
                )
    students = _keys("student", native.students(), kinds["student"])
    schools = _keys("school", native.schools(), kinds["school"])
    warn(*found)
    return native, students, schools


def _flaws_in_use(native: _native.Market, frames: dict[str, _Frame]) -> Iterator[tuple[Any, ...]]:
    """A large float is a flaw only in an id, and nothing is one in a column that is ignored."""
    for name, layout, roles, ignored in native.tables():
        frame, role_of = frames[name], {header: role for role, header in roles}
        role_of |= {part.strip(): role for role, header in roles for part in header.split("+")}
        for header, (_, flaw, _) in frame.flaws.items():
            role = role_of.get(header)
            if role is None and (header in ignored or not header):
                continue
            if flaw != "rounded" or role in _IDS or (role is None and layout in _LISTS):
                yield frame.problem(header)


def _explained(found: list[tuple[Any, ...]], frames: dict[str, _Frame]) -> list[tuple[Any, ...]]:
    """The reader's problems, after the flaws that may have caused them."""
    problems = [Diagnostic._of(each) for each in found]
    headers = {each.column for each in problems}
    causes = [
        frame.problem(header)
        for frame in frames.values()
        for header, (_, _, value) in frame.flaws.items()
        if header in headers or any(f'"{value}"' in each.text for each in problems)
    ]
    for fields, problem in zip(found, problems, strict=True):
        frame = frames.get(str(problem.path))
        if frame and frame.has_unnamed_index and problem.line == 1 and "student" in problem.message:
            more = " " + _rows.NAME_THE_INDEX
            causes.append(
                (problem.text + more, problem.message, problem.remedy + more, *fields[3:])
            )
        else:
            causes.append(fields)
    return causes[:20]


def _keys(noun: str, names: list[str], kinds: set[str]) -> list[Key] | None:
    """The numbers that the names stand for, if all of their columns hold numbers."""
    if "text" in kinds or not kinds:
        return None

    def number(name: str) -> Key:
        if name.lstrip("-").isdigit():
            return int(name)
        if "decimal" not in kinds:
            return float(name)
        exact = Decimal(name)
        return int(exact) if exact == int(exact) else exact

    keys: list[Key]
    try:
        keys = list(map(int, names))
    except ValueError:
        keys = list(map(number, names))
    if len(set(keys)) < len(keys):
        numbers = Keys(noun, keys, names).numbers
        at = next(at for at, key in enumerate(keys) if numbers[key] != at)
        raise InputError(
            f"the {noun}s {names[at]} and {names[numbers[keys[at]]]} are one number; "
            "give all of their columns one type"
        )
    return keys
