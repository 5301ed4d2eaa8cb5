"""The lists of `from_dicts` may be padded, or be ranks by key."""

from decimal import Decimal

import numpy
import pandas
import polars
import pyarrow
import pytest

import fairseat
from fairseat import FairseatWarning, InputError, Market

NAN = numpy.nan
SEATS = {"x": 1, "y": 1, "z": 1, "w": 1}
NUMBERED = {1: 1, 2: 1, 3: 1}


def lists(students, seats=SEATS):
    return Market.from_dicts(students, None, seats).to_dicts()[0]


@pytest.mark.parametrize(
    "blank", [None, NAN, pandas.NA, pandas.NaT, numpy.float32(NAN), Decimal("NaN")]
)
def test_blanks_are_skipped_on_both_sides(blank):
    students = {"a": ["y", "x", blank], "b": [["x", blank], blank], "c": [blank]}
    market = Market.from_dicts(students, {"x": ("b", blank, "a"), "y": ["a", blank]}, SEATS)
    assert market.to_dicts()[:2] == (
        {"a": ["y", "x"], "b": ["x"], "c": []},
        {"x": ["b", "a"], "y": ["a"], "z": [], "w": []},
    )


@pytest.mark.parametrize(
    "form", [pandas.Series, polars.Series, pyarrow.array, lambda own: numpy.array(own, float)]
)
def test_padded_columns(form):
    assert lists({"a": form([3, 1, None])}, NUMBERED) == {"a": [3, 1]}


@pytest.mark.parametrize(
    "form", [dict, pandas.Series, lambda own: pandas.Series(own, dtype="Int8")]
)
def test_ranks_keep_their_ties_and_gaps(form):
    students = {"a": form({"z": 5, "y": 2, "w": None, "x": 2}), "b": form({"z": 1}), "c": ["z"]}
    schools = {"x": form({"a": 1}), "y": ["a"], "z": form({"a": 7, "c": 3, "b": 7})}
    market = Market.from_dicts(students, schools, SEATS | {"x": 0, "y": 0, "z": 3})
    assert market.to_dicts()[:2] == (
        {"a": [["x", "y"], "z"], "b": ["z"], "c": ["z"]},
        {"x": ["a"], "y": ["a"], "z": ["c", ["a", "b"]], "w": []},
    )
    assert fairseat.assign(market, seed=1).to_polars()["rank"].to_list() == [5, 1, 1]


@pytest.mark.parametrize("form", [dict, pandas.Series])
@pytest.mark.parametrize(
    ("ranks", "words"),
    [
        ({"x": 0.5}, "whole number"),
        ({"x": -1}, "whole number"),
        ({"x": float("inf")}, "whole number"),
        ({"x": True}, "whole number"),
        ({"x": 1, "q": 2}, "'q', which is not among the schools"),
    ],
)
def test_bad_ranks(form, ranks, words):
    with pytest.raises(InputError, match=words):
        lists({"a": form(ranks)})


def test_rank_0_is_best_and_doubted_unless_every_list_has_one():
    assert lists({"a": {"x": 1, "y": 0}, "b": {"x": 0}}) == {"a": ["y", "x"], "b": ["x"]}
    with pytest.warns(FairseatWarning, match="rank 0"):
        lists({"a": {"x": 1, "y": 0, "z": 0}})


def test_a_series_of_numbers_that_could_be_schools_or_ranks():
    either = pandas.Series({1: 2, 2: 3, 3: 1})
    as_schools, as_ranks = [2, 3, 1], [3, 1, 2]
    with pytest.warns(FairseatWarning, match="could hold schools or ranks"):
        assert lists({"a": either}, NUMBERED)["a"] == as_schools
    assert lists({"a": either.rename("school")}, NUMBERED)["a"] == as_schools
    assert lists({"a": either.rename_axis("school")}, NUMBERED)["a"] == as_ranks
    schools, ranks = pandas.Series([3]), pandas.Series({1: 9})
    assert lists({"a": either, "b": schools}, NUMBERED)["a"] == as_schools
    assert lists({"a": either, "b": ranks}, NUMBERED)["a"] == as_ranks
    with pytest.raises(InputError, match="could hold schools or ranks"):
        lists({"a": either, "b": schools, "c": ranks}, NUMBERED)


def test_a_list_with_an_unknown_school_is_not_taken_for_ranks():
    with pytest.raises(InputError, match="not among the schools"):
        lists({"a": pandas.Series([1, 9])}, {0: 1, 1: 1})
    with pytest.raises(InputError, match="not among the schools"):
        lists(
            {"a": pandas.Series([2, 3], index=[7, 8]), "b": pandas.Series([9], index=[9])}, NUMBERED
        )
