"""All legal, or all stable, assignments of a market."""

import json
from base64 import b64encode
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from fairseat import _native
from fairseat._errors import OptionError
from fairseat._keys import Key, with_keys
from fairseat._market import Market
from fairseat._options import File, Seed, TieBreak, whole
from fairseat._result import Result

Set: TypeAlias = Literal["legal", "stable"]

SHOWN_ROTATIONS = 40


@dataclass(frozen=True, repr=False)
class Picture:
    """A picture of a lattice, which a notebook shows if it is SVG."""

    text: str
    format: Literal["svg", "dot"]
    _readers: list[tuple[bool, int]] | None = field(default=None, compare=False)

    def write(self, path: File, *, force: bool = False) -> None:
        _native.save(self.text, path, force, self._readers)

    def __repr__(self) -> str:
        return f"<Picture: {len(self.text):,} characters of {self.format}>"

    def _repr_svg_(self) -> str | None:
        return self.text if self.format == "svg" else None


class Lattice:
    """A set of assignments, from `fairseat.lattice`. Each member is a dictionary of schools.

    Iterating gives one member at a time, the students' best first. There can be more than `len`
    could return, so use `count`.
    """

    def __init__(self, market: Market, set: Set, seed: Seed | None, tie_break: TieBreak) -> None:
        market._refuse_process("the lattice", is_written=False)
        self.market: Market = market
        self.set: Set = set
        drawn, seed = market._draw(seed, tie_break)
        self.seed: str | None = seed
        """The lottery's seed; None if the market has no ties."""
        self.tie_break: TieBreak = tie_break
        self._native = drawn.lattice(set)

    def count(self, budget: int | None = None) -> int:
        """The exact number of members. Past the budget, `CountBudgetError` has proven bounds."""
        steps = None if budget is None else whole("budget", budget, most=2**64 - 1)
        return int.from_bytes(self._native.count(steps), "little")

    def __iter__(self) -> Iterator[dict[Key, Key]]:
        return map(self.market._seats, self._native.assignments())

    def __contains__(self, assignment: Mapping[Key, Key]) -> bool:
        pairs = self.market._pairs(assignment)
        return self._native.bounds(pairs, pairs) is not None

    def pairs(self) -> list[tuple[Key, Key]]:
        """The students and schools that some member puts together."""
        students, schools = self.market.students, self.market.schools
        return [(students[student], schools[school]) for student, school in self._native.pairs()]

    def student_optimal(self) -> dict[Key, Key]:
        return self.market._seats(self._native.ends()[0])

    def school_optimal(self) -> dict[Key, Key]:
        return self.market._seats(self._native.ends()[1])

    def _bounds(self, *members: Mapping[Key, Key]) -> list[dict[Key, Key]]:
        bounds = self._native.bounds(*map(self.market._pairs, members))
        if bounds is None:
            raise OptionError(f"both assignments must be {self.set}")
        return list(map(self.market._seats, bounds))

    def join(self, first: Mapping[Key, Key], second: Mapping[Key, Key]) -> dict[Key, Key]:
        """The member that gives each student the better of her schools in two others."""
        return self._bounds(first, second)[0]

    def meet(self, first: Mapping[Key, Key], second: Mapping[Key, Key]) -> dict[Key, Key]:
        """The member that gives each student the worse of them."""
        return self._bounds(first, second)[1]

    def optimize(self, objective: Literal["egalitarian", "min-regret", "weight"]) -> Result:
        """The best member. Of several, it is the one that is best for every student."""
        return Result(self.market, self.seed, self.tie_break, set=self.set, objective=objective)

    def rotations(self) -> list[dict[str, Any]]:
        """Those of `fairseat lattice rotations`, with the market's keys."""
        students, schools = self.market._students, self.market._schools
        sides = {
            "student_moves": {"student": students, "from": schools, "to": schools},
            "school_moves": {"school": schools, "from": students, "to": students},
        }
        return [
            rotation | {moves: with_keys(rotation[moves], own) for moves, own in sides.items()}
            for rotation in json.loads(self._native.rotations())["rotations"]
        ]

    def draw(
        self,
        picture: Literal["poset", "lattice"] = "poset",
        *,
        format: Literal["svg", "dot"] = "svg",
        limit: int | None = None,
    ) -> Picture:
        """The order of the rotations, or the Hasse diagram, in at most `limit` boxes."""
        boxes = None if limit is None else whole("limit", limit)
        text = self._native.draw(picture, format, boxes)
        return Picture(text, format, _native.readers(self.market._native))

    def __reduce__(self) -> tuple[Any, ...]:
        return Lattice, (self.market, self.set, self.seed, self.tie_break)

    def _caption(self) -> str:
        rotations, pairs = self._native.rotation_count(), len(self._native.pairs())
        return f"{self.set} assignments: {rotations:,} rotations, {pairs:,} pairs"

    def __repr__(self) -> str:
        return f"<Lattice of {self._caption()}>"

    def _repr_html_(self) -> str:
        caption = f"<p>The {self._caption()}</p>"
        if self._native.rotation_count() > SHOWN_ROTATIONS:
            return caption
        source = "data:image/svg+xml;base64," + b64encode(self.draw().text.encode()).decode()
        return f'{caption}<img alt="The order of the rotations" src="{source}">'


def lattice(
    market: Market,
    set: Set = "legal",
    *,
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
) -> Lattice:
    """All legal or all stable assignments on one lottery, without listing any."""
    return Lattice(market, set, seed, tie_break)


def legalize(market: Market, *, seed: Seed | None = None, tie_break: TieBreak = "single") -> Market:
    """G_L: the market whose stable assignments are the legal ones of this. It has the same keys."""
    market._refuse_process("legalize", is_written=True)
    return market._with(market._draw(seed, tie_break)[0].legalize())
