"""The arguments that several functions share, checked and put as the native module takes them."""

import json
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

from fairseat import _native
from fairseat._errors import FairseatError, InputError, OptionError, warn
from fairseat._keys import Key, Keys
from fairseat._values import unrounded

Mechanism: TypeAlias = Literal["eadam", "da", "da-school", "legal", "legal-school", "ttc", "boston"]
Algorithm: TypeAlias = Literal["rotate-remove", "simplified", "kesten"]
TieBreak: TypeAlias = Literal["single", "multiple"]
Cells: TypeAlias = Literal["score", "rank", "school"]
TableName: TypeAlias = Literal["schools", "students", "applications", "priorities", "siblings"]
DateOrder: TypeAlias = Literal["day-first", "month-first"]
Response: TypeAlias = Literal["wait", "accept", "decline", "withdraw"]
Late: TypeAlias = Literal["last", "equal"]
Unlisted: TypeAlias = Literal["refused", "last"]
Consent: TypeAlias = Literal["listed", "all", "none"] | Iterable[Key] | Mapping[Key, bool]
Columns: TypeAlias = Mapping[str, str | Iterable[str]]
Seed: TypeAlias = str | int
File: TypeAlias = str | os.PathLike[str]
Policy: TypeAlias = File | Mapping[str, Any]
"""The path of a policy, its text, or a dictionary with its keys."""
Settings: TypeAlias = tuple[str, str, str | list[int]] | tuple[str, str, str | list[int], bool]
"""A mechanism, an algorithm, who consents and any waiver of the lottery, as pickles hold them."""
Reading: TypeAlias = tuple[File | None, dict[str, File], str]

MOST = 2**32 - 1


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def tables(*files: File | None) -> dict[str, File]:
    """Takes the schools, the applications, the students, the priorities and the siblings."""
    names = ("schools", "applications", "students", "priorities", "siblings")
    return given(**dict(zip(names, files, strict=True)))


def reading(
    market: File | None = None,
    files: dict[str, File] | None = None,
    columns: Columns | None = None,
    *,
    cells: Cells | Mapping[TableName, Cells] | None = None,
    ignore: str | Iterable[str] = (),
    transpose: str | Iterable[str] = (),
    capacity: int | None = None,
    policy: Policy | None = None,
    **others: str | bool | None,
) -> Reading:
    """The inputs, and how to read them. The engine knows the `others` by their names."""
    options = {
        "columns": header_pairs(columns),
        "ignore": texts(ignore),
        "transpose": texts(transpose),
        "capacity": None if capacity is None else whole("capacity", capacity),
    }
    kinds = {"table_cells": dict(cells)} if isinstance(cells, Mapping) else {"cells": cells}
    path, text = _policy(policy)
    files = (files or {}) | given(policy=path)
    return market, files, json.dumps(others | options | kinds | given(policy_text=text))


def _policy(policy: Policy | None) -> tuple[File | None, str | None]:
    """Its path or its text. One line is text only if it has an equals sign, and names no file."""
    if isinstance(policy, Mapping):
        return None, _native.policy_text(json.dumps(_plain(policy, 0)))
    if isinstance(policy, str):
        is_line = "=" in policy and not (policy.endswith(".toml") or os.path.exists(policy))
        return (None, policy) if is_line or "\n" in policy or not policy.strip() else (policy, None)
    if not (policy is None or isinstance(policy, os.PathLike)):
        raise OptionError(f"policy is a {type(policy).__name__}, and no path, text or dictionary")
    return policy, None


