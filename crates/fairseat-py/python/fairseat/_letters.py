"""A letter for every family."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from fairseat._errors import warn
from fairseat._options import File, texts
from fairseat._result import Result, read_result
from fairseat._table import Table


def letters(
    result: Result | File,
    *,
    language: str | None = None,
    language_column: str | None = None,
    name_column: str | None = None,
    address_columns: str | Iterable[str] = (),
    wording: File | Iterable[File] = (),
) -> Table:
    """The table of `fairseat letters`, for a result or a result folder.

    The columns are those of the students' file, so they need a market from `fairseat.read`.
    `wording` has files that change sentences or add a language.
    """
    result = result if isinstance(result, Result) else read_result(result)
    columns = language_column, name_column, address_columns
    data = result._columns()
    for header, cells in _write(result, None, language, columns, wording)[1]:
        data.setdefault(header, cells)
    return Table(data)


def write_letters(
    result: Result | File,
    folder: File,
    *,
    language: str | None = None,
    language_column: str | None = None,
    name_column: str | None = None,
    address_columns: str | Iterable[str] = (),
    wording: File | Iterable[File] = (),
) -> list[Path]:
    """Writes the same letters to a new folder, as `fairseat letters --out`, and gives the files."""
    result = result if isinstance(result, Result) else read_result(result)
    columns = language_column, name_column, address_columns
    return _write(result, folder, language, columns, wording)[0]


def _write(
    result: Result,
    folder: File | None,
    language: str | None,
    columns: tuple[str | None, str | None, str | Iterable[str]],
    wording: File | Iterable[File],
) -> tuple[list[Path], list[tuple[str, list[str]]]]:
    options = {"language": language, "language_column": columns[0], "name_column": columns[1]}
    files = [wording] if isinstance(wording, str | os.PathLike) else list(wording)
    text = json.dumps(options | {"address_columns": texts(columns[2])})
    written, table, warnings = result._outcome.letters(text, files, folder)
    warn(*warnings)
    return written, table
