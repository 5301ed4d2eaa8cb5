"""Markets from files, and from the generators."""

from collections.abc import Iterable, Mapping
from typing import Literal

from fairseat import _native
from fairseat._errors import OptionError, warn
from fairseat._market import Market
from fairseat._options import (
    Cells,
    Columns,
    DateOrder,
    File,
    Policy,
    Seed,
    TableName,
    Unlisted,
    given,
    reading,
    seed_text,
    tables,
    whole,
)


def read(
    market: File | None = None,
    *,
    schools: File | None = None,
    applications: File | None = None,
    students: File | None = None,
    priorities: File | None = None,
    siblings: File | None = None,
    columns: Columns | None = None,
    cells: Cells | Mapping[TableName, Cells] | None = None,
    unlisted: Unlisted | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    ignore: str | Iterable[str] = (),
    transpose: TableName | Iterable[TableName] = (),
    capacity: int | None = None,
    dates: DateOrder | None = None,
    strict: bool = False,
    policy: Policy | None = None,
) -> Market:
    """Reads a folder, a workbook, JSON or hospitals/residents text, with the command's options.

    `columns` maps a role to its header, as in `{"student": "RUT"}`. `cells` speaks of all tables,
    or maps each to its own, as in `{"priorities": "score"}`. The keys are text.

    `policy` takes the place of any policy.toml in the folder. It is a path, the text of such a
    file, or a dictionary with its keys. `siblings` takes the place of the links that it names.
    """
    files = tables(schools, applications, students, priorities, siblings)
    native, warnings = _native.read(
        reading(
            market,
            files,
            columns,
            cells=cells,
            unlisted=unlisted,
            encoding=encoding,
            decimal=decimal,
            ignore=ignore,
            transpose=transpose,
            capacity=capacity,
            dates=dates,
            strict=strict,
            policy=policy,
        )
    )
    warn(*warnings)
    return Market(native)


def generate(
    kind: Literal["complete", "city", "latin"],
    *,
    seed: Seed | None = None,
    students: int | None = None,
    schools: int | None = None,
    list_length: int | None = None,
    consent_rate: float | None = None,
    seats_per_student: float | None = None,
    popularity: float | None = None,
    priority_classes: int | None = None,
    groups: int | None = None,
    group_rate: float | None = None,
    reserved_share: float | None = None,
    masked: bool = False,
) -> Market:
    """The market that `fairseat generate` writes. A Latin one takes `students` and `masked`."""
    counts = {
        "students": students,
        "schools": schools,
        "list_length": list_length,
        "priority_classes": priority_classes,
        "groups": groups,
    }
    shares = {
        "consent_rate": consent_rate,
        "seats_per_student": seats_per_student,
        "popularity": popularity,
        "group_rate": group_rate,
        "reserved_share": reserved_share,
    }
    shape = counts | shares | {name: whole(name, count) for name, count in given(**counts).items()}
    if kind == "latin":
        if set(given(seed=seed, **shape)) != {"students"}:
            raise OptionError("a latin market needs students, and takes only masked beside it")
        return Market(_native.latin(whole("students", students), masked))
    if masked or kind not in ("complete", "city"):
        raise OptionError('kind must be "complete", "city" or "latin"; only the last can be masked')
    return Market(_native.generate(kind, seed_text(seed), shape))
