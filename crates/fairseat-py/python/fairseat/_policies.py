"""Who gains and who loses by a change of rules."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fairseat import _native
from fairseat._audit import _Worded
from fairseat._errors import OptionError
from fairseat._keys import Key
from fairseat._market import Market
from fairseat._options import Consent, Mechanism, Seed, TieBreak, run_options, settings, whole
from fairseat._result import Report
from fairseat._table import Table, Tabular
from fairseat._values import is_blank, text_of


@dataclass(frozen=True, repr=False)
class PolicyComparison(_Worded, Tabular):
    """As a frame it has a row for all students, and then one for each value of `by`."""

    seed: str | None
    """None if neither policy leaves a tie."""
    _data: dict[str, Any]
    _changes: Table = field(compare=False)
    _report: Report = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `fairseat compare` with two policies."""
        return self._data

    def changes(self) -> Table:
        """The students who gain or lose: the table of `--changes`."""
        return self._changes

    def report(self) -> Report:
        """The page with the chart."""
        return self._report

    def _columns(self) -> dict[str, list[Any]]:
        rows = [self._data["all"], *self._data["by"].values()]
        columns = {"by": [None, *self._data["by"]], "students": [row["students"] for row in rows]}
        for name in ("better_off", "worse_off"):
            columns[name] = [row[name]["mean"] for row in rows]
        for name in ("assigned", "first_choices"):
            for when in ("before", "after"):
                columns[f"{name}_{when}"] = [row[name][when]["mean"] for row in rows]
        return columns

    def _repr_html_(self) -> str:
        return Table(self._columns(), "Students, under two policies")._repr_html_()


def compare_policies(
    before: Market,
    after: Market,
    mechanism: Mechanism = "eadam",
    *,
    by: str | Mapping[Key, Any] | None = None,
    lotteries: int | None = None,
    consent: Consent = "listed",
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
    waive_lottery: bool = False,
) -> PolicyComparison:
    """Runs one market under two policies on the same lottery, or on that many `lotteries`.

    `by` counts students by a column of the files, or by a dictionary or Series from students to
    values.
    """
    how = settings(mechanism, "rotate-remove", consent, before._students, waive_lottery)
    text = (before if before.has_ties else after)._seed(seed)
    count = None if lotteries is None else whole("lotteries", lotteries, least=1)
    (words, found), page, counts, seats = _native.compare_policies(
        (before._native, after._native),
        run_options(before._students, how, text, tie_break),
        count,
        _by(by, before),
    )
    moved = [number for number, own in enumerate(counts) if any(own)]
    columns = {
        "student": before._students.of_numbers(moved),
        "better_off": [counts[number][0] for number in moved],
        "worse_off": [counts[number][1] for number in moved],
    }
    for when, own in zip(("before", "after"), seats or (), strict=False):
        columns[f"school_{when}"] = before._schools.of_numbers(own[number][0] for number in moved)
        columns[f"rank_{when}"] = [own[number][1] for number in moved]
    readers = [_native.readers(market._native) for market in (before, after)]
    limits = [set(own) for own in readers if own is not None]
    report = Report(page, sorted(set.intersection(*limits)) if limits else None)
    return PolicyComparison(words, text, json.loads(found), Table(columns), report)


def _by(by: Any, market: Market) -> tuple[str | None, list[str] | None]:
    """The column's name, and each student's value unless the files are to give it."""
    if by is None or isinstance(by, str):
        return by, None
    if not hasattr(by, "items"):
        raise OptionError("by must be a column's name, or a dictionary from students to values")
    values = [""] * len(market.students)
    for student, value in by.items():
        values[market._students.number(student)] = "" if is_blank(value) else text_of(value)
    name = getattr(by, "name", None)
    return None if name is None else str(name), values
