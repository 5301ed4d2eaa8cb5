"""Letters, the workbook and the digest of the inputs."""

import openpyxl
import pytest

import fairseat
from fairseat import InputError, Market, WriteError


@pytest.fixture
def town(tmp_path):
    """Hill takes 007, and leaves the formula without a seat."""
    (tmp_path / "schools.csv").write_text("school,capacity\nHill,1\n")
    rows = "student,school,rank,priority\n007,Hill,1,1\n=1+1,Hill,1,2\n"
    (tmp_path / "applications.csv").write_text(rows)
    (tmp_path / "students.csv").write_text("student,fact:called,fact:speaks\n007,Ann,es\n=1+1,,\n")
    return tmp_path


def test_letters_go_by_the_callers_keys():
    market = Market.from_dicts({1: ["hill"], 2: ["hill"]}, {"hill": [2, 1]}, {"hill": 1})
    table = fairseat.letters(fairseat.assign(market), language="es").to_pandas()
    assert table["student"].tolist() == [1, 2]
    assert table["letter"][1].startswith("2 tiene un cupo en hill (opción 1).")
    with pytest.raises(InputError, match="read from files"):
        fairseat.letters(fairseat.assign(market), name_column="called")


def test_letters_from_a_result_folder(town):
    fairseat.assign(fairseat.read(town)).write(town / "result")
    columns = {"name_column": "fact:called", "language_column": "fact:speaks"}
    table = fairseat.letters(town / "result", **columns).to_pandas()
    assert table["greeting"].tolist() == ["Estimada familia de Ann:", "Dear family of =1+1,"]
    assert table["letter"][1].startswith("=1+1 has not been given a seat.")
    files = fairseat.write_letters(town / "result", town / "letters", **columns)
    assert [path.name for path in files] == ["letters.html", "letters.csv"]
    with pytest.raises(WriteError):
        fairseat.write_letters(town / "result", town / "letters")


def test_a_workbook_keeps_ids_as_text(town, command):
    result = fairseat.assign(fairseat.read(town))
    result.write_workbook(town / "own.xlsx")
    book = openpyxl.load_workbook(town / "own.xlsx")
    assert book.sheetnames == ["assignment", "cutoffs", "waitlists", "lottery"]
    assert list(book["assignment"].values)[1:] == [("007", "Hill", 1), ("=1+1", None, None)]
    assert book["assignment"]["A3"].data_type == "s"
    result.write(town / "result")
    command("workbook", town / "result", "--out", town / "same.xlsx")
    assert (town / "same.xlsx").read_bytes() == (town / "own.xlsx").read_bytes()
    assert "--force" in command("workbook", town / "result", "--out", town / "own.xlsx", code=2)


def test_the_digest_is_that_of_the_later_result(riverbend, tmp_path, command):
    published = fairseat.digest(riverbend, consent="all")
    assert published == command("digest examples/riverbend --consent all").strip()
    fairseat.assign(riverbend, consent="all", seed="1").write(tmp_path / "result")
    assert fairseat.verify(tmp_path / "result", expect_inputs=published)
    assert not fairseat.verify(tmp_path / "result", expect_inputs=fairseat.digest(riverbend))
