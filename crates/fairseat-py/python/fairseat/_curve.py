"""What a campaign for consent would bring."""

import csv
from dataclasses import dataclass, field
from typing import Any

from fairseat import _native
from fairseat._market import Market
from fairseat._options import Seed, TieBreak, run_options, seed_text, whole
from fairseat._result import Report
from fairseat._table import Table, Tabular


@dataclass(frozen=True, repr=False)
class ConsentCurve(Tabular):
    """As a frame it is the table of `fairseat simulate --consent-curve`."""

    seed: str
    _data: dict[str, list[Any]]
    _report: Report = field(compare=False)

    def to_dict(self) -> dict[str, list[Any]]:
        """A list for each header."""
        return Table(self._data).to_dict()

    def report(self) -> Report:
        """The page with the chart."""
        return self._report

    def _columns(self) -> dict[str, list[Any]]:
        return self._data

    def __repr__(self) -> str:
        return repr(Table(self._data))

    def _repr_html_(self) -> str:
        return Table(self._data, "Students, at each rate of consent")._repr_html_()


def consent_curve(
    market: Market,
    lotteries: int,
    *,
    seed: Seed | None = None,
    tie_break: TieBreak = "single",
    threads: int | None = None,
) -> ConsentCurve:
    """The gain at each rate of consent from 0 to 1, with the lottery waived and without.

    Each row has the means of `simulate` at its rate, to two decimals.
    """
    count, text = whole("lotteries", lotteries, least=1), seed_text(seed)
    threads = None if threads is None else whole("threads", threads, least=1, most=1024)
    options = run_options(market._students, None, text, tie_break)
    table, page = _native.Study(market._native, options, None).curve(count, threads)
    columns = zip(*csv.reader(table.splitlines()), strict=True)
    data = {header: list(map(_value, cells)) for header, *cells in columns}
    return ConsentCurve(text, data, Report(page, _native.readers(market._native)))


def _value(cell: str) -> bool | float | None:
    if cell in ("yes", "no"):
        return cell == "yes"
    return float(cell) if cell else None
