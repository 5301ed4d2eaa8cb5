"""A market, and the ways to make one."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property
from typing import Any, Literal

from fairseat import _arrays, _frames, _lists, _native
from fairseat._errors import InputError, OptionError, warn
from fairseat._keys import Key, Keys
from fairseat._options import (
    Cells,
    Columns,
    Consent,
    DateOrder,
    File,
    Policy,
    Seed,
    Settings,
    TableName,
    TieBreak,
    Unlisted,
    consenting,
    given,
    reading,
    run_options,
    seed_text,
    settings,
    whole,
)
from fairseat._table import Table
from fairseat._values import is_blank, text_of, unrounded


class Market:
    """Students, schools and their lists, which may have ties. It never changes.

    Make one with `fairseat.read`, `fairseat.generate` or one of the `from_` methods.
    """

    def __init__(
        self,
        native: _native.Market,
        students: Sequence[Key] | None = None,
        schools: Sequence[Key] | None = None,
    ) -> None:
        if not isinstance(native, _native.Market):
            raise TypeError("make a market with fairseat.read or Market.from_dicts")
        self._native = native
        self._own_keys = students, schools

    @classmethod
    def from_dicts(
        cls,
        student_prefs: Mapping[Key, Iterable[Any]],
        school_prefs: Mapping[Key, Iterable[Any]] | None,
        capacities: Mapping[Key, int],
        *,
        consent: Iterable[Key] | Mapping[Key, bool] = (),
        groups: Mapping[Key, str | None] | None = None,
        reserves: Mapping[Key, Mapping[str, int]] | None = None,
        unlisted: Unlisted = "refused",
    ) -> "Market":
        """From lists of keys, best first. A list within a list is a tie, and blanks are skipped.

        In place of a list may stand a dictionary or Series from keys to ranks, the lowest best.
        Results have the same keys. Without `school_prefs`, all applicants tie everywhere.
        `consent` has those who consent, `groups` maps students to groups, and `reserves` maps
        schools to each group's seats. `unlisted` says what becomes of an applicant whom a school's
        list leaves out.
        """
        if not all(hasattr(each, "keys") for each in (student_prefs, capacities)):
            raise InputError("student_prefs and capacities must be dictionaries")
        students = Keys("student", unrounded(student_prefs.keys())).checked()
        schools = Keys("school", unrounded(capacities.keys())).checked()
        if isinstance(numbers := consenting(consent, students), str):
            raise OptionError("a market's consent must be students; give a rule to assign")
        consents = set(numbers)
        group_of = {students.number(key): _group(name) for key, name in _items(groups)}
        reserves_of = {
            schools.number(key): [
                (_group(name) or "", whole(f"a reserve of {key!r}", seats, error=InputError))
                for name, seats in _items(own)
            ]
            for key, own in _items(reserves)
        }
        student_lists = _lists.side([own for _, own in student_prefs.items()], students, schools)
        school_lists = None
        if school_prefs is not None:
            lists = {schools.number(key): own for key, own in _items(school_prefs)}
            in_order = [lists.get(at, ()) for at in range(len(schools.keys))]
            school_lists = _lists.side(in_order, schools, students)
        student_rows = [
            (name, at in consents, group_of.get(at)) for at, name in enumerate(students.names)
        ]
        school_rows = [
            (
                name,
                whole(f"the capacity of {key!r}", seats, error=InputError),
                reserves_of.get(at, []),
            )
            for at, (name, (key, seats)) in enumerate(
                zip(schools.names, capacities.items(), strict=True)
            )
        ]
        native, warnings = _native.from_dicts(
            (student_rows, students.numbers, student_lists),
            (school_rows, schools.numbers, school_lists),
            unlisted,
            _lists.is_padding,
        )
        warn(*warnings)
        return cls(native, students.keys, schools.keys)

    @classmethod
    def from_frames(
        cls,
        *,
        applications: Any,
        schools: Any = None,
        students: Any = None,
        priorities: Any = None,
        siblings: Any = None,
        columns: Columns | None = None,
        cells: Cells | Mapping[TableName, Cells] | None = None,
        unlisted: Unlisted | None = None,
        ignore: str | Iterable[str] = (),
        transpose: TableName | Iterable[TableName] = (),
        capacity: int | None = None,
        dates: DateOrder | None = None,
        strict: bool = False,
        policy: Policy | None = None,
    ) -> "Market":
        """From pandas, polars or Arrow frames, or dictionaries of columns.

        They are read as files are, in any layout, and the other arguments are those of `read`. Ids
        come back as numbers if their columns hold numbers, and otherwise as text.
        """
        frames = given(
            schools=schools,
            students=students,
            applications=applications,
            priorities=priorities,
            siblings=siblings,
        )
        options = reading(
            columns=columns,
            cells=cells,
            unlisted=unlisted,
            ignore=ignore,
            transpose=transpose,
            capacity=capacity,
            dates=dates,
            strict=strict,
            policy=policy,
        )
        return cls(*_frames.read(frames, options, columns, cells, strict=strict))

    @classmethod
    def from_arrays(
        cls,
        preferences: Any,
        priorities: Any,
        capacities: Iterable[int],
        *,
        cells: Literal["score", "rank"],
        students: Iterable[Key] | None = None,
        schools: Iterable[Key] | None = None,
        consent: Iterable[bool] | None = None,
        groups: Iterable[str | None] | None = None,
        reserves: Mapping[str, Iterable[int]] | None = None,
        weights: Any = None,
    ) -> "Market":
        """From NumPy matrices, each with a row for each student and a column for each school.

        With `cells="score"` higher is better in both, and with `"rank"` lower is. NaN in either is
        no pair; 0 is a value like any other. `priorities` may be None, for ties everywhere.

        The keys are 0, 1, 2 and so on, unless `students` and `schools` give others.
        `consent` and `groups` have a value for each student, and `reserves` maps a group to its
        seats at each school.
        """
        if cells not in ("score", "rank"):
            raise OptionError(f'cells is {cells!r}, but must be "score" or "rank"')
        rows, columns = _arrays.shape_of(preferences)
        own = Keys("student", range(rows) if students is None else _listed(students)).checked()
        other = Keys("school", range(columns) if schools is None else _listed(schools)).checked()
        matrices = given(preferences=preferences, priorities=priorities, weights=weights)
        seats = {f"reserve:{text_of(group)}": seats for group, seats in _items(reserves)}
        for name, values in matrices.items():
            _arrays.same_order(name, values, own, other)
        for name, values in given(consent=consent, groups=groups).items():
            _arrays.same_order(name, values, own)
        for name, values in ({"capacities": capacities} | seats).items():
            _arrays.same_order(name, values, other)
        market = cls.from_frames(
            applications=_arrays.applications(matrices, cells, own, other),
            schools={"school": other.names, "capacity": capacities} | seats,
            students=given(student=own.names, consent=consent, group=groups),
        )
        if market._native.sizes()[:2] != (rows, columns):
            raise InputError("some keys are blank, or differ only in the spaces around them")
        return cls(market._native, own.keys, other.keys)

    @cached_property
    def _students(self) -> Keys:
        names = self._native.students()
        return Keys("student", self._own_keys[0] or names, names)

    @cached_property
    def _schools(self) -> Keys:
        names = self._native.schools()
        return Keys("school", self._own_keys[1] or names, names)

    @property
    def students(self) -> tuple[Key, ...]:
        return self._students.keys

    @property
    def schools(self) -> tuple[Key, ...]:
        return self._schools.keys

    @property
    def capacities(self) -> dict[Key, int]:
        return dict(zip(self.schools, self._native.capacities(), strict=True))

    @property
    def reserves(self) -> dict[Key, dict[str, int]]:
        """Each group's seats, at each school that reserves any."""
        each = zip(self.schools, self._native.reserves(), strict=True)
        return {school: dict(seats) for school, seats in each if seats}

    @property
    def consent(self) -> list[Key]:
        """The students whom the market lists as consenting."""
        each = zip(self.students, self._native.details(), strict=True)
        return [student for student, (consents, _) in each if consents]

    @property
    def groups(self) -> dict[Key, str]:
        """The group of each student who has one."""
        each = zip(self.students, self._native.details(), strict=True)
        return {student: group for student, (_, group) in each if group is not None}

    @property
    def has_ties(self) -> bool:
        """Whether it needs a lottery."""
        return self._native.has_ties()

    def describe_unused_columns(self) -> str | None:
        """The line in which `fairseat assign` names the columns that the reading did not use."""
        return self._native.unused_columns()

    @property
    def policy(self) -> str | None:
        """Its policy as the text of a file, without any comments."""
        return self._native.policy()

    def describe_policy(self) -> str | None:
        """Its policy in the sentences of `fairseat validate`, with the same warnings."""
        text, warnings = self._native.policy_words() or (None, [])
        warn(*warnings)
        return text

    def to_dicts(self) -> tuple[dict[Key, list[Any]], dict[Key, list[Any]], dict[Key, int]]:
        """The first three arguments of `from_dicts`, which are also those of `matching`.

        The schools' lists have the order of any policy. Lists cannot hold its other rules.
        """
        self._refuse_process("dictionaries of lists", is_written=True)
        if self._native.exceeds_lists():
            raise OptionError("dictionaries of lists cannot hold the policy's blocks or lottery")

        def side(owners: Keys, others: Keys, lists: list[list[list[int]]]) -> dict[Key, list[Any]]:
            return {
                owner: [others.of_numbers(tie) if tie[1:] else others.keys[tie[0]] for tie in ties]
                for owner, ties in zip(owners.keys, lists, strict=True)
            }

        students, schools, (own, others) = self._students, self._schools, self._native.lists()
        return side(students, schools, own), side(schools, students, others), self.capacities

    def break_ties(self, seed: Seed | None = None, tie_break: TieBreak = "single") -> "Market":
        """The market after a lottery. Its ranks and priorities are positions in the drawn lists."""
        self._refuse_process("a market with its lottery written in", is_written=True)
        return self._with(self._draw(seed, tie_break)[0].to_market())

    def write(
        self,
        path: File,
        *,
        format: Literal["csv", "xlsx", "json", "hr"] | None = None,
        force: bool = False,
    ) -> None:
        """As `fairseat convert`. The format follows the ending, and none is a folder of tables."""
        warn(*self._native.write(path, format, force))

    def _refuse_process(self, what: str, *, is_written: bool) -> None:
        """A guarantee is a part of one solve, but lists cannot hold it."""
        if parts := self._native.process(is_written):
            raise OptionError(f"{what} cannot honour the policy's {parts}")

    def _settings(
        self, mechanism: str, algorithm: str, consent: Consent, waive_lottery: bool
    ) -> Settings:
        how = settings(mechanism, algorithm, consent, self._students, waive_lottery)
        if waive_lottery and not self._native.has_lottery_at_schools():
            warn("waive_lottery has no effect here: no lottery decides anything at a school")
        return how

    def _with(self, native: _native.Market) -> "Market":
        return Market(native, *self._own_keys)

    def _seed(self, seed: Seed | None) -> str | None:
        """The seed of the market's lottery, if it needs one. A bad one is refused either way."""
        text = seed_text(seed) if self.has_ties or seed is not None else None
        return text if self.has_ties else None

    def _draw(
        self, seed: Seed | None, tie_break: str, how: Settings | None = None
    ) -> tuple[_native.StrictMarket, str | None]:
        """The market after the lottery, and its seed if it needed one."""
        text = self._seed(seed)
        options = run_options(self._students, how, text, tie_break)
        return _native.StrictMarket(self._native, options), text

    def _pairs(self, assignment: Mapping[Key, Key]) -> list[tuple[int, int]]:
        """Also takes the blanks of pandas for no school."""
        students, schools = self._students, self._schools
        rows = [
            (students.number(student), school) for student, school in _items(unrounded(assignment))
        ]
        return [
            (student, schools.number(school)) for student, school in rows if not is_blank(school)
        ]

    def _seats(self, numbers: Iterable[int | None]) -> dict[Key, Key]:
        return dict(zip(self.students, self._schools.of_numbers(numbers), strict=True))

    def __getstate__(self) -> dict[str, Any]:
        return {"market": self._native.to_bytes(), "keys": self._own_keys}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native, self._own_keys = _native.Market.from_bytes(state["market"]), state["keys"]

    def _size(self) -> str:
        students, schools, applications = self._native.sizes()
        seats = sum(self._native.capacities())
        return (
            f"{students:,} students, {schools:,} schools, {seats:,} seats, "
            f"{applications:,} applications{', with ties' if self.has_ties else ''}"
        )

    def __repr__(self) -> str:
        return f"<Market: {self._size()}>"

    def _repr_html_(self) -> str:
        columns = {"school": list(self.schools), "capacity": self._native.capacities()}
        return Table(columns, f"A market of {self._size()}")._repr_html_()


def _items(mapping: Any) -> Iterable[tuple[Any, Any]]:
    if not (mapping is None or hasattr(mapping, "items")):
        hint = "; use its to_dict()" if hasattr(mapping, "to_dict") else ""
        raise InputError(f"a {type(mapping).__name__} stands where a dictionary is needed{hint}")
    if hasattr(mapping, "iloc") and mapping.ndim == 1:
        unrounded(mapping.index)
    return () if mapping is None else list(mapping.items())


def _listed(keys: Any) -> list[Key]:
    if isinstance(keys, str | Set):
        raise InputError(f"a {type(keys).__name__} stands where a list of keys is needed")
    keys = keys.to_pylist() if hasattr(unrounded(keys), "to_pylist") else keys
    listed = list(keys.tolist() if hasattr(keys, "tolist") else keys)
    if (key := next((key for key in listed if isinstance(key, bytes)), None)) is not None:
        warn(f'the key {key!r} is named "{key!r}" in the lottery and in files; decode such keys')
    return listed


def _group(name: Any) -> str | None:
    return None if is_blank(name) else text_of(name)
