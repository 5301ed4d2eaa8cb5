"""Guarantees, families and the fallback, from frames and in pickles."""

import pickle
from pathlib import Path

import pytest

import fairseat
from fairseat import InputError, Market, OptionError

POLICY = {
    "order": ["sibling_offered"],
    "guarantee": {"school": "current"},
    "fallback": {"order": []},
    "families": {
        "links": "siblings.csv",
        "site": "school.site",
        "stages": "school.grade desc",
        "twins": True,
    },
}
# Student 1 stays at school 10. So her sister 2 beats 5 at school 11, and 4 joins her twin 3.
SEATS = {1: 10, 2: 11, 3: 12, 4: 12, 5: 13}
WAYS = {1: "guarantee", 2: "list", 3: "list", 4: "twin", 5: "fallback"}


def district(siblings=(1, 4)):
    schools = {"school": [10, 11, 12, 13], "capacity": [1] * 4, "grade": [2, 1, 1, 1]}
    students = {"student": [1, 2, 3, 4, 5], "lottery": [1, 5, 2, 3, 4]}
    return Market.from_frames(
        schools=schools | {"site": list("aabc")},
        students=students | {"current": [10, None, None, None, None]},
        applications={"student": [2, 3, 4, 5], "school": [11, 12, 12, 11], "rank": [1] * 4},
        siblings={"student": [2, 3], "sibling": list(siblings)},
        policy=POLICY,
    )


def test_each_placement_says_how_it_came_about():
    result = fairseat.assign(district(), seed=1)
    assert (result.to_dict(), result.placed_by()) == (SEATS, WAYS)
    assert result.summary["over_capacity"] == {12: 1}
    assert result.summary["families"]["together"] == 2
    assert result.check().complete


def test_a_pickle_keeps_the_links():
    """The file has format 3, and must never be written again."""
    stored = (Path(__file__).parent / "format-3.pickle").read_bytes()
    for pickled in (stored, pickle.dumps(district())):
        assert fairseat.assign(pickle.loads(pickled), seed=1).placed_by() == WAYS


def test_mistakes_and_refusals():
    with pytest.raises(InputError, match="herself"):
        district(siblings=(2, 4))
    for refused in (fairseat.lattice, fairseat.legalize):
        with pytest.raises(OptionError, match="stages"):
            refused(district(), seed=1)
