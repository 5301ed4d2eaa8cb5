"""Every way to make a market gives the one that its files do."""

import pickle
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy
import pandas
import polars
import pyarrow
import pyarrow.csv
import pytest

import fairseat
from fairseat import FairseatWarning, InputError, Market, OptionError

TABLES = ("schools", "students", "applications")
NAN = numpy.nan


def contents(market):
    return market.to_dicts(), market.consent, market.groups, market.reserves


def as_columns(path):
    return {name: list(cells) for name, cells in pandas.read_csv(path).items()}


def as_categories(path):
    return pandas.read_csv(path).convert_dtypes().astype("category")


@pytest.mark.parametrize(
    "read", [pandas.read_csv, polars.read_csv, pyarrow.csv.read_csv, as_columns, as_categories]
)
def test_frames(read, riverbend):
    frames = {name: read(f"examples/riverbend/{name}.csv") for name in TABLES}
    assert contents(Market.from_frames(**frames)) == contents(riverbend)


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame, pyarrow.table, dict])
def test_ids_keep_their_kind_and_numbers_their_digits(frame):
    big = 2**60 + 1
    applications = {
        "RUT": [big, big - 1, -3],
        "school": [101.0, 101.0, 7.0],
        "rank": [1, 1, 1],
        "score": [0.3, 0.1 + 0.2, None],
    }
    schools = {"school": [101, 7], "capacity": [1.0, 0.0]}
    market = Market.from_frames(
        applications=frame(applications), schools=frame(schools), columns={"student": "RUT"}
    )
    result = fairseat.assign(market)
    assert repr(result.to_dict()) == repr({big: None, big - 1: 101, -3: None})
    assert result.to_pandas()["school"].dtype == "Int64"
    assert result.to_polars().rows() == [(big, None, None), (big - 1, 101, 1), (-3, None, None)]
    assert result.to_arrow().to_pylist()[1] == {"student": big - 1, "school": 101, "rank": 1}

    texts = {
        "student": ["007", "7"],
        "school": ["1.0", "1.0"],
        "rank": [1, 1],
        "consent": [True, False],
    }
    market = Market.from_frames(
        applications=frame(texts), schools=frame({"school": ["1.0"], "capacity": [2]})
    )
    assert (market.students, market.schools, market.consent) == (("007", "7"), ("1.0",), ["007"])


def test_wide_lists_and_matrices_as_frames():
    schools = pandas.DataFrame(
        {"capacity": [1, 1]}, index=pandas.Index(["Hill", "Lake"], name="school")
    )
    expected = {"Ana": ["Lake", "Hill"], "Ben": ["Hill"]}
    wide = polars.DataFrame(
        {"student": ["Ana", "Ben"], "1st choice": ["Lake", "Hill"], "2nd choice": ["Hill", None]}
    )
    assert Market.from_frames(applications=wide, schools=schools).to_dicts()[0] == expected
    matrix = pandas.DataFrame({"Hill": [0.5, 1], "Lake": [0.9, NAN]}, index=["Ana", "Ben"])
    assert (
        Market.from_frames(applications=matrix, schools=schools, cells="score").to_dicts()[0]
        == expected
    )


def test_a_bad_frame_has_the_commands_diagnostics(tmp_path, command):
    frames = {
        "schools": pandas.DataFrame({"school": ["Hill"], "capacity": [1]}),
        "applications": pandas.DataFrame(
            {"student": ["Ana", "Ben"], "school": ["Hill", "Hil"], "rank": [1.5, 1]}
        ),
    }
    with pytest.raises(InputError) as from_frames:
        Market.from_frames(**frames)
    for name, frame in frames.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    with pytest.raises(ValueError) as from_files:
        fairseat.read(tmp_path)
    for error in (from_frames.value, pickle.loads(pickle.dumps(from_files.value))):
        places = [
            (found.path.stem, found.line, found.column, found.value) for found in error.diagnostics
        ]
        assert places == [("applications", 2, "rank", "1.5"), ("applications", 3, "school", "Hil")]
        assert error.diagnostics[1].remedy.startswith('If it is "Hill"')
    assert command("assign", tmp_path, code=2).replace("error: ", "") == f"{from_files.value}\n"

    for bad, words in [
        ([1, 2], "no data frame"),
        ({"school": ["a"], "capacity": []}, "differ in length"),
        ({"school": numpy.eye(2)}, "2 dimensions"),
    ]:
        with pytest.raises(InputError, match=words):
            Market.from_frames(applications=frames["applications"], schools=bad)


