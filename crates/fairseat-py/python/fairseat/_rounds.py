"""Later rounds: responses, late applicants and new seats, without taking an offer back."""

import json
import os
from collections.abc import Mapping
from typing import Any

from fairseat import _frames, _native
from fairseat._errors import InputError, OptionError, warn
from fairseat._keys import Key, Keys
from fairseat._market import Market
from fairseat._options import (
    Algorithm,
    Columns,
    Consent,
    File,
    Late,
    Mechanism,
    Response,
    Seed,
    TieBreak,
    header_pairs,
    reading,
    run_options,
    seed_text,
    settings,
)
from fairseat._result import Result
from fairseat._values import is_blank


def next_round(
    market: Market | File,
    after: Result | File,
    responses: Mapping[Key, Response | None] | File | Any = None,
    *,
    no_response: Response | None = None,
    late: Late | None = None,
    response_columns: Columns | None = None,
    mechanism: Mechanism | None = None,
    consent: Consent | None = None,
    seed: Seed | None = None,
    tie_break: TieBreak | None = None,
    algorithm: Algorithm | None = None,
    waive_lottery: bool | None = None,
) -> Result:
    """The round after a result or a result folder, as `fairseat assign --after` runs it.

    `responses` is a dictionary or Series from students to "wait", "accept", "decline" or
    "withdraw"; or a file or data frame, whose headers `response_columns` may name. Students without
    one wait, unless `no_response` says otherwise. New students need `late`, unless the policy
    orders by that. The mechanism, the consent and the lottery are those of `after`, unless given.

    A `Market` brings its own policy. A path needs a folder as `after`, and is read with the policy
    and the options that are recorded there.
    """
    if not isinstance(after, Result | str | os.PathLike):
        raise OptionError(f"after is a {type(after).__name__}, and no result or folder")
    if not isinstance(market, Market):
        market = _read(market, after)
    earlier, students = _settings_of(after), market._students
    mechanism = mechanism or earlier["mechanism"]
    inherits = mechanism == "eadam"
    if consent is None:
        consent = earlier["consent"] if inherits else "listed"
        if not isinstance(consent, str):
            consent = students.of_numbers(students.present(consent))
    algorithm = algorithm or (earlier["algorithm"] if inherits else "rotate-remove")
    if waive_lottery is None:
        waive_lottery = inherits and earlier.get("waive_lottery", False)
    how = settings(mechanism, algorithm, consent, students, waive_lottery)
    seed = earlier.get("seed") if seed is None else seed_text(seed)
    tie_break = tie_break or earlier["tie_break"]
    more = {
        "no_response": no_response,
        "late": late,
        "response_columns": header_pairs(response_columns),
    }
    native, warnings = _native.in_round(
        market._native,
        after._outcome if isinstance(after, Result) else after,
        _responses(responses, students),
        run_options(students, how, seed, tie_break, **more),
    )
    warn(*warnings)
    return Result(market._with(native), seed, tie_break, settings=how)


def _read(path: File, after: Result | File) -> Market:
    if isinstance(after, Result):
        raise OptionError("after a Result, give a Market: read it with its policy and options")
    native, warnings = _native.read_after(after, reading(path))
    warn(*warnings)
    return Market(native)


def _settings_of(after: Result | File) -> dict[str, Any]:
    if not isinstance(after, Result):
        return dict(json.loads(_native.settings_of(after)))
    # The optimum of a lattice hands on only its lottery.
    how = after._how.get("settings", ("eadam", "rotate-remove", "listed"))
    seed = after.seed or after._given_seed
    return dict(json.loads(run_options(after.market._students, how, seed, after.tie_break)))


def _responses(responses: Any, students: Keys) -> tuple[File | None, Any]:
    """Their file, or their cells."""
    if responses is None or isinstance(responses, str | os.PathLike):
        return responses, None
    if isinstance(responses, Mapping) or getattr(responses, "ndim", None) == 1:
        pairs = [(key, word) for key, word in responses.items() if not is_blank(word)]
        for key, word in pairs:
            if not isinstance(word, str):
                raise InputError(f"the response of {key!r} is a {type(word).__name__}, not a word")
        numbers = students.numbers
        names = [students.names[numbers[key]] if key in numbers else key for key, _ in pairs]
        responses = {"student": names, "response": [word for _, word in pairs]}
    return None, _frames.cells_of("responses", responses)
