"""The waived lottery, on the market of docs/lottery-gains.md."""

import pickle
from pathlib import Path

import pytest

import fairseat
from fairseat import FairseatWarning, Market, OptionError

BEST = {"Ana": "Lake", "Ben": "Hill", "Cho": None}


@pytest.fixture
def town():
    return Market.from_frames(
        schools={"school": ["Hill", "Lake"], "capacity": [1, 1]},
        students={"student": ["Ana", "Ben", "Cho"], "lottery": [3, 2, 1]},
        applications={
            "student": ["Ana", "Ana", "Ben", "Ben", "Cho"],
            "school": ["Lake", "Hill", "Hill", "Lake", "Lake"],
            "rank": [1, 2, 1, 2, 1],
            "priority": [2, 1, 2, 1, 2],
        },
    )


def test_the_result_its_pickle_and_its_next_round_keep_the_waiver(town):
    result = fairseat.assign(town, waive_lottery=True)
    for own in (result, pickle.loads(pickle.dumps(result))):
        assert (own.to_dict(), own.summary["lottery_waived"]) == (BEST, 1)
        assert own.check()
        assert own.check().best_stable
    assert not fairseat.check(town, BEST)
    assert len(fairseat.assign(town).check().witnesses["best_stable"]["moves"]) == 2
    assert "worse lottery number" in fairseat.explain(town, "Cho", waive_lottery=True).text
    assert "lottery waived" in repr(fairseat.next_round(town, result))


def test_a_stored_result_keeps_it(tmp_path, riverbend):
    fairseat.assign(riverbend, seed=1, waive_lottery=True).write(tmp_path / "result")
    assert (
        "lottery_waived"
        in pickle.loads(pickle.dumps(fairseat.read_result(tmp_path / "result"))).summary
    )


def test_studies(town):
    with pytest.warns(FairseatWarning, match="no ties"):
        odds = fairseat.simulate(town, 2, seed=1, waive_lottery=True)
    assert pickle.loads(pickle.dumps(odds)).to_dict()["Ana"] == {"Lake": 1.0}
    assert fairseat.compare(town).to_dict()["mechanisms"]["waive-lottery"]["lottery_waived"] == 1
    curve = fairseat.consent_curve(town, 3, seed=1)
    gains = curve.to_pandas().set_index(["waive_lottery", "consent_rate"])["better_off"]
    assert [gains[False, 0], gains[False, 1], gains[True, 0]] == [0, 2, 2]
    assert "<polyline" in curve.report().html


def test_it_is_never_ignored_in_silence(town, village):
    for options in ({"mechanism": "da"}, {"algorithm": "kesten"}):
        with pytest.raises(OptionError, match="waive the lottery"):
            fairseat.assign(town, waive_lottery=True, **options)
    with pytest.raises(OptionError, match="True or False"):
        fairseat.assign(town, waive_lottery="no")
    with pytest.warns(FairseatWarning, match="no effect"):
        fairseat.assign(village, waive_lottery=True)


def test_stored_pickles_keep_the_waiver():
    result, odds = pickle.loads(Path(__file__).with_name("waived.pickle").read_bytes())
    assert result.to_dict() == BEST
    assert odds.to_dict() == {student: {school: 1} for student, school in BEST.items()}