def test_dicts_give_the_market_of_the_files_on_the_same_lottery(riverbend):
    extras = {
        "consent": riverbend.consent,
        "groups": riverbend.groups,
        "reserves": riverbend.reserves,
    }
    market = Market.from_dicts(*riverbend.to_dicts(), **extras)
    expected = pandas.read_csv("crates/fairseat-cli/tests/command/riverbend.csv")
    assert fairseat.assign(market, seed=2026).to_dict() == dict(
        zip(expected.student, expected.school, strict=True)
    )


def test_any_keys_come_back_and_a_list_in_a_list_is_a_tie():
    a, b, hill, lake = ("a", 1), " ana", frozenset([2]), 2.5
    students = {a: (hill, lake), b: [{hill, lake}], 0: numpy.array([lake]), "ANA": []}
    schools = {hill: [(a, b)], lake: [numpy.int64(0), a, b]}
    market = Market.from_dicts(
        students, schools, {hill: 2.0, lake: numpy.int8(1)}, consent={0: True, a: False}
    )
    assert market.to_dicts()[:2] == (
        {a: [hill, lake], b: [[hill, lake]], 0: [lake], "ANA": []},
        {hill: [[a, b]], lake: [0, a, b]},
    )
    for copy in (market, pickle.loads(pickle.dumps(market))):
        assert fairseat.assign(copy, seed=1).to_dict() == {a: hill, b: hill, 0: lake, "ANA": None}
        assert copy.consent == [0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"student_prefs": {1: ["x"]}}, "\"1\" lists 'x', which is not among the schools"),
        ({"student_prefs": {1: [[["h"]]]}}, "not among the schools"),
        ({"student_prefs": {1: "h"}}, "are a str, and no list"),
        ({"student_prefs": {1: {"h"}}}, "are a set, and no list"),
        ({"student_prefs": {1: None}}, "are a NoneType"),
        ({"student_prefs": {1: [], "1": []}}, "1 and '1' look alike"),
        ({"student_prefs": {None: []}}, "None cannot be a student"),
        ({"student_prefs": {"": []}}, "a name is empty"),
        ({"student_prefs": [["h"]]}, "must be dictionaries"),
        ({"school_prefs": {"h": [2]}}, "not among the students"),
        ({"school_prefs": {"x": []}}, "'x' is not among the market's schools"),
        ({"school_prefs": {"h": [1, 1]}}, "two priorities"),
        ({"capacities": {"h": -1}}, "the capacity of 'h' is -1"),
        ({"capacities": {"h": 1.5}}, "whole number"),
        ({"reserves": {"h": {"g": 2}}}, "reserves 2 seats, but has 1"),
        ({"groups": {2: "g"}}, "2 is not among"),
        ({"consent": [2]}, "2 is not among"),
        ({"consent": {1: "no"}}, "not True or False"),
        ({"consent": [True]}, "consent must be"),
        ({"consent": "all"}, "give a rule to assign"),
        ({"unlisted": "first"}, "one of refused, last"),
    ],
)
def test_bad_dicts(change, words):
    good = {"student_prefs": {1: ["h"]}, "school_prefs": {"h": [1]}, "capacities": {"h": 1}}
    with pytest.raises(fairseat.FairseatError, match=words):
        Market.from_dicts(**good | change)


def test_warnings_point_to_the_callers_line():
    dicts = {1: ["h", "h"], 2: []}, {"h": [2]}, {"h": 1}
    with pytest.warns(FairseatWarning) as found:
        market = Market.from_dicts(*dicts, reserves={"h": {"g": 1}})
    starts = [str(warning.message).split(":")[0][:30] for warning in found]
    assert starts == [
        "schools that a student repeats",
        "pairs that only the student li",
        "pairs that only the school lis",
        'no student is in the group "g"',
    ]
    assert {warning.filename for warning in found} == {__file__}
    assert fairseat.explain(pickle.loads(pickle.dumps(market)), 1).to_dict()["not_listed_by"] == [
        "h"
    ]
    with warnings.catch_warnings(action="ignore"):
        assert fairseat.assign(Market.from_dicts(*dicts, unlisted="last")).to_dict() == {
            1: "h",
            2: None,
        }


