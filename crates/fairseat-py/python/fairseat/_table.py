"""Results as tables: for pandas, polars or Arrow, none of which is needed, and for a notebook."""

from abc import ABC, abstractmethod
from html import escape
from typing import Any

SHOWN_ROWS = 12


def printable(value: Any) -> str:
    """Text in which a terminal obeys nothing."""
    if value is None:
        return ""
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if text.isprintable() else repr(text)[1:-1]


def _kind(cells: list[Any]) -> type | None:
    """The one type that holds every cell exactly, blanks aside, or else None."""
    present = [cell for cell in cells if cell is not None]
    kinds = set(map(type, present))
    if kinds <= {str} or kinds == {bool}:
        return next(iter(kinds), str)
    if all(hasattr(kind, "__index__") for kind in kinds):
        return int if -(2**63) <= min(present) <= max(present) < 2**63 else None
    if all(isinstance(cell, float | int) and float(cell) == cell for cell in present):
        return float
    return None


def _uniform(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """For frames whose columns have one type each. Keys that fit none become their names."""

    def cast(cells: list[Any]) -> list[Any]:
        kind = _kind(cells) or str
        if set(map(type, cells)) <= {kind, type(None)}:
            return cells
        return [None if cell is None else kind(cell) for cell in cells]

    return {header: cast(cells) for header, cells in columns.items()}


class Tabular(ABC):
    """Something that can be given as a data frame."""

    @abstractmethod
    def _columns(self) -> dict[str, list[Any]]: ...

    def to_pandas(self) -> Any:
        """As a `pandas.DataFrame`. Whole numbers stay whole, also beside blanks."""
        import numpy
        import pandas

        types: dict[type | None, str] = {float: "float64", bool: "boolean", str: "string"}

        def series(cells: list[Any]) -> Any:
            if (kind := _kind(cells)) is not int:
                return pandas.Series(cells, dtype=types.get(kind, object))
            # pandas would look at each cell's type again.
            values = numpy.array([cell or 0 for cell in cells], "int64")
            blanks = numpy.array([cell is None for cell in cells], "bool")
            return pandas.Series(pandas.arrays.IntegerArray(values, blanks))

        return pandas.DataFrame({header: series(own) for header, own in self._columns().items()})

    def to_polars(self) -> Any:
        """As a `polars.DataFrame`."""
        import polars

        return polars.DataFrame(_uniform(self._columns()))

    def to_arrow(self) -> Any:
        """As a `pyarrow.Table`."""
        import pyarrow

        return pyarrow.table(_uniform(self._columns()))


class Table(Tabular):
    """Columns of equal length, with the headers of the command's file. A blank is None."""

    def __init__(self, columns: dict[str, list[Any]], caption: str = "") -> None:
        self._cells = columns
        self._caption = caption

    def _columns(self) -> dict[str, list[Any]]:
        return self._cells

    def to_dict(self) -> dict[str, list[Any]]:
        """A list for each header."""
        return {header: list(cells) for header, cells in self._cells.items()}

    def to_records(self) -> list[dict[str, Any]]:
        """A dictionary for each row."""
        rows = zip(*self._cells.values(), strict=True)
        return [dict(zip(self._cells, row, strict=True)) for row in rows]

    def __len__(self) -> int:
        return len(next(iter(self._cells.values()), []))

    def _shown(self) -> tuple[list[list[str]], str]:
        """The header and the first rows, and a line about the rest."""
        columns = [[header, *cells[:SHOWN_ROWS]] for header, cells in self._cells.items()]
        rows = [[printable(cell) for cell in row] for row in zip(*columns, strict=True)]
        return rows, f"and {len(self) - SHOWN_ROWS:,} more" if len(self) > SHOWN_ROWS else ""

    def __repr__(self) -> str:
        rows, rest = self._shown()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join(filter(None, [self._caption, *lines, rest]))

    def _repr_html_(self) -> str:
        (header, *rows), rest = self._shown()

        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(line("td", row) for row in rows)
        table = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
        # Notebooks would typeset what stands between two dollar signs.
        start = '<div class="tex2jax_ignore mathjax_ignore">'
        tag = "pre" if "\n" in self._caption else "p"
        return f"{start}<{tag}>{escape(self._caption)}</{tag}>{table}<p>{rest}</p></div>"
