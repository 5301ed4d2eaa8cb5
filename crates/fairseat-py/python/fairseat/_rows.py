"""Whose the rows of a frame are: pandas' index, and the students' column of a matrix.

Where no header names the students, the reader takes the one column before the schools'.
"""

import re
from difflib import get_close_matches
from typing import Any

from fairseat import _native
from fairseat._errors import InputError, warn
from fairseat._options import Columns, reading

NAME_THE_INDEX = 'If the index holds the students, name it with rename_axis("student").'
_SETTLE = 'Name the students\' column with columns={"student": HEADER}.'
_OTHER_ROLE = re.compile(
    r"(student|reserve)?(consent|priority|score|lottery|group|weight|rank)"
    r"(s|class|group|level|order|rank|number|no|nr|num)?"
)
_FORMER_INDEX = re.compile(r"|index|unnamed0|indexlevel0")


def _key(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold()))


def has_labels(index: Any) -> bool:
    """Whether an index is more than a count of the rows. A range may well be ids."""
    is_range = type(index).__name__ == "RangeIndex"
    return not (is_range and range(index.start, index.stop, index.step) == range(len(index)))


def with_index(frame: Any, may_be_matrix: bool) -> tuple[Any, list[str]]:
    """A frame of pandas with its index as columns, if that holds data; and their headers."""
    names = [name for name in frame.index.names if name is not None]
    if names and not set(names) & set(frame.columns):
        return frame.reset_index(), [str(name).strip() for name in names]
    if may_be_matrix and frame.index.nlevels == 1 and has_labels(frame.index):
        return frame.reset_index(names="", allow_duplicates=True), [""]
    return frame, []


def order(headers: list[str]) -> list[int]:
    """The columns of a matrix, with those of other roles last, where none passes for students."""
    has_role = [_OTHER_ROLE.fullmatch(_key(header)) is not None for header in headers]
    return sorted(range(len(headers)), key=has_role.__getitem__)


def _names_students(header: str, columns: Columns | None) -> bool:
    """Whether the reader knows this header as the students', wherever it stands."""
    told = (columns or {}).get("student", ())
    given = [told] if isinstance(told, str | int) else told
    if _FORMER_INDEX.fullmatch(_key(header)) or _key(header) in (_key(str(x)) for x in given):
        return True
    tables = [
        ("schools", [("school", ["b"]), ("capacity", [1])]),
        ("applications", [("school", ["b"]), ("rank", [1]), (header, ["a"])]),
    ]
    return _native.from_tables(tables, reading())[0] is not None


def doubt_students(
    table: str,
    header: str,
    columns: Columns | None,
    *,
    index: list[str],
    numbers: list[str] | None,
    other_schools: list[str],
    strict: bool,
) -> None:
    """Refuses or warns of a column that was taken for a matrix's students by its place alone.

    `index` has the headers that the index became, `numbers` the students' names if the column holds
    numbers, and `other_schools` the schools that head no column.
    """
    if header in index or not (index or numbers) or _names_students(header, columns):
        return
    taken = f'{table}: column "{header}" stands where the students do'
    remedy = f"{_SETTLE} {NAME_THE_INDEX}"
    if numbers:
        keys = {_key(school): school for school in other_schools}
        for key in get_close_matches(_key(header), keys, n=1, cutoff=0.75):
            raise InputError(f'{taken}, but may be the school "{keys[key]}". {remedy}')
        if any(float(name) % 1 for name in numbers if re.fullmatch(r"-?\d+\.\d+", name)):
            raise InputError(f"{taken}, but holds fractions, as scores do. {remedy}")
    doubt = f"{taken} and is read as their ids, but its header does not say so. {remedy}"
    if strict:
        raise InputError(doubt)
    warn(doubt)
