"""NumPy matrices as a table of pairs. Nothing here loops over rows."""

from typing import Any

from fairseat._errors import InputError, warn
from fairseat._keys import Keys
from fairseat._values import DOUBLE_LIMIT, SINGLE_LIMIT, float_limit, is_float


def same_order(name: str, values: Any, *sides: Keys) -> None:
    """Arrays are read by position. This refuses one of pandas whose labels say otherwise."""
    for labels, side in zip(getattr(values, "axes", ()), sides, strict=False):
        own = list(labels)
        names = list(map(str, own))
        if names == side.names:
            continue
        if own != list(range(len(own))):
            raise InputError(
                f"the labels of {name} are not the {side.noun}s in their order; give them as "
                f"{side.noun}s=, or use to_numpy() to go by position"
            )
        if set(names) == set(side.names):
            warn(
                f"{name} is read by position, but its labels are the {side.noun}s in another "
                "order; reorder it, or use to_numpy() to go by position"
            )


def _widened(series: Any) -> Any:
    """Numbers of pandas as floats of 64 bits, without digits that they did not have."""
    import numpy

    if float_limit(series) == SINGLE_LIMIT:
        return series.to_numpy(dtype="f4", na_value=numpy.nan).astype(str).astype(float)
    return series.to_numpy(dtype=float, na_value=numpy.nan)


def _floats(values: Any) -> Any:
    """Floats of 32 bits stay so, to be written with their own digits. A blank becomes NaN."""
    import numpy

    if hasattr(values, "iloc") and values.ndim == 2:
        kinds = set(values.dtypes)
        is_plain = len(kinds) == 1 and all(isinstance(kind, numpy.dtype) for kind in kinds)
        if kinds and not is_plain and all(kind.kind in "iuf" for kind in kinds):
            return numpy.column_stack([_widened(series) for _, series in values.items()])
    given = numpy.ma.asarray(values)
    if given.dtype.kind in "Mm":
        is_blank = numpy.isnat(given.data) | numpy.ma.getmaskarray(given)
        counts = numpy.where(is_blank, 0, given.data.astype("i8"))
        if (abs(counts) >= DOUBLE_LIMIT).any():
            # A float cannot tell all of these apart, so each becomes its place among them.
            counts = numpy.unique(counts, return_inverse=True)[1].reshape(counts.shape)
        return numpy.where(is_blank, numpy.nan, counts)
    kind = numpy.float32 if given.dtype == numpy.float32 else float
    return numpy.ma.filled(numpy.ma.asarray(given, dtype=kind), numpy.nan)


def _matrix(name: str, values: Any, shape: tuple[int, int] | None = None) -> Any:
    import numpy

    try:
        matrix = _floats(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is no matrix of numbers: {error}") from None
    if matrix.ndim != 2 or shape not in (None, matrix.shape):
        rows = "a row for each student and a column for each school"
        raise InputError(f"{name} has the shape {matrix.shape}, but needs {rows}")
    if (is_large := abs(matrix) >= DOUBLE_LIMIT).any():
        exact = values.astype(object) if hasattr(values, "iloc") else values
        if not all(map(is_float, numpy.asarray(exact, dtype=object)[is_large])):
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
