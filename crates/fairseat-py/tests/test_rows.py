"""Who the students of a matrix are is never a silent guess."""

import pandas
import polars
import pyarrow
import pytest

from fairseat import FairseatWarning, InputError, Market

SCHOOLS = {"school": ["Hill", "Lake"], "capacity": [1, 1]}
RANKS = {"Hill": [1, 2], "Lake": [2, 1]}
FRAMES = [pandas.DataFrame, polars.DataFrame, pyarrow.table, dict]


def lists(matrix, **more):
    return Market.from_frames(applications=matrix, schools=SCHOOLS, cells="rank", **more).to_dicts()


def of(first, second):
    return {first: ["Hill", "Lake"], second: ["Lake", "Hill"]}


@pytest.mark.parametrize(
    "index",
    [
        pandas.RangeIndex(1, 3),
        pandas.RangeIndex(0, 20, 10),
        pandas.RangeIndex(1, -1, -1),
        pandas.RangeIndex(2, name="RUT"),
        pandas.Index([7, 3]),
        pandas.Index(["Ana", "Ben"]),
    ],
)
@pytest.mark.parametrize("before", [{}, {"consent": [1, 0]}, {"Lottery number": [9, 8]}])
def test_an_index_holds_the_students(index, before):
    first, second = index
    priorities = pandas.DataFrame(RANKS, index=index).iloc[::-1].rename_axis(index.name or "id")
    found = lists(pandas.DataFrame(before | RANKS, index=index), priorities=priorities)
    assert found[:2] == (of(first, second), {"Hill": [first, second], "Lake": [second, first]})


def test_a_header_goes_before_an_index_that_filtering_left():
    for header, columns in [("Student ID", None), ("RUT", {"student": "rut"})]:
        matrix = pandas.DataFrame({header: [8, 9]} | RANKS, index=pandas.RangeIndex(1, 3))
        assert lists(matrix, columns=columns)[0] == of(8, 9)


def test_no_level_of_an_unnamed_index_is_picked():
    with pytest.raises(InputError, match="student"):
        lists(pandas.DataFrame(RANKS, index=[["a", "b"], [1, 2]]))


def test_a_count_of_rows_is_not_taken_for_ids():
    with pytest.raises(InputError, match="rename_axis"):
        lists(pandas.DataFrame(RANKS))
    assert lists(pandas.DataFrame(RANKS).rename_axis("student"))[0] == of(0, 1)


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ({"Hil": [1, 2], "Lake": [2, 1]}, 'may be the school "Hill"'),
        ({"distance": [0.5, 1.5]} | RANKS, "holds fractions"),
        ({"lottery": [5, 6]} | RANKS, "student"),
        ({"consent": ["yes", "no"]} | RANKS, "student"),
    ],
)
def test_another_column_is_not_taken_for_the_students(frame, matrix, words):
    with pytest.raises(InputError, match=words):
        lists(frame(matrix))


@pytest.mark.parametrize("frame", FRAMES)
def test_numbers_under_an_unknown_header_are_ids_with_a_warning(frame):
    with pytest.warns(FairseatWarning, match='column "RUT" stands where the students do'):
        assert lists(frame({"RUT": [8, 9]} | RANKS))[0] == of(8, 9)
    assert lists(frame({"Alumno": ["a", "b"]} | RANKS))[0] == of("a", "b")


def test_an_unknown_header_beside_an_index_is_doubted():
    with pytest.warns(FairseatWarning, match="rename_axis"):
        lists(pandas.DataFrame({"Barrio": ["a", "b"]} | RANKS, index=pandas.RangeIndex(1, 3)))


def test_arrays_whose_labels_are_the_keys_in_another_order():
    with pytest.warns(FairseatWarning, match="in another order"):
        Market.from_arrays(pandas.DataFrame([[1], [2]]), None, [1], cells="rank", students=[1, 0])
