"""Many lotteries: on this machine's cores, or in chunks on any executor."""

import sys
from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from uuid import uuid4

from fairseat import _native
from fairseat._errors import OptionError, warn
from fairseat._keys import Key
from fairseat._market import Market
from fairseat._options import (
    MOST,
    Consent,
    Mechanism,
    Seed,
    Settings,
    TieBreak,
    run_options,
    seed_text,
    whole,
)
from fairseat._table import Table, Tabular

# A worker builds the market for each chunk, which costs about as much as ten draws.
LEAST_CHUNK = 50
MOST_CHUNKS = 64

Study = tuple[Settings, str, str, float | None]
"""The settings, the seed, the tie-break and the rate of consent, as pickles hold them."""
Arguments = tuple[str, float | None]
"""What the native study takes beside the market."""


def _arguments(market: Market, study: Study) -> Arguments:
    """The study as the engine takes it."""
    return run_options(market._students, *study[:3]), study[3]


@dataclass(frozen=True)
class Estimate:
    """A mean over the draws. With one draw, the rest is None."""

    mean: float
    deviation: float | None
    """The sample standard deviation."""
    interval: tuple[float, float] | None
    """The 95% confidence interval for the mean."""


class Simulation(Tabular):
    """What some draws gave. As a frame it has the columns `student`, `school` and `probability`."""

    def __init__(self, market: Market, study: Study, native: _native.Simulation) -> None:
        self.market: Market = market
        self._study = study
        self._native = native

    @property
    def seed(self) -> str:
        """Draw k had the seed `f"{seed}/{k}"`."""
        return self._study[1]

    @property
    def draws(self) -> list[range]:
        return [range(first, last + 1) for first, last in self._native.draws()]

    @property
    def lotteries(self) -> int:
        return sum(map(len, self.draws))

    @property
    def summary(self) -> dict[str, Estimate]:
        """Students per draw: `assigned`, `first_choices`, `better_off` and more."""
        return {
            name: Estimate(mean, spread, None if margin is None else (mean - margin, mean + margin))
            for name, mean, spread, margin in self._native.estimates()
        }

    def _columns(self) -> dict[str, list[Any]]:
        students, schools, probabilities = self._native.odds()
        return {
            "student": self.market._students.of_numbers(students),
            "school": self.market._schools.of_numbers(schools),
            "probability": probabilities,
        }

    def to_dict(self) -> dict[Key, dict[Key, float]]:
        """Each student's chance of each school that she ever got, and of None."""
        odds: dict[Key, dict[Key, float]] = {student: {} for student in self.market.students}
        for student, school, probability in zip(*self._columns().values(), strict=True):
            odds[student][school] = probability
        return odds

    def merge(self, other: "Simulation") -> "Simulation":
        """Both sets of draws, exactly as if they had run together. They may share none."""
        return Simulation(self.market, self._study, self._native.merged(other._native))

    def __getstate__(self) -> dict[str, Any]:
        return {"market": self.market, "study": self._study, "draws": self._native.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.market, self._study = state["market"], state["study"]
        self._native = _native.Study(
            self.market._native, *_arguments(self.market, self._study)
        ).load(state["draws"])

    def __repr__(self) -> str:
        better_off = self.summary["better_off"].mean
        return (
            f"<Simulation of {self._study[0][0]}: {self.lotteries:,} draws; "
            f"on average {better_off:,.1f} students better off than under da>"
        )

    def _repr_html_(self) -> str:
        summary = self.summary
        intervals = [each.interval or (None, None) for each in summary.values()]
        columns: dict[str, list[Any]] = {
            "measure": list(summary),
            "mean": [each.mean for each in summary.values()],
            "95% from": [low for low, _ in intervals],
            "to": [high for _, high in intervals],
        }
        return Table(columns, f"{self._study[0][0]}, over {self.lotteries:,} draws")._repr_html_()


def _run_chunk(
    market: bytes, study: Arguments, draws: tuple[int, int], threads: int, call: str
) -> bytes:
    """What a worker runs. Only plain values come and go.

    Dask makes one task of all calls with equal arguments, and cancels it for all of them. `call`
    differs for each `simulate`, so that none gets the cancelled tasks of another.
    """
    native = _native.Study(_native.Market.from_bytes(market), *study)
    return native.run(draws, threads, None).to_bytes()


def _sent_once(executor: Executor, market: bytes, call: str) -> Any:
    """What stands for the market in each chunk's arguments.

    Dask copies a task's arguments when it is submitted, so the caller would hold a market for each
    chunk. It gets a task that gives the market, which it can repeat if a worker dies. Its executor
    has no public way to its client. The standard executors copy arguments only as they need them.
    """
    dask, client = sys.modules.get("distributed"), getattr(executor, "_client", None)
    if dask is None or not isinstance(client, dask.Client):
        return market
    return client.submit(bytes, market, key=f"market-{call}", **getattr(executor, "_kwargs", {}))


def simulate(
    market: Market,
    lotteries: int,
    mechanism: Mechanism = "eadam",
    *,
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
    consent: Consent = "listed",
    consent_rate: float | None = None,
    first: int = 1,
    executor: Executor | None = None,
    chunks: int | None = None,
    threads: int | None = None,
    progress: Callable[[int], object] | None = None,
    waive_lottery: bool = False,
) -> Simulation:
    """Runs `lotteries` draws from number `first`. Draw k is `assign(seed=f"{seed}/{k}")`.

    `consent_rate` draws consent anew each time. `progress` is called now and then with the number
    of draws that are done.

    An `executor` gets the draws in `chunks`, by default up to 64. The result is the same.
    `threads` is the most that a process uses: by default one a core, or one for each chunk.
    """
    first = whole("first", first, least=1)
    count = whole("lotteries", lotteries, least=1, most=MOST + 1 - first)
    threads = None if threads is None else whole("threads", threads, least=1, most=1024)
    if chunks is not None and executor is None:
        raise OptionError("chunks needs an executor")
    how = market._settings(mechanism, "rotate-remove", consent, waive_lottery)
    study: Study = how, seed_text(seed), tie_break, consent_rate
    arguments = _arguments(market, study)
    native = _native.Study(market._native, *arguments)
    if not market.has_ties and consent_rate is None:
        warn("the market has no ties, so every draw gives the same assignment")
    if executor is None:
        return Simulation(market, study, native.run((first, first + count - 1), threads, progress))

    usual = min(MOST_CHUNKS, max(1, count // LEAST_CHUNK))
    parts = usual if chunks is None else min(count, whole("chunks", chunks, least=1))
    starts = [first + count * part // parts for part in range(parts + 1)]
    call, pending = uuid4().hex, set()
    stored = _sent_once(executor, market._native.to_bytes(), call)
    merged: _native.Simulation | None = None
    try:
        for start, end in pairwise(starts):
            draws = (start, end - 1)
            pending.add(executor.submit(_run_chunk, stored, arguments, draws, threads or 1, call))
        for future in as_completed(pending):
            pending.remove(future)
            part = native.load(future.result())
            merged = part if merged is None else merged.merged(part)
            if progress is not None:
                progress(Simulation(market, study, merged).lotteries)
    finally:
        for future in pending:
            future.cancel()
    assert merged is not None
    return Simulation(market, study, merged)
