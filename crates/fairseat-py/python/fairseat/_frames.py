"""Data frames and matrices as the native module's tables. Nothing here loops over rows."""

import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any

from fairseat._errors import InputError
from fairseat._keys import Keys


def _array(values: Any) -> Any:
    """A NumPy array as a column: as bytes if it holds numbers, and otherwise as a list."""
    kind = values.dtype.kind
    if kind == "i" or (kind == "u" and values.dtype.itemsize < 8):
        return "i8", values.astype("i8").tobytes()
    return ("f8", values.astype("f8").tobytes()) if kind == "f" else values.tolist()


def _column(header: Any, cells: Any) -> Any:
    if isinstance(cells, Mapping | Set | str | bytes) or not isinstance(cells, Iterable):
        raise InputError(f"{header} is a {type(cells).__name__}, but must be a list of values")
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(getattr(cells, "dtype", None), numpy.dtype):
        column: Any = cells
        if column.ndim != 1:
            raise InputError(f"{header} has {column.ndim} dimensions, but must have one")
        if numpy.ma.isMaskedArray(column):
            return column.tolist()
        if column.dtype.kind in "iuf":
            return _array(numpy.asarray(column))
    if hasattr(cells, "notna") and hasattr(cells, "to_numpy"):
        return cells.to_numpy(dtype=object, na_value=None).tolist()
    return cells.to_pylist() if hasattr(cells, "to_pylist") else list(cells)


def same_order(name: str, values: Any, *sides: Keys) -> None:
    """Arrays are read by position. This refuses one of pandas whose labels say otherwise."""
    for labels, side in zip(getattr(values, "axes", ()), sides, strict=False):
        own = list(labels)
        if own != list(range(len(own))) and list(map(str, own)) != side.names:
            raise InputError(
                f"the labels of {name} are not the {side.noun}s in their order; give them as "
                f"{side.noun}s=, or use to_numpy() to go by position"
            )


def table(name: str, frame: Any, is_matrix: bool) -> Any:
    """Takes a frame of pandas, a dictionary of columns, or anything with Arrow's interface."""
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(frame, pandas.DataFrame):
        # An index holds data if it has a name, or if it labels the rows of a matrix.
        names = [name for name in frame.index.names if name is not None]
        if names and not set(names) & set(frame.columns):
            frame = frame.reset_index()
        elif is_matrix and not isinstance(frame.index, pandas.RangeIndex):
            frame = frame.reset_index(names="", allow_duplicates=True)
    elif hasattr(frame, "__arrow_c_stream__"):
        return frame
    elif not isinstance(frame, Mapping):
        raise InputError(f"{name} is a {type(frame).__name__}, and no data frame")
    return [(str(header), _column(header, cells)) for header, cells in frame.items()]


def _matrix(name: str, values: Any, shape: tuple[int, int] | None = None) -> Any:
    import numpy

    try:
        matrix = numpy.ma.filled(numpy.ma.asarray(values, dtype=float), numpy.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is no matrix of numbers: {error}") from None
    if matrix.ndim != 2 or shape not in (None, matrix.shape):
        rows = "a row for each student and a column for each school"
        raise InputError(f"{name} has the shape {matrix.shape}, but needs {rows}")
    exact = numpy.ma.asarray(values)
    if exact.dtype.kind in "iuO" and (abs(matrix) >= 2**53).any():
        raise InputError(f"{name} has whole numbers too large for a float; use from_frames")
    return matrix


def shape_of(preferences: Any) -> tuple[int, int]:
    rows, columns = _matrix("preferences", preferences).shape
    return rows, columns


def applications(
    matrices: dict[str, Any], cells: str, students: Keys, schools: Keys
) -> dict[str, Any]:
    """The table of the pairs that both the `preferences` and any `priorities` list."""
    import numpy

    shape = len(students.keys), len(schools.keys)
    matrices = {name: _matrix(name, values, shape) for name, values in matrices.items()}
    ranks = matrices["preferences"]
    is_pair = ~numpy.isnan(ranks) & ~numpy.isnan(matrices.get("priorities", ranks))
    if cells == "score":
        # The highest score has rank 1, the next highest rank 2, and so on.
        order = numpy.argsort(-ranks, axis=1)
        falling = numpy.take_along_axis(ranks, order, axis=1)
        is_new = numpy.ones(shape, dtype=bool)
        is_new[:, 1:] = falling[:, 1:] != falling[:, :-1]
        ranks = numpy.empty(shape, dtype=int)
        numpy.put_along_axis(ranks, order, is_new.cumsum(axis=1), axis=1)
    rows, columns = numpy.nonzero(is_pair)
    pairs = {
        "student": numpy.array(students.names, dtype=object)[rows],
        "school": numpy.array(schools.names, dtype=object)[columns],
        "rank": ranks[is_pair],
    }
    headers = {"priorities": "score" if cells == "score" else "priority", "weights": "weight"}
    return pairs | {headers[name]: matrices[name][is_pair] for name in headers if name in matrices}
