"""Exceptions and warnings. All of them pickle, so they can come back from another process."""

import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning about a market, as the command gives it.

    For a data frame, `path` is the table's name, and `line` counts the header as 1.
    """

    text: str
    """All of it, safe for a terminal."""
    message: str = ""
    """What is wrong. Where there is a value, this continues a sentence that starts with it."""
    remedy: str = ""
    path: Path | None = None
    sheet: str | None = None
    line: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        return self.text

    @classmethod
    def _of(cls, found: "str | tuple[Any, ...]") -> "Diagnostic":
        return cls(found, found) if isinstance(found, str) else cls(*found)


class FairseatError(Exception):
    """The base of every exception that fairseat raises."""


class InputError(FairseatError, ValueError):
    """A market, an assignment or a record is bad. `diagnostics` has up to 20 problems."""

    def __init__(self, problems: "str | Iterable[tuple[Any, ...]]") -> None:
        super().__init__(problems)
        each = [problems] if isinstance(problems, str) else problems
        self.diagnostics: list[Diagnostic] = [Diagnostic._of(problem) for problem in each]

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class OptionError(FairseatError, ValueError):
    """An argument is out of range, or cannot be honoured on this market."""


class WriteError(FairseatError, OSError):
    """Something is in the way of a file or folder, or writing it failed."""


class CountBudgetError(FairseatError):
    """A count ran out of budget. The true count is proven to be from `at_least` to `at_most`."""

    def __init__(self, message: str, at_least: bytes, at_most: bytes) -> None:
        super().__init__(message, at_least, at_most)
        self.at_least: int = int.from_bytes(at_least, "little")
        self.at_most: int = int.from_bytes(at_most, "little")

    def __str__(self) -> str:
        return str(self.args[0])


class FairseatWarning(UserWarning):
    """Something that is allowed, but is more often a slip. `diagnostic` says what and where."""

    def __init__(self, found: "str | tuple[Any, ...]") -> None:
        super().__init__(found)
        self.diagnostic: Diagnostic = Diagnostic._of(found)

    def __str__(self) -> str:
        return str(self.diagnostic)


def warn(*found: "str | tuple[Any, ...]") -> None:
    """Gives warnings that point to the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for each in found:
        warnings.warn(FairseatWarning(each), stacklevel=level)
