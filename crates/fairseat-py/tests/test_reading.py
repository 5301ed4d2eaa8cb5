"""The options for reading, as keywords."""

import pandas as pd
import pytest

import fairseat

SCHOOLS = {"school": ["Hill", "Lake"], "capacity": [1, 1]}


def test_each_matrix_has_its_own_cells():
    ranks = pd.DataFrame({"Hill": [1, 1], "Lake": [2, 2]}, index=[7, 9])
    marks = pd.DataFrame({7: [61.5, 80], 9: [77, 52]}, index=["Hill", "Lake"])
    market = fairseat.Market.from_frames(
        schools=SCHOOLS,
        applications=ranks,
        priorities=marks,
        cells={"applications": "rank", "priorities": "score"},
        strict=True,
    )
    assert fairseat.assign(market).to_dict() == {7: "Lake", 9: "Hill"}


def test_one_capacity_joined_ids_ratings_and_dates():
    form = pd.DataFrame(
        {
            "given": ["Mia", "Mia", "Mia", "Mia"],
            "family": ["Fox", "Fox", "Lynn", "Lynn"],
            "school": ["Lake", "Hill", "Lake", "Hill"],
            "stars": [1, 5, 2, 4],
            "sent": pd.to_datetime(["2027-02-01"] * 2 + ["2027-01-02"] * 2),
            "note": ["", "", "", "late"],
        }
    )
    columns = {"student": "given+family", "rating": "stars", "priority": "sent"}
    market = fairseat.Market.from_frames(applications=form, columns=columns, capacity=1)
    assert fairseat.assign(market).to_dict() == {"Mia Fox": "Lake", "Mia Lynn": "Hill"}
    assert market.describe_unused_columns() == '"note" in applications'


def test_a_column_for_each_student():
    lists = {"Ana": ["Lake", "Hill"], "Ben": ["Hill", None]}
    market = fairseat.Market.from_frames(schools=SCHOOLS, applications=lists)
    assert market.to_dicts()[0] == {"Ana": ["Lake", "Hill"], "Ben": ["Hill"]}


def test_files_take_the_same_keywords(tmp_path):
    form = tmp_path / "form.csv"
    form.write_text("student,Ana,Ben\nChoice 1,Hill,Hill\nsent,02/01/2027,01/02/2027\ntier,1,2\n")
    options = {"capacity": 1, "transpose": "applications", "columns": {"priority": "sent"}}
    with pytest.raises(fairseat.InputError, match="day or the month first"):
        fairseat.read(form, **options)
    with pytest.raises(fairseat.InputError, match="every warning is an error"):
        fairseat.read(form, dates="day-first", strict=True, **options)
    market = fairseat.read(form, dates="day-first", strict=True, ignore="tier", **options)
    assert fairseat.assign(market).to_dict() == {"Ana": "Hill", "Ben": None}
    with pytest.raises(fairseat.OptionError, match="day-first, month-first"):
        fairseat.read(form, dates="dmy", **options)
