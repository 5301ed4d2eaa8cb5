"""Single values of any library: which are blank, and which cannot stand for an id."""

import re
from typing import Any

from fairseat._errors import InputError

FLAWS = {
    "rounded": (
        "is too large for its kind of float, so the id may have lost digits",
        "Load the ids again from their source, as text or as integers that allow blanks.",
    ),
    "bytes": ("stands for bytes that are not UTF-8", "Decode them, or turn them into text."),
    "extension": ("stands for bytes of an unknown extension type", "Turn them into text."),
    "address": (
        "has a place in memory, which differs from run to run",
        "Give an id in place of the object, or give its class a __str__.",
    ),
}
"""For each flaw: how a sentence that starts with the value goes on, and the remedy."""

BYTES = bytes, bytearray, memoryview
DOUBLE_LIMIT = 2**53
"""From here on, two whole numbers round to one float of 64 bits."""
SINGLE_LIMIT = 2**24
_LIMITS = {"float16": 2**11, "float32": SINGLE_LIMIT, "longdouble": DOUBLE_LIMIT}
_ADDRESS = re.compile(r"<.* at 0x[0-9a-fA-F]+[>;]")


def is_blank(value: Any) -> bool:
    """None, any NaN, or a blank of pandas or NumPy."""
    kind = type(value).__name__
    if kind in ("NoneType", "NAType", "NaTType", "MaskedConstant"):
        return True
    if kind == "Decimal":
        return bool(value.is_nan())
    return (is_float(value) or kind in ("datetime64", "timedelta64")) and bool(value != value)


def is_float(value: Any) -> bool:
    return isinstance(value, float) or type(value).__name__ in _LIMITS


def is_rounded(value: Any, limit: int = DOUBLE_LIMIT) -> bool:
    """Whether it is a float that more than one id could have become."""
    limit = min(limit, _LIMITS.get(type(value).__name__, limit))
    return is_float(value) and abs(float(value)) >= limit


def has_address(value: Any) -> bool:
    """Whether an object's text is, or holds, Python's default one."""
    return not isinstance(value, (str, *BYTES)) and _ADDRESS.search(str(value)) is not None


def flawed(what: str, flaw: str) -> str:
    return "{} {}. {}".format(what, *FLAWS[flaw])


def text_of(value: Any) -> str:
    """`str`, but bytes are decoded."""
    try:
        return bytes(value).decode() if isinstance(value, BYTES) else str(value)
    except UnicodeDecodeError:
        raise InputError(flawed(repr(value), "bytes")) from None


def float_limit(column: Any) -> int:
    """The limit of a column's own floats. Most libraries widen them as they hand them out."""
    kind = getattr(column, "dtype", getattr(column, "type", None))
    if kind is None:
        return DOUBLE_LIMIT
    kind = getattr(getattr(kind, "categories", None), "dtype", kind)
    words = set(re.findall(r"\w+", str(getattr(kind, "name", kind)).lower()))
    if words & {"float16", "halffloat"}:
        return _LIMITS["float16"]
    return SINGLE_LIMIT if words & {"float32", "float"} else DOUBLE_LIMIT


def unrounded(ids: Any) -> Any:
    """Gives a column of ids back, unless it has narrow floats that may have lost digits."""
    if (limit := float_limit(ids)) < DOUBLE_LIMIT and getattr(ids, "ndim", 1) == 1:
        for value in ids.to_pylist() if hasattr(ids, "to_pylist") else ids:
            if is_rounded(value, limit):
                raise InputError(flawed(repr(value), "rounded"))
    return ids