def test_matrices():
    scores = [[0.0, 0.7, 0.7, -1.0], [NAN, 3.0, 1.0, 2.0]]
    priorities = numpy.array([[1, 5, 2, 0], [9, 6, 2, NAN]])
    market = Market.from_arrays(scores, priorities, numpy.ones(4), cells="score")
    assert market.to_dicts()[:2] == (
        {0: [[1, 2], 0, 3], 1: [1, 2]},
        {0: [0], 1: [1, 0], 2: [[0, 1]], 3: [0]},
    )

    ranks = numpy.argsort(numpy.argsort(-numpy.array([[0.2, 0.9], [0.8, 0.1]])))
    market = Market.from_arrays(
        ranks,
        ranks,
        [1, 2],
        cells="rank",
        students=numpy.array([7, 8]),
        schools=["h", ("l",)],
        consent=numpy.array([True, False]),
        groups=["g", None],
        reserves={"g": [0, 1]},
        weights=[[5, 0], [0, 0.25]],
    )
    lists = {7: [("l",), "h"], 8: ["h", ("l",)]}, {"h": [8, 7], ("l",): [7, 8]}, {"h": 1, ("l",): 2}
    assert contents(market) == (lists, [7], {7: "g"}, {("l",): {"g": 1}})
    assert fairseat.lattice(market).optimize("weight").objective_value == 0
    for change, words in [
        ({"priorities": [[1, 2]]}, "has the shape"),
        ({"preferences": [["a", "b"]]}, "no matrix"),
        ({"capacities": [1]}, "differ in length"),
        ({"cells": "school"}, "cells is"),
        ({"students": [1, 1]}, "look alike"),
    ]:
        with pytest.raises(fairseat.FairseatError, match=words):
            Market.from_arrays(
                **{"preferences": ranks, "priorities": None, "capacities": [1, 1], "cells": "rank"}
                | change
            )


def test_read_takes_the_commands_options(tmp_path):
    (tmp_path / "a.csv").write_bytes("RUT;Hill;Lake\nZoë;1,234;2\n".encode("latin1"))
    (tmp_path / "b.csv").write_text("Escuela;seats\nHill;1\nLake;1\n")
    options = {
        "columns": {"student": "RUT", "school": ["Escuela"]},
        "cells": "score",
        "encoding": "latin1",
    }
    files = {"applications": tmp_path / "a.csv", "schools": str(tmp_path / "b.csv")}
    lists = [
        fairseat.read(**files, **options, decimal=mark).to_dicts()[0] for mark in ("comma", "point")
    ]
    assert lists == [{"Zoë": ["Lake", "Hill"]}, {"Zoë": ["Hill", "Lake"]}]
    with pytest.raises(OptionError, match="a role in columns"):
        fairseat.read(**files, columns={"pupil": "RUT"})
    with pytest.raises(InputError, match="has no schools table"):
        fairseat.read()


def test_generate_and_write_give_the_commands_files(tmp_path, command):
    shape = {
        "students": 90,
        "schools": 5,
        "list_length": 3,
        "consent_rate": 0.5,
        "seats_per_student": 0.8,
        "popularity": 1,
        "priority_classes": 2,
        "groups": 2,
        "group_rate": 0.9,
        "reserved_share": 0.3,
    }
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in shape.items())
    command(f"generate city --seed 4 {flags} --out", tmp_path / "theirs")
    market = fairseat.generate("city", seed=4, **shape)
    market.write(tmp_path / "ours")
    for name in TABLES:
        ours, theirs = (
            (tmp_path / side / f"{name}.csv").read_bytes() for side in ("ours", "theirs")
        )
        assert ours == theirs
    with pytest.raises(fairseat.WriteError, match="force=True"):
        market.write(tmp_path / "ours")
    with pytest.raises(OSError, match="reserved seats"):
        market.write(tmp_path / "m.json")
    with pytest.raises(OSError, match="is being read"):
        fairseat.read(tmp_path / "ours").write(tmp_path / "ours", force=True)
    with pytest.warns(FairseatWarning, match="no place for weights"):
        fairseat.read("examples/village").write(tmp_path / "m.data", format="json")
    for kind, options in [
        ("latin", {"students": 3}),
        ("latin", {"students": 4, "groups": 1}),
        ("town", {}),
        ("city", {"students": -1}),
    ]:
        with pytest.raises(OptionError):
            fairseat.generate(kind, **options)


