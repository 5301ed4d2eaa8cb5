"""An assignment, with all that explains it."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import Any

from fairseat import _native
from fairseat._audit import Check, Explanation, check, findings
from fairseat._errors import OptionError, warn
from fairseat._keys import Key
from fairseat._market import Market
from fairseat._options import (
    Algorithm,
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
    waives_lottery,
)
from fairseat._table import Table, Tabular


@dataclass(frozen=True, repr=False)
class Report:
    """The page for a board, which a notebook shows."""

    html: str
    _readers: list[tuple[bool, int]] | None = field(default=None, compare=False)

    def write(self, path: File, *, force: bool = False) -> None:
        _native.save(self.html, path, force, self._readers)

    def __repr__(self) -> str:
        return f"<Report: {len(self.html):,} characters of HTML>"

    def _repr_html_(self) -> str:
        frame = 'sandbox="allow-scripts" style="width:100%;height:48rem;border:0"'
        return f'<iframe {frame} title="Report" srcdoc="{escape(self.html)}"></iframe>'


class Result(Tabular):
    """Who goes where, from `fairseat.assign`, `fairseat.next_round` or `Lattice.optimize`.

    As a frame it has the columns `student`, `school` and `rank`; and `placed_by` under a guarantee,
    a fallback, stages or twins. A pickle holds the market and the settings, and the result is
    computed again from those. That of a later round cannot be pickled.
    """

    def __init__(self, market: Market, seed: Seed | None, tie_break: TieBreak, **how: Any) -> None:
        """`how` has the `settings` of a mechanism, or the `set` and `objective` of a lattice.

        With the settings may come their `stored` outcome, which is then not computed again.
        """
        given_market = market._native.as_read()
        self.market: Market = market if given_market is None else market._with(given_market)
        self._in_round = None if given_market is None else market
        self._given_seed = None if seed is None else seed_text(seed)
        self.seed: str | None = market._seed(seed)
        """The lottery's seed; None if the market has no ties."""
        self.tie_break: TieBreak = tie_break
        self._outcome: _native.Outcome
        self._value: str | None = None
        if "stored" in how:
            self._outcome = how.pop("stored")
        elif "settings" in how:
            options = run_options(market._students, how["settings"], self.seed, tie_break)
            self._outcome = _native.assign(market._native, options)
        else:
            drawn = market._draw(self.seed, tie_break)[0]
            self._outcome, self._value = drawn.lattice(how["set"]).optimize(how["objective"])
        self._how = how

    @property
    def mechanism(self) -> Mechanism | None:
        """None for the optimum of a lattice."""
        mechanism: Mechanism | None = self._how.get("settings", [None])[0]
        return mechanism

    @property
    def objective_value(self) -> float | None:
        """For the optimum of a lattice. It is an exact int where it is whole."""
        if self._value is None:
            return None
        return int(self._value) if self._value.lstrip("-").isdigit() else float(self._value)

    def to_dict(self) -> dict[Key, Key]:
        """Each student's school, or None."""
        return self.market._seats(self._outcome.seats())

    def by_school(self) -> dict[Key, list[Key]]:
        """Each school's students, in the market's order."""
        schools: dict[Key, list[Key]] = {school: [] for school in self.market.schools}
        for student, school in self.to_dict().items():
            if school is not None:
                schools[school].append(student)
        return schools

    def blocks(self) -> dict[Key, str | None]:
        """Each student's block: one of the policy's, "open" or "reserve:GROUP"; or None."""
        return dict(zip(self.market.students, self._outcome.blocks(), strict=True))

    def placed_by(self) -> dict[Key, str | None]:
        """How each student got her seat: "list", "guarantee", "twin" or "fallback"; or None."""
        return dict(zip(self.market.students, self._outcome.placements(), strict=True))

    def _columns(self) -> dict[str, list[Any]]:
        has_process = self.market._native.process(True) is not None
        return {
            "student": list(self.market.students),
            "school": self.market._schools.of_numbers(self._outcome.seats()),
            "rank": self._outcome.ranks(),
        } | ({"placed_by": self._outcome.placements()} if has_process else {})

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The figures of the command's summary, against deferred acceptance on the same lottery."""
        summary = self._outcome.summary()
        labels = ("students", "assigned", "reserved", "reserved_filled")
        groups = {name: dict(zip(labels, rest, strict=True)) for name, *rest in summary["groups"]}
        keys = ("name", "seats", "admitted")
        blocks = [dict(zip(keys, line, strict=True)) for line in summary.pop("blocks")]
        if "over_capacity" in summary:
            over = summary["over_capacity"]
            summary["over_capacity"] = {self.market.schools[at]: seats for at, seats in over}
        return summary | {"groups": groups} | ({"blocks": blocks} if blocks else {})

    def _table(self, name: str) -> Table:
        sides = {"student": self.market._students, "school": self.market._schools}
        sides |= dict.fromkeys(["from", "to", "freed_school"], sides["school"])
        sides["freed_by"] = sides["student"]
        return Table(
            {
                header: list(map(sides[header].of_name, cells)) if header in sides else cells
                for header, cells in self._outcome.table(name)
            }
        )

    def cutoffs(self) -> Table:
        """The table of cutoffs.csv. Under EADAM the last admitted is no true cutoff."""
        return self._table("cutoffs")

    def waitlists(self) -> Table:
        """The table of waitlists.csv."""
        return self._table("waitlists")

    def lottery(self) -> Table:
        """The table of lottery.csv."""
        return self._table("lottery")

    def changes(self) -> Table:
        """The table of changes.csv: who has another school than in the round before."""
        return self._table("changes")

    def market_changes(self) -> Table:
        """The table of market_changes.csv: how the market differs from that round's."""
        return self._table("market_changes")

    def rounds(self) -> Table:
        """The table of rounds.csv: the figures of each round so far."""
        return self._table("rounds")

    def explain(self, student: Key) -> Explanation:
        """Why she has this seat and no better one. For many students, `explanations` is faster."""
        return next(iter(self.explanations([student]).values()))

    def explanations(self, students: Iterable[Key] | None = None) -> dict[Key, Explanation]:
        """Those of these students, or of all."""
        if isinstance(students, str):
            raise OptionError("students must be a list; for one student, use explain")
        side = self.market._students
        numbers = list(map(side.number, side.keys if students is None else students))
        return {
            side.keys[number]: Explanation(text, findings(self.market, found))
            for number, (text, found) in zip(numbers, self._outcome.explain(numbers), strict=True)
        }

    def check(self) -> Check:
        """`fairseat.check`, on this result's lottery and with the consent that it was given."""
        how = self._how.get("settings", ("eadam", "rotate-remove", "listed"))
        who, waives = how[2], waives_lottery(how)
        consent = who if isinstance(who, str) else self.market._students.of_numbers(who)
        seats, seed, tie_break = self.to_dict(), self.seed or "", self.tie_break
        market = self._in_round or self.market
        return check(
            market, seats, consent=consent, seed=seed, tie_break=tie_break, waive_lottery=waives
        )

    def report(self) -> Report:
        return Report(self._outcome.report(), _native.readers(self.market._native))

    def write(self, folder: File, *, force: bool = False, keep_inputs: bool = False) -> str:
        """Writes the folder of `assign --out`, and gives the SHA-256 digest of its record.

        The record names the inputs, so the market must come straight from `fairseat.read`. A
        later round also needs the one before as a folder, and its responses as a file.
        """
        return self._outcome.write(folder, force, keep_inputs)

    def write_workbook(self, path: File, *, force: bool = False) -> None:
        """Writes its tables as one `.xlsx` workbook, in which ids such as 007 stay text."""
        self._outcome.write_workbook(path, force)

    def __getstate__(self) -> dict[str, Any]:
        if self._in_round is not None:
            raise OptionError("the result of a later round cannot be pickled; use its write")
        return {"market": self.market, "seed": self.seed, "tie_break": self.tie_break} | self._how

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "settings" in state:
            # All algorithms give one answer, and this one gives it fast.
            state = state | {
                "settings": (state["settings"][0], "rotate-remove", *state["settings"][2:])
            }
        Result.__init__(self, **state)

    @cached_property
    def _text(self) -> str:
        return self._outcome.text()

    def __repr__(self) -> str:
        """The summary that the command prints."""
        return self._text

    def _repr_html_(self) -> str:
        return Table(self._columns(), self._text)._repr_html_()


