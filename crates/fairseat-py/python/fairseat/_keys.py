"""The caller's own keys for students and schools. The engine knows each by a name and a number."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, TypeAlias

from fairseat._errors import InputError, warn
from fairseat._values import flawed, has_address, is_blank, is_rounded, text_of

Key: TypeAlias = Any
"""Anything that can be a key of a dictionary. Its name, and so its lottery draw, is `str(key)`."""


class Keys:
    """One side of a market, in the market's order."""

    def __init__(self, noun: str, keys: Iterable[Key], names: list[str] | None = None) -> None:
        self.noun = noun
        self.keys = tuple(keys)
        self.names = list(map(str, self.keys)) if names is None else names

    @cached_property
    def numbers(self) -> dict[Key, int]:
        return dict(zip(self.keys, range(len(self.keys)), strict=True))

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    def checked(self) -> "Keys":
        """Refuses keys that a name could not tell apart, and blanks, which stand for no school."""
        if not set(map(type, self.keys)) <= {int, str}:
            for key in filter(is_blank, self.keys):
                raise InputError(f"{key!r} cannot be a {self.noun}")
            for key in filter(is_rounded, self.keys):
                raise InputError(flawed(f"the {self.noun} {key!r}", "rounded"))
            if (key := next(filter(has_address, self.keys), None)) is not None:
                what = f"the lottery is drawn from names, and that of the {self.noun} {key}"
                warn(flawed(what, "address"))
        if len(self.numbers) == len(self._by_name) == len(self.keys):
            return self
        for number, (key, name) in enumerate(zip(self.keys, self.names, strict=True)):
            if (other := max(self._by_name[name], self.numbers[key])) != number:
                raise InputError(f"the {self.noun}s {key!r} and {self.keys[other]!r} look alike")
        return self

    def number(self, key: Key) -> int:
        """Takes the key or its name, so that 7 finds the student "7" of a file."""
        try:
            number = self.numbers.get(key)
        except TypeError:
            number = None
        if number is not None and is_rounded(key) and type(self.keys[number]) is not float:
            raise InputError(flawed(f"the {self.noun} {key!r}", "rounded"))
        number = self._by_name.get(str(key)) if number is None else number
        if number is None and isinstance(key, bytes):
            number = self._by_name.get(text_of(key))
        if number is None:
            raise InputError(f"{key!r} is not among the market's {self.noun}s")
        return number

    def of_name(self, name: str | None) -> Key:
        """One who is no longer in the market has only her name."""
        return self.keys[self._by_name[name]] if name in self._by_name else name

    def present(self, names: Iterable[str]) -> list[int]:
        """The numbers of those who are in the market."""
        return [self._by_name[name] for name in names if name in self._by_name]

    def of_numbers(self, numbers: Iterable[int | None]) -> list[Key]:
        keys = self.keys
        return [None if number is None else keys[number] for number in numbers]


def with_keys(found: Any, sides: dict[str, Keys], side: Keys | None = None) -> Any:
    """JSON with keys in place of names. `sides` says whose names the members of each label hold."""
    if isinstance(found, dict):
        return {label: with_keys(part, sides, sides.get(label)) for label, part in found.items()}
    if isinstance(found, list):
        return [with_keys(part, sides, side) for part in found]
    return side.of_name(found) if side is not None and isinstance(found, str) else found
