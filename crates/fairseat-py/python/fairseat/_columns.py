"""A column of any library, as the native module takes it."""

import operator
import re
import sys
from array import array
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from fairseat._errors import InputError
from fairseat._values import (
    BYTES,
    DOUBLE_LIMIT,
    SINGLE_LIMIT,
    float_limit,
    has_address,
    is_blank,
    is_float,
    is_rounded,
)

Flaw: TypeAlias = tuple[int, str, str]
"""A cell's row from 0, a key of `FLAWS`, and the cell's text."""

_PLAIN = {str, int, float, bool, type(None)}
# Python's own values would widen these floats, and drop these times' nanoseconds.
_BEST_AS_ARROW = re.compile(r"(dictionary<values=)?(halffloat|float|double|timestamp|datetime)")
# polars gives these to Arrow as pointers, or in forms of its own.
_NOT_FOR_ARROW = ("Object", "Null", "Int128", "UInt128")


class Column(NamedTuple):
    cells: Any
    """A list of plain values, an array's kind and bytes, or an Arrow stream."""
    flaw: Flaw | None = None
    """The first that only Python can see. It matters only if the column is read."""


def column(header: Any, cells: Any) -> Column:
    if isinstance(cells, Mapping | Set | str | bytes) or not isinstance(cells, Iterable):
        raise InputError(f"{header} is a {type(cells).__name__}, but must be a list of values")
    if (dimensions := getattr(cells, "ndim", 1)) != 1:
        raise InputError(f"{header} has {dimensions} dimensions, but must have one")
    if (pandas := sys.modules.get("pandas")) and isinstance(
        cells, pandas.Series | pandas.Index | pandas.api.extensions.ExtensionArray
    ):
        flat = cells.to_flat_index() if isinstance(cells, pandas.MultiIndex) else cells
        series = pandas.Series(flat)
        # Text that is in Arrow already need not become an object for each cell.
        if _is_arrow_text(pandas, series):
            return Column(series.array.__arrow_array__())
        cells = _out_of_pandas(pandas, series)
    if (numpy := sys.modules.get("numpy")) and isinstance(cells, numpy.ndarray):
        return _of_numpy(numpy, cells)
    if (arrow := sys.modules.get("pyarrow")) and isinstance(cells, arrow.Array):
        cells = arrow.chunked_array([cells])
    kind = str(getattr(cells, "dtype", getattr(cells, "type", ""))).lower()
    if hasattr(cells, "__arrow_c_stream__") and _BEST_AS_ARROW.match(kind):
        return Column(cells)
    return _of_objects(cells.to_pylist() if hasattr(cells, "to_pylist") else list(cells))


def of_polars(series: Any) -> Column:
    """A column of a polars frame."""
    if any(name in str(series.dtype) for name in _NOT_FOR_ARROW) and not _is_enum(series):
        return _of_objects(series.to_list())
    return Column(series)


def _is_arrow_text(pandas: Any, series: Any) -> bool:
    """A column of blanks alone is no text, whatever its type."""
    kind = series.dtype
    is_text = isinstance(kind, pandas.StringDtype) and kind.storage == "pyarrow"
    return bool(is_text and series.count())


def _is_enum(series: Any) -> bool:
    return type(series.dtype).__name__ in ("Enum", "Categorical")


def _out_of_pandas(pandas: Any, series: Any) -> Any:
    """Its values in NumPy, in Arrow or in a list. A blank does not turn integers into floats."""
    import numpy

    kind = series.dtype
    if isinstance(kind, pandas.CategoricalDtype):
        inner = _out_of_pandas(pandas, pandas.Series(kind.categories))
        # The code of a blank is -1.
        values = [*(inner.to_pylist() if hasattr(inner, "to_pylist") else inner), None]
        return [values[code] for code in series.cat.codes.tolist()]
    if isinstance(kind, getattr(pandas, "ArrowDtype", ())):
        return series.array.__arrow_array__()
    if isinstance(kind, numpy.dtype) and kind.kind in "iuf":
        return series.to_numpy()
    if kind.kind == "f" and float_limit(series) < DOUBLE_LIMIT:
        return series.to_numpy(dtype=kind.type, na_value=numpy.nan)
    return series.to_numpy(dtype=object, na_value=None).tolist()


def _of_numpy(numpy: Any, values: Any) -> Column:
    kind, size = values.dtype.kind, values.dtype.itemsize
    if not numpy.ma.isMaskedArray(values):
        if kind == "i" or (kind == "u" and size < 8):
            return Column(("i8", values.astype("i8").tobytes()))
        if kind == "f" and size > 2:
            code = "f4" if size == 4 else "f8"
            return Column((code, values.astype(code).tobytes()))
    return _of_objects(list(values) if kind in "fMm" else values.tolist())


def _of_objects(values: list[Any]) -> Column:
    if set(map(type, values)) <= _PLAIN:
        return Column(values)
    cells, first = [], None
    for row, value in enumerate(values):
        cell, flaw = (value, None) if type(value) in _PLAIN else _plain(value)
        cells.append(cell)
        if flaw and not first:
            first = row, flaw, f"{cell:.0f}" if flaw == "rounded" else cell
    return Column(cells, first)


def _plain(value: Any, limit: int = DOUBLE_LIMIT) -> tuple[Any, str | None]:
    """The value as None, text or a number, and any flaw."""
    if hasattr(value, "as_py"):
        return _plain(value.as_py(), float_limit(value))
    if is_blank(value):
        return None, None
    if is_float(value):
        is_single = limit == SINGLE_LIMIT or type(value).__name__ == "float32"
        number = _shortest(float(value)) if is_single else float(value)
        return number, "rounded" if is_rounded(value, limit) else None
    if isinstance(value, BYTES):
        try:
            return bytes(value).decode(), None
        except UnicodeDecodeError:
            return bytes(value).hex(), "bytes"
    if type(value).__name__ == "datetime64":
        return _iso(value), None
    if hasattr(value, "__index__") and not type(value).__name__.startswith("bool"):
        with suppress(TypeError):
            return operator.index(value), None
    return str(value), "address" if has_address(value) else None


def _shortest(single: float) -> float:
    """The float with the fewest digits that is the same in 32 bits."""
    shorter = (float(f"{single:.{digits}g}") for digits in range(1, 10))
    return next(each for each in shorter if array("f", [each])[0] == single)


def _iso(moment: Any) -> str:
    """A date, or a time to the second or as much finer as it needs."""
    if moment.dtype.name.endswith(("[Y]", "[M]", "[W]", "[D]")):
        return str(moment.astype("M8[D]"))
    exact = (moment.astype(unit) for unit in ("M8[s]", "M8[us]"))
    return str(next((each for each in exact if each == moment), moment))