def test_a_pickled_market_keeps_every_column(tmp_path):
    shutil.copytree("crates/fairseat-cli/tests/stored/1/district", tmp_path / "m")
    (tmp_path / "m" / "applications.csv").write_text(
        "student,school,rank,score,lottery,weight\nAna,L,2,1e-40,3,-0.5\nAna,H,2,,,\nBen,M,9,123456789012345678901,0.5,7\n"
    )
    with warnings.catch_warnings(action="ignore"):
        market = fairseat.read(tmp_path / "m")
    market.write(tmp_path / "first")
    pickle.loads(pickle.dumps(market)).write(tmp_path / "second")
    for name in TABLES:
        first, second = (
            (tmp_path / side / f"{name}.csv").read_text() for side in ("first", "second")
        )
        assert first == second


def test_what_was_pickled_in_format_1_still_loads():
    """That file must never be written again."""
    market, result, legal, odds = pickle.loads(
        (Path(__file__).parent / "format-1.pickle").read_bytes()
    )
    fresh = fairseat.read("crates/fairseat-cli/tests/stored/1/district")
    assert contents(market) == contents(fresh)
    assert result.to_dict() == fairseat.assign(fresh, seed=2026).to_dict()
    assert list(legal) == list(fairseat.lattice(fresh, seed=2026))
    assert odds.to_dict() == fairseat.simulate(fresh, 8, seed=2026).to_dict()


def test_it_imports_no_other_package():
    program = """
import sys
before = set(sys.modules)
import fairseat
repr(fairseat.assign(fairseat.Market.from_frames(
    applications={"student": [1], "school": [2], "rank": [1]}, schools={"school": [2], "seats": [1]}
)).cutoffs())
print({name.split(".")[0] for name in set(sys.modules) - before} - set(sys.stdlib_module_names))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "{'fairseat'}\n"


SQUARE = [[1, 2], [2, 1]]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"capacities": {0: 5, 1: 5}}, "capacity is a dict"),
        ({"capacities": {1, 2}}, "capacity is a set"),
        ({"consent": {0: True, 1: False}}, "consent is a dict"),
        ({"groups": "ab"}, "group is a str"),
        ({"reserves": {"near": {0: 1, 1: 0}}}, "reserve:near is a dict"),
        ({"students": {"a", "b"}}, "a set stands"),
        ({"students": ["a", NAN]}, "nan cannot be a student"),
        ({"capacities": pandas.Series([2, 0], index=[1, 0])}, "labels of capacities"),
        ({"priorities": pandas.DataFrame(SQUARE, index=[1, 0])}, "labels of priorities"),
        ({"capacities": numpy.ma.array([1, 1], mask=[True, False])}, "capacity"),
        ({"priorities": [[2**60, 1], [2**60 + 1, 1]]}, "too large"),
    ],
)
def test_arrays_that_could_be_misread_are_refused(change, words):
    arrays = {"preferences": SQUARE, "priorities": SQUARE, "capacities": [1, 1]}
    with pytest.raises(InputError, match=words):
        Market.from_arrays(**(arrays | change), cells="rank")


def test_labelled_arrays_in_the_order_of_the_keys():
    ranks = pandas.DataFrame(SQUARE, index=["b", "a"], columns=["y", "x"])
    seats = pandas.Series({"y": 2, "x": 0})
    market = Market.from_arrays(
        ranks, ranks, seats, cells="rank", students=ranks.index, schools=ranks.columns
    )
    assert fairseat.assign(market).to_dict() == {"b": "y", "a": "y"}


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame, pyarrow.table, dict])
def test_nan_is_a_blank_and_no_id(frame):
    applications = {"student": [1.0, NAN], "school": [1, 1], "rank": [1, 1]}
    with pytest.raises(InputError) as caught:
        Market.from_frames(
            applications=frame(applications), schools={"school": [1], "capacity": [1]}
        )
    assert [(each.line, each.column) for each in caught.value.diagnostics] == [(3, "student")]


def test_a_matrix_of_ranks_from_zero_is_doubted():
    ranks = {"student": ["a", "b"], "x": [0, 1], "y": [1, 0]}
    schools = {"school": ["x", "y"], "capacity": [1, 1]}
    with pytest.warns(FairseatWarning, match="add 1 to them all"):
        Market.from_frames(applications=ranks, schools=schools, cells="rank")
