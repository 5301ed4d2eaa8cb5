"""Later rounds. The expected seats are worked out by hand."""

import pickle
import shutil

import pandas
import pytest

import fairseat
from fairseat import FairseatWarning, InputError, Market, OptionError, WriteError


def town(students=(1, 2, 3), hill=1):
    """All prefer Hill to Lake, and both schools prefer lower numbers."""
    order = sorted(students)
    lists = {student: ["hill", "lake"] for student in students}
    return Market.from_dicts(lists, {"hill": order, "lake": order}, {"hill": hill, "lake": 1})


@pytest.fixture
def first():
    return fairseat.assign(town())


@pytest.mark.parametrize(
    "responses",
    [
        {1: "withdraw", 2: None},
        pandas.Series({1: "withdrawn"}),
        pandas.DataFrame({"student": [1, 3], "Answer": ["withdraw", "wait"]}),
    ],
)
def test_a_freed_seat_starts_a_chain(first, responses):
    second = fairseat.next_round(first.market, first, responses)
    assert second.to_dict() == {1: None, 2: "hill", 3: "lake"}
    changes = second.changes().to_pandas().set_index("student")
    assert changes.loc[3, ["to", "step", "freed_school", "freed_by"]].tolist() == [
        "lake",
        2,
        "hill",
        1,
    ]
    assert second.check().stable
    assert "2 has moved up from lake" in second.explain(2).text
    assert second.explain(2).to_dict()["round"]["earlier_offer"] == "lake"


def test_what_a_round_settled_carries_on(first):
    second = fairseat.next_round(first.market, first, {2: "accept"})
    third = fairseat.next_round(town(hill=2), second)
    assert third.to_dict() == {1: "hill", 2: "lake", 3: "hill"}
    assert third.rounds().to_pandas()["accepted"].tolist() == [0, 1, 0]
    assert third.market_changes().to_pandas()["change"].tolist() == ["capacity"]
    silent = fairseat.next_round(first.market, second, {3: "wait"}, no_response="withdraw")
    assert silent.to_dict() == {1: None, 2: "lake", 3: "hill"}


def test_a_late_student_takes_no_offer_away(first):
    more = town(students=(0, 1, 2, 3))
    with pytest.raises(OptionError, match='late="last"'):
        fairseat.next_round(more, first)
    for late, gets_lake in (("equal", 0), ("last", 3)):
        seats = fairseat.next_round(more, first, {2: "withdraw"}, late=late).by_school()
        assert seats == {"hill": [1], "lake": [gets_lake]}


def test_a_missing_student_keeps_her_name_in_the_changes(first):
    with pytest.warns(FairseatWarning, match="no longer has the student"):
        second = fairseat.next_round(town(students=(2, 3)), first)
    assert second.changes().to_pandas()["freed_by"].tolist() == ["1", "1"]


def test_folders_give_the_commands_files(tmp_path, command):
    district, responses = tmp_path / "district", tmp_path / "responses.csv"
    shutil.copytree("examples/riverbend", district)
    responses.write_text("student,response\nHana Sato,withdraw\n")
    first = fairseat.assign(fairseat.read(district), consent="all", seed="2026")
    first.write(tmp_path / "1", keep_inputs=True)
    second = fairseat.next_round(district, tmp_path / "1", responses)
    second.write(tmp_path / "2", keep_inputs=True)
    after = ["--after", tmp_path / "1", "--responses", responses]
    command("assign --keep-inputs", district, *after, "--out", tmp_path / "by-command")
    for name in ("run.json", "changes.csv", "report.html"):
        assert (tmp_path / "2" / name).read_bytes() == (tmp_path / "by-command" / name).read_bytes()

    in_memory = fairseat.next_round(first.market, first, {"Hana Sato": "withdraw"})
    assert in_memory.to_dict() == second.to_dict() != first.to_dict()
    with pytest.raises(WriteError, match="later round"):
        in_memory.write(tmp_path / "3")

    shutil.rmtree(district)
    (tmp_path / "1").rename(tmp_path / "moved")
    assert not fairseat.verify(tmp_path / "2")
    assert fairseat.verify(tmp_path / "2", after=tmp_path / "moved")
    stored = fairseat.read_result(tmp_path / "2", after=tmp_path / "moved")
    assert fairseat.next_round(stored.market, stored).to_dict() == second.to_dict()


def test_mistakes_and_refusals(first):
    for responses, words in [
        ({9: "wait"}, "9"),
        ({3: "accept"}, "has no offer"),
        ({1: "perhaps"}, "is no response"),
        ({"student": [1]}, "not a word"),
    ]:
        with pytest.raises(InputError, match=words):
            fairseat.next_round(first.market, first, responses)
    with pytest.raises(InputError, match="no longer among the schools"):
        fairseat.next_round(Market.from_dicts({1: [], 2: [], 3: []}, None, {"hill": 1}), first)
    with pytest.raises(OptionError, match="offers"):
        fairseat.next_round(first.market, first, mechanism="boston")
    with pytest.raises(OptionError, match="pickled"):
        pickle.dumps(fairseat.next_round(first.market, first))
    with pytest.raises(fairseat.OptionError, match="give a Market"):
        fairseat.next_round("district", first)