def assign(
    market: Market,
    mechanism: Mechanism = "eadam",
    *,
    consent: Consent = "listed",
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
    algorithm: Algorithm = "rotate-remove",
    waive_lottery: bool = False,
) -> Result:
    """Runs a mechanism, as `fairseat assign` does.

    `consent` is "listed" (the market's own), "all", "none", the students who consent, or a
    dictionary of answers. If there are ties and no `seed`, one is drawn, with a warning.

    With `waive_lottery`, a lottery number breaks ties but is no right, which brings gains without
    consent.
    """
    how = market._settings(mechanism, algorithm, consent, waive_lottery)
    return Result(market, seed, tie_break, settings=how)


def read_result(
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
) -> Result:
    """The result that a folder holds. The keywords say where an input has moved to.

    It repeats the stored run, and refuses if an input or the assignment has changed since.
    """
    files = tables(schools, applications, students, priorities, siblings)
    moved = reading(market, files | given(policy=policy, after=after, responses=responses))
    (native, warnings), outcome, stored = _native.read_result(folder, moved)
    warn(*warnings)
    read, options = Market(native), json.loads(stored)
    rules = options["mechanism"], options["algorithm"], options["consent"]
    how = settings(*rules, read._students, options.get("waive_lottery", False))
    return Result(read, options.get("seed"), options["tie_break"], settings=how, stored=outcome)


def explain(
    market: Market | File,
    student: Key,
    mechanism: Mechanism = "eadam",
    *,
    consent: Consent = "listed",
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
    waive_lottery: bool = False,
) -> Explanation:
    """Short for `assign(...).explain(student)`. A market with ties needs the assignment's seed.

    Given a result folder in place of the market, it explains the stored run, and takes no options.
    """
    if not isinstance(market, Market):
        defaults = mechanism == "eadam" and seed is None and tie_break == "single"
        if waive_lottery or not (defaults and isinstance(consent, str) and consent == "listed"):
            raise OptionError("a result is explained with its own mechanism, lottery and consent")
        return read_result(market).explain(student)
    if market.has_ties and seed is None:
        raise OptionError("the market has ties, so give the seed of the assignment")
    result = assign(
        market,
        mechanism,
        consent=consent,
        seed=seed,
        tie_break=tie_break,
        waive_lottery=waive_lottery,
    )
    return result.explain(student)
