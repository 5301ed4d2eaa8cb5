"""The lists of `from_dicts`, which may also be padded, or be ranks by key."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal

from fairseat._errors import InputError, warn
from fairseat._keys import Key, Keys
from fairseat._options import whole
from fairseat._rows import has_labels
from fairseat._values import flawed, is_blank, is_float, is_rounded, unrounded


def is_padding(owner: str, entry: Any) -> bool:
    """Also refuses a float that could be taken for another's id."""
    if is_rounded(entry):
        raise InputError(flawed(f'in the list of "{owner}", {entry!r}', "rounded"))
    return is_blank(entry)


def _is_series(own: Any) -> bool:
    return hasattr(own, "iloc") and own.ndim == 1


def _is_key(value: Any, others: Keys) -> bool:
    try:
        return value in others.numbers
    except TypeError:
        return False


def _is_title(name: Any, others: Keys) -> bool:
    word = "".join(filter(str.isalpha, str(name).lower()))
    return word in (others.noun, f"{others.noun}s", f"{others.noun}id")


def _holds(
    series: Any, others: Keys
) -> Literal["keys", "ranks", "either", "unlabelled", "nothing"]:
    """What a Series has for values. Where the keys are numbers, they can look like ranks."""
    pairs = [(label, value) for label, value in series.items() if not is_blank(value)]
    if not pairs:
        return "nothing"
    labels, values = zip(*pairs, strict=True)
    if not all(is_float(v) or isinstance(v, Decimal) or hasattr(v, "__index__") for v in values):
        return "keys"
    known = [_is_key(label, others) for label in labels]
    if not all(_is_key(value, others) for value in values):
        if all(known) and not has_labels(series.index) and not _is_title(series.index.name, others):
            return "unlabelled"
        # With an unknown label too it is refused, in the terms of the likelier reading.
        return "ranks" if all(known) or (any(known) and has_labels(series.index)) else "keys"
    if not all(known) or _is_title(series.name, others):
        return "keys"
    has_ties = has_labels(series.index) and len(set(values)) < len(values)
    return "ranks" if has_ties or _is_title(series.index.name, others) else "either"


def _series_of_ranks(lists: list[Any], owners: Keys, others: Keys) -> set[int]:
    """The numbers of the Series that hold ranks. A doubtful one goes with the rest of its side."""
    held = {at: _holds(own, others) for at, own in enumerate(lists) if _is_series(own)}
    kinds = set(held.values())
    if "unlabelled" in kinds and "ranks" not in kinds:
        owner = next(owners.keys[at] for at, kind in held.items() if kind == "unlabelled")
        raise InputError(
            f"the Series of {owner!r} has no labels, and numbers that are not among the "
            f"{others.noun}s; if they are ranks, give its to_dict()"
        )
    if "either" in kinds and ("keys" in kinds) == ("ranks" in kinds):
        owner = next(owners.keys[at] for at, kind in held.items() if kind == "either")
        doubt = f"the Series of {owner!r} could hold {others.noun}s or ranks"
        remedy = f"give its tolist() for {others.noun}s, or its to_dict() for ranks"
        if "ranks" in kinds:
            raise InputError(f"{doubt}; {remedy}")
        warn(f"{doubt}, and is read as {others.noun}s, best first; {remedy}")
    return {at for at, kind in held.items() if kind != "keys"} if "ranks" in kinds else set()


def _ranked(owner: Key, own: Any) -> tuple[list[Key], list[int]]:
    keys, ranks = [], []
    for key, rank in zip(unrounded(own.keys()), (rank for _, rank in own.items()), strict=True):
        if is_blank(rank):
            continue
        if is_blank(key):
            raise InputError(f"{owner!r} gives the rank {rank!r} to {key!r}")
        is_whole = (is_float(rank) or isinstance(rank, Decimal)) and float(rank).is_integer()
        what = f"the rank that {owner!r} gives {key!r}"
        keys.append(key)
        ranks.append(whole(what, int(rank) if is_whole else rank, error=InputError))
    return keys, ranks


def side(lists: list[Any], owners: Keys, others: Keys) -> tuple[list[Any], dict[int, list[int]]]:
    """One side's lists; and by its number, the ranks of each list that came with its own."""
    if set(map(type, lists)) <= {list, tuple}:
        return lists, {}
    of_ranks, entries, ranks = _series_of_ranks(lists, owners, others), [], {}
    for at, own in enumerate(lists):
        if isinstance(own, Mapping) or at in of_ranks:
            own, ranks[at] = _ranked(owners.keys[at], own)
        entries.append(own.to_pylist() if hasattr(unrounded(own), "to_pylist") else own)
    zeros = [own.count(0) for own in ranks.values() if own]
    if any(zeros) and set(zeros) != {1}:
        owner = next(owners.keys[at] for at, own in ranks.items() if 0 in own)
        warn(f'{owner!r} gives the rank 0, which is better than 1; for "not listed", give None')
    return entries, ranks