def _plain(value: Any, depth: int) -> Any:
    """A part of a policy, as JSON takes it. A key with the value None is left out."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping) and depth < 9:
        return {str(key): _plain(own, depth + 1) for key, own in value.items() if own is not None}
    if isinstance(value, list | tuple) and depth < 9:
        return [_plain(own, depth + 1) for own in value]
    if not isinstance(value, str | int | float):
        raise InputError(f"the policy has a {type(value).__name__}, which no policy file can")
    return value


def run_options(
    students: Keys,
    how: Settings | None = None,
    seed: str | None = None,
    tie_break: str = "single",
    **others: Any,
) -> str:
    """The description of a run, as the engine takes it."""
    options: dict[str, Any] = {"seed": seed, "tie_break": tie_break} | given(**others)
    if how is not None:
        mechanism, algorithm, who = how[0], how[1], how[2]
        consent = who if isinstance(who, str) else [students.names[number] for number in who]
        options |= {"mechanism": mechanism, "algorithm": algorithm, "consent": consent}
        options["waive_lottery"] = waives_lottery(how)
    return json.dumps(options)


def texts(one_or_more: str | Iterable[str]) -> list[str]:
    return list(map(str, [one_or_more] if isinstance(one_or_more, str | int) else one_or_more))


def header_pairs(columns: Columns | None) -> list[tuple[str, str]]:
    return [(role, header) for role, own in (columns or {}).items() for header in texts(own)]


def whole(
    what: str,
    value: Any,
    least: int = 0,
    most: int = MOST,
    error: type[FairseatError] = OptionError,
) -> int:
    """Also takes a float such as 3.0, as data frames hold whole numbers."""
    is_whole = hasattr(value, "__index__") or (isinstance(value, float) and value.is_integer())
    if _is_answer(value) or not (is_whole and least <= value <= most):
        raise error(f"{what} is {value!r}, but must be a whole number from {least} to {most}")
    return int(value)


def seed_text(seed: Seed | None) -> str:
    """The seed that was given, or else a new one, which the caller hears of."""
    if seed is None:
        drawn = _native.random_seed()
        warn(f"no seed was given, so one was drawn; to repeat this, give seed={drawn!r}")
        return drawn
    if isinstance(seed, bool) or not (isinstance(seed, str) or hasattr(seed, "__index__")):
        raise OptionError(f"seed is {seed!r}, but must be text or a whole number")
    return seed if isinstance(seed, str) else str(operator.index(seed))


def _is_answer(value: Any) -> bool:
    return type(value).__name__ in ("bool", "bool_")


def consenting(consent: Consent, students: Keys) -> str | list[int]:
    """A rule's name, or the numbers of those who consent. No doubtful value counts as a yes."""
    if isinstance(consent, str):
        return consent
    if (items := getattr(consent, "items", None)) is not None:
        # A series of 0 and 1 could as well hold students.
        is_plain = isinstance(consent, Mapping)
        unrounded(getattr(consent, "index", None))
        for key, answer in items():
            is_bit = is_plain and hasattr(answer, "__index__") and answer in (0, 1)
            if not (_is_answer(answer) or is_bit):
                raise OptionError(f"the consent of {key!r} is {answer!r}, not True or False")
        answers = [(students.number(key), answer) for key, answer in items()]
        return [number for number, answer in answers if answer]
    keys = (
        list(unrounded(consent))
        if isinstance(consent, Iterable) and not isinstance(consent, bytes)
        else [True]
    )
    if any(map(_is_answer, keys)):
        raise OptionError('consent must be "listed", "all", "none", students, or a dict of answers')
    return [students.number(key) for key in keys]


def waives_lottery(how: Settings) -> bool:
    return len(how) > 3 and how[3]


def settings(
    mechanism: str, algorithm: str, consent: Consent, students: Keys, waive_lottery: bool = False
) -> Settings:
    if not _is_answer(waive_lottery):
        raise OptionError(f"waive_lottery is {waive_lottery!r}, but must be True or False")
    who = consenting(consent, students)
    if mechanism != "eadam" and (who in ("all", "none") or isinstance(who, list)):
        warn('consent has no effect here: only mechanism="eadam" asks for it')
        who = "listed"
    return (mechanism, algorithm, who, True) if waive_lottery else (mechanism, algorithm, who)
