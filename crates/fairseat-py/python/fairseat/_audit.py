"""Findings: checks, explanations, comparisons, and the verification of a result folder."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fairseat import _native
from fairseat._errors import OptionError, warn
from fairseat._keys import Key, with_keys
from fairseat._market import Market
from fairseat._options import (
    Columns,
    Consent,
    File,
    Mechanism,
    Seed,
    TieBreak,
    given,
    reading,
    run_options,
    seed_text,
    settings,
    tables,
)
from fairseat._table import Table, Tabular


@dataclass(frozen=True, repr=False)
class _Worded:
    """What the command would print is both its `str` and its `repr`."""

    text: str = field(compare=False)

    def __repr__(self) -> str:
        return self.text.rstrip()


@dataclass(frozen=True, repr=False)
class Check(_Worded):
    """The verdicts of `fairseat check`. `witnesses` shows each "no", under the verdict's name."""

    feasible: bool
    stable: bool
    legal: bool | None
    """None where ties remain and no seed was given."""
    pareto_efficient: bool
    respects_consent: bool
    blocking_pairs: int | None
    """None if it is infeasible, as are the next two."""
    blocking_students: int | None
    blocking_students_without_consent: int | None
    worse_off: int | None
    """Students with a worse school than under deferred acceptance, unless ties remain."""
    only_strict_violations: bool
    witnesses: dict[str, Any]
    complete: bool | None = None
    """Whether all have the seats that a policy's twins and fallback give; None without those."""
    best_stable: bool | None = None
    """Whether no trade keeps it stable by classes of priority; None if that does not apply."""
    _keys: tuple[str, ...] = field(default=(), compare=False)
    """Those of the command's JSON."""

    def __bool__(self) -> bool:
        """Whether the command would exit 0."""
        return self.feasible and self.respects_consent and self.complete is not False

    def to_dict(self) -> dict[str, Any]:
        found = {name: value for name, value in vars(self).items() if name != "text"}
        optional = {"complete", "best_stable"}.difference(found.pop("_keys", ()))
        return {name: value for name, value in found.items() if name not in optional}


@dataclass(frozen=True, repr=False)
class Explanation(_Worded):
    """Why a student has her seat. `text` is the letter of `fairseat explain`."""

    _data: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, with the market's keys."""
        return self._data


@dataclass(frozen=True, repr=False)
class Comparison(_Worded, Tabular):
    """The mechanisms side by side. As a frame it has a row for each."""

    seed: str | None
    _data: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `fairseat compare`."""
        return self._data

    def _columns(self) -> dict[str, list[Any]]:
        rows = self._data["mechanisms"].values()
        columns = {
            "mechanism": list(self._data["mechanisms"]),
            "first_choices": [sum(row["by_rank"][:1]) for row in rows],
            "unassigned": [row["unassigned"] for row in rows],
        }
        for name in ("better_off", "worse_off"):
            columns[name] = [row[name]["students"] for row in rows]
        for name in ("waived", "overridden", "blocking_pairs"):
            columns[name] = [row[name] for row in rows]
        return columns

    def _repr_html_(self) -> str:
        return Table(self._columns(), "Students, against deferred acceptance")._repr_html_()


@dataclass(frozen=True, repr=False)
class Verification(_Worded):
    """What `fairseat verify` found. It is true if the result is intact, and as expected."""

    intact: bool
    record_sha256: str
    _data: dict[str, Any] = field(default_factory=dict, compare=False)

    def __bool__(self) -> bool:
        return bool(self.to_dict().get("verified", self.intact))

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `fairseat verify`. A pickle of the first release has none."""
        return getattr(self, "_data", {})


def findings(market: Market, found: str) -> dict[str, Any]:
    """The command's JSON, with the market's keys in place of names."""
    sides = dict.fromkeys(["student", "displaced"], market._students)
    schools = ["school", "from", "to", "not_listed_by", "moved_behind", "earlier_offer", "declined"]
    sides |= dict.fromkeys(schools, market._schools)
    return dict(with_keys(json.loads(found), sides))


def check(
    market: Market,
    assignment: Mapping[Key, Key] | File,
    *,
    consent: Consent = "listed",
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
    columns: Columns | None = None,
    waive_lottery: bool = False,
) -> Check:
    """Checks any assignment: a dictionary from students to schools, or a file.

    Where ties remain and no seed is given, only strict violations count. `columns` names a file's
    headers, as for `read`. With `waive_lottery`, no lottery number counts as a right.
    """
    if isinstance(assignment, str | os.PathLike):
        pairs, warnings = market._native.read_pairs(assignment, reading(columns=columns))
        warn(*warnings)
    elif columns is not None:
        raise OptionError("columns is only for a file")
    else:
        pairs = market._pairs(assignment)
    if seed is None and tie_break != "single":
        raise OptionError("tie_break needs a seed here")
    how = market._settings("eadam", "rotate-remove", consent, waive_lottery)
    options = run_options(
        market._students, how, None if seed is None else seed_text(seed), tie_break
    )
    text, found = market._native.check(pairs, options)
    data = findings(market, found)
    return Check(text, **data, _keys=tuple(data))


def compare(
    market: Market,
    *,
    consent: Consent = "listed",
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
) -> Comparison:
    """Runs every mechanism on one lottery. One that cannot honour the market is left out."""
    how = settings("eadam", "rotate-remove", consent, market._students)
    drawn, seed = market._draw(seed, tie_break, how)
    text, found = drawn.compare()
    data = json.loads(found)
    warn(*(f"{name} is left out: {reason}" for name, reason in data["refused"].items()))
    return Comparison(text, seed, data)


def digest(
    market: Market,
    mechanism: Mechanism = "eadam",
    *,
    consent: Consent = "listed",
    tie_break: TieBreak = "single",
    waive_lottery: bool = False,
) -> str:
    """One digest of the market's files and these options, to publish before the seed is drawn."""
    how = market._settings(mechanism, "rotate-remove", consent, waive_lottery)
    return market._native.inputs_digest(run_options(market._students, how, None, tie_break))


def verify(
    folder: File,
    *,
    market: File | None = None,
    schools: File | None = None,
    applications: File | None = None,
    students: File | None = None,
    priorities: File | None = None,
    siblings: File | None = None,
    policy: File | None = None,
    after: File | None = None,
    responses: File | None = None,
    expect: str | None = None,
    expect_inputs: str | None = None,
) -> Verification:
    """Repeats the run of a result folder. The keywords say where an input has moved to.

    `expect` is the published digest of the record, and `expect_inputs` the `digest` that was
    published before the seed was drawn.
    """
    files = tables(schools, applications, students, priorities, siblings)
    moved = reading(market, files | given(policy=policy, after=after, responses=responses))
    text, found = _native.verify(folder, moved, expect, expect_inputs)
    data = json.loads(found)
    return Verification(text.rstrip("\n"), data["intact"], data["record_sha256"], data)
