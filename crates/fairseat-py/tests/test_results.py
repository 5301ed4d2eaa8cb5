"""Results, lattices and findings are the command's, under the caller's keys."""

import io
import json
import pickle
import subprocess
import sys
from html import escape
from pathlib import Path

import pandas
import pytest

import fairseat
from fairseat import FairseatWarning, Market, OptionError

MECHANISMS = ["eadam", "da", "da-school", "legal", "legal-school", "ttc", "boston"]


def same_as_csv(table, text):
    expected = pandas.read_csv(io.StringIO(text), true_values=["yes"], false_values=["no"])
    assert table.to_pandas().to_csv(index=False) == expected.convert_dtypes().to_csv(index=False)


@pytest.fixture
def numbered(village):
    """The village, with its students as 0 to 4 and its schools as 0 to 3."""
    students, schools, capacities = village.to_dicts()
    a, b = village.students.index, village.schools.index
    return Market.from_dicts(
        {a(key): list(map(b, own)) for key, own in students.items()},
        {b(key): list(map(a, own)) for key, own in schools.items()},
        {b(key): seats for key, seats in capacities.items()},
        consent=[a("Cho")],
    )


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_each_mechanism_is_the_commands(mechanism, command, tmp_path):
    market = fairseat.generate(
        "city", seed=1, students=300, schools=12, priority_classes=2, consent_rate=0.8
    )
    market.write(tmp_path)
    result = fairseat.assign(market, mechanism, seed=5, tie_break="multiple")
    same_as_csv(
        result, command(f"assign --mechanism {mechanism} --seed 5 --tie-break multiple", tmp_path)
    )
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), copy.summary, copy.mechanism, copy.seed) == (
        result.to_dict(),
        result.summary,
        mechanism,
        "5",
    )


def test_the_folder_and_its_tables_are_the_commands(riverbend, command, tmp_path):
    command("assign examples/riverbend --seed 2026 --out", tmp_path / "theirs")
    result = fairseat.assign(riverbend, seed=2026)
    digest = result.write(tmp_path / "ours")
    for file in (tmp_path / "theirs").iterdir():
        assert (tmp_path / "ours" / file.name).read_bytes() == file.read_bytes()
    for name in ("cutoffs", "waitlists", "lottery"):
        same_as_csv(getattr(result, name)(), (tmp_path / "theirs" / f"{name}.csv").read_text())
    assert result.summary["groups"]["low-income"] == {
        "students": 6,
        "assigned": 6,
        "reserved": 4,
        "reserved_filled": 3,
    }
    assert fairseat.verify(tmp_path / "ours").record_sha256 == digest
    assert fairseat.verify(tmp_path / "ours", expect=digest)
    assert not fairseat.verify(tmp_path / "ours", expect=digest[::-1])
    (tmp_path / "ours" / "lottery.csv").write_text("")
    found = fairseat.verify(tmp_path / "ours")
    assert not found and "lottery.csv: DIFFERS" in str(found)

    fairseat.assign(riverbend, seed=1, consent=["Mateo Silva"]).write(tmp_path / "ours", force=True)
    assert fairseat.verify(tmp_path / "ours")
    with pytest.raises(fairseat.WriteError, match="read from files"):
        fairseat.assign(riverbend.break_ties(1)).write(tmp_path / "other")


def test_consent_in_each_form(numbered):
    """Ben and Eva, who are 1 and 4, swap Mill and Park if Cho consents."""
    for consent, swaps in [
        ("listed", True),
        ("none", False),
        ("all", True),
        ([], False),
        ({2}, True),
        ([0, 1], False),
        ({2: False}, False),
        (pandas.Series([False, False, True]), True),
    ]:
        result = fairseat.assign(numbered, consent=consent, algorithm="kesten")
        assert result.summary["better_off"] == 2 * swaps and result.check()
    with pytest.warns(FairseatWarning, match="consent has no effect"):
        fairseat.assign(numbered, "da", consent="all")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mechanism": "best"}, "one of eadam, da"),
        ({"mechanism": "ttc"}, "cannot honour reserved seats"),
        ({"mechanism": "da", "algorithm": "kesten"}, "only EADAM"),
        ({"algorithm": "simplified"}, "unless every student consents"),
        ({"consent": True}, "consent must be"),
        ({"consent": "yes"}, "one of listed, all, none"),
        ({"tie_break": "both"}, "one of single, multiple"),
        ({"seed": 1.5}, "text or a whole number"),
    ],
)
def test_bad_options(riverbend, options, words):
    with pytest.raises(OptionError, match=words):
        fairseat.assign(riverbend, **{"seed": 1} | options)


def test_a_seed_that_was_drawn_is_told_and_repeats_the_result(riverbend, village):
    with pytest.warns(FairseatWarning) as found:
        result = fairseat.assign(riverbend)
    assert f"seed={result.seed!r}" in str(found[0].message)
    assert (
        fairseat.assign(riverbend, seed=result.seed).lottery().to_dict()
        == result.lottery().to_dict()
    )
    assert fairseat.assign(village).seed is None
    with pytest.raises(OptionError, match="give the seed"):
        fairseat.explain(riverbend, "Hana Sato")


def test_findings_are_the_commands(riverbend, village, command, tmp_path):
    arguments = "examples/riverbend --seed 2026"
    told = fairseat.explain(riverbend, "Mateo Silva", seed=2026)
    assert told.text == command(f"explain {arguments}", "Mateo Silva")
    assert told.to_dict() == json.loads(command(f"explain {arguments} --json", "Mateo Silva"))
    result = fairseat.assign(riverbend, seed=2026)
    assert result.explanations()["Mateo Silva"] == told

    file = tmp_path / "a.csv"
    file.write_text(command(f"assign {arguments}"))
    assert result.check().to_dict() == json.loads(command(f"check {arguments} --json", file))
    assert fairseat.check(riverbend, file, seed=2026) == result.check()
    assert fairseat.check(riverbend, result.to_pandas().set_index("student").school).legal is None
    assert not fairseat.check(riverbend, file, seed=2026, consent="none")

    comparison = fairseat.compare(village)
    assert comparison.to_dict() == json.loads(command("compare examples/village --json"))
    assert comparison.to_pandas().set_index("mechanism").loc["boston"].tolist() == [
        4,
        1,
        2,
        1,
        0,
        1,
        1,
    ]
    with pytest.warns(FairseatWarning, match="ttc is left out"):
        fairseat.compare(riverbend, seed=1)


def test_findings_have_the_callers_keys(numbered):
    result = fairseat.assign(numbered)
    mill = 2
    assert result.check().witnesses == {"stable": {"student": 2, "school": mill, "displaced": 4}}
    told = result.explain(2).to_dict()
    assert (told["student"], told["school"], told["preferred"][0]["school"]) == (2, 0, mill)
    assert [(row["school"], row["student"]) for row in result.waitlists().to_records()] == [
        (mill, 2)
    ]
    overfull = fairseat.check(numbered, {2: mill, 4: mill})
    assert not overfull.feasible and overfull.witnesses["feasible"]["school"] == mill
    with pytest.raises(fairseat.InputError, match="9 is not among the market's schools"):
        fairseat.check(numbered, {2: 9})


def test_the_villages_lattice(village, numbered, command):
    legal, stable = fairseat.lattice(village), fairseat.lattice(village, "stable")
    members = list(legal)
    assert members == [
        json.loads(line) for line in command("lattice list examples/village").splitlines()
    ]
    assert (legal.count(), stable.count(), [member in stable for member in members]) == (
        4,
        2,
        [False, True, True, False],
    )
    assert (
        [legal.student_optimal(), legal.school_optimal()]
        == [legal.join(members[1], members[3]), legal.meet(members[1], members[3])]
        == [members[0], members[2]]
    )
    assert (
        legal.rotations() == json.loads(command("lattice rotations examples/village"))["rotations"]
    )
    assert legal.draw("lattice")._repr_svg_() == command(
        "lattice draw examples/village --picture lattice"
    )
    best = pickle.loads(pickle.dumps(legal.optimize("weight")))
    assert (best.to_dict(), best.objective_value, best.mechanism) == (members[3], -4.8, None)
    assert list(fairseat.lattice(fairseat.legalize(village), "stable").pairs()) == legal.pairs()
    assert list(pickle.loads(pickle.dumps(stable))) == list(stable)
    with pytest.raises(OptionError, match="must be stable"):
        stable.join(members[0], members[1])

    first = fairseat.lattice(numbered).rotations()[0]
    assert {(move["student"], move["from"], move["to"]) for move in first["student_moves"]} == {
        (1, 3, 2),
        (4, 2, 3),
    }
    assert {(move["school"], move["from"], move["to"]) for move in first["school_moves"]} == {
        (2, 1, 4),
        (3, 4, 1),
    }


def test_a_count_is_a_python_int_and_members_come_one_at_a_time():
    counts = [1, 2]
    while len(counts) < 7:
        counts.append(3 * counts[-1] ** 2 - 2 * counts[-2] ** 4)
    legal = fairseat.lattice(fairseat.generate("latin", students=64, masked=True))
    assert legal.count() == counts[6] > 2**64
    members = iter(legal)
    assert next(members) != next(members)
    with pytest.raises(fairseat.CountBudgetError) as error:
        legal.count(budget=100)
    bounds = pickle.loads(pickle.dumps(error.value))
    assert bounds.at_least < counts[6] < bounds.at_most


def test_names_stay_text_in_notebooks_and_terminals(tmp_path):
    name = "</script><img src=x onerror=alert(1)>\x1b[2J"
    market = Market.from_dicts({name: [name], 2: [name]}, None, {name: 1})
    result = fairseat.assign(market, seed=1)
    shown = [
        market,
        result,
        result.cutoffs(),
        fairseat.simulate(market, 2, seed=1),
        fairseat.compare(market, seed=1),
        fairseat.lattice(market, seed=1),
        result.report(),
    ]
    for each in shown:
        assert "<img src=x" not in each._repr_html_() and "\x1b" not in each._repr_html_() + repr(
            each
        )
    assert escape(name[:-4]) in result._repr_html_()
    result.report().write(tmp_path / "report.html")
    with pytest.raises(fairseat.WriteError, match="force=True"):
        result.report().write(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == result.report().html


@pytest.mark.parametrize(
    ("school", "in_arrow"), [(2**60 + 1, 2**60 + 1), (2**70, str(2**70)), ((1, "a"), "(1, 'a')")]
)
def test_frames_keep_every_digit_of_a_key_beside_a_blank(school, in_arrow):
    market = fairseat.Market.from_dicts(
        {1: [school], "two": [school]}, {school: [1, "two"]}, {school: 1}
    )
    result = fairseat.assign(market)
    assert result.to_pandas().iloc[0].tolist() == [1, school, 1]
    rows = [("1", in_arrow, 1), ("two", None, None)]
    assert result.to_polars().rows() == rows
    assert [tuple(row.values()) for row in result.to_arrow().to_pylist()] == rows


def test_a_series_of_students_is_not_taken_for_answers():
    import pandas

    market = fairseat.Market.from_dicts({0: ["x"], 1: ["x"]}, {"x": [0, 1]}, {"x": 1})
    with pytest.raises(fairseat.OptionError, match="not True or False"):
        fairseat.assign(market, consent=pandas.Series([0, 1]))


@pytest.mark.parametrize(
    "arguments",
    ["assign", "assign --mechanism da", "lattice optimize --objective egalitarian"],
)
def test_a_result_shows_the_commands_summary(arguments, riverbend):
    script = Path(sys.executable).with_name("fairseat")
    words = [script, *arguments.split(), "examples/riverbend", "--seed", "2026"]
    said = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    if arguments.startswith("assign"):
        result = fairseat.assign(riverbend, "da" if "da" in arguments else "eadam", seed=2026)
    else:
        result = fairseat.lattice(riverbend, seed=2026).optimize("egalitarian")
    assert f"{result!r}\n" == said


def test_a_stored_result_is_read_and_explained_as_it_was_run(riverbend, command, tmp_path):
    folder = tmp_path / "result"
    command(
        "assign examples/riverbend --seed 7 --tie-break multiple --mechanism boston --out", folder
    )
    stored = fairseat.read_result(folder)
    same_as_csv(stored, (folder / "assignment.csv").read_text())
    assert (stored.mechanism, stored.seed, stored.tie_break) == ("boston", "7", "multiple")
    assert pickle.loads(pickle.dumps(stored)).to_dict() == stored.to_dict()
    assert fairseat.explain(folder, "Hana Sato").text == command("explain", folder, "Hana Sato")
    assert fairseat.verify(folder).to_dict() == json.loads(command("verify --json", folder))
    with pytest.raises(OptionError, match="its own mechanism"):
        fairseat.explain(folder, "Hana Sato", seed=7)

    by_name = fairseat.assign(riverbend, seed=1, consent=["Mateo Silva"])
    by_name.write(folder, force=True)
    assert pickle.loads(pickle.dumps(fairseat.read_result(folder))).summary["consenting"] == 1
    (folder / "assignment.csv").write_text("student,school,rank\n")
    with pytest.raises(fairseat.InputError, match="is not as the run recorded it"):
        fairseat.read_result(folder)


def test_a_result_knows_each_students_block():
    """Ida takes Elm's reserved seat in Boston's first round. Elm ranks Jon higher."""
    market = fairseat.read("crates/fairseat-cli/tests/stored/1/boston/district")
    blocks = [fairseat.assign(market, mechanism).blocks() for mechanism in ("boston", "da")]
    assert blocks == [
        {"Ida": "reserve:near", "Jon": "open", "Kai": "open"},
        {"Ida": "open", "Jon": "reserve:near", "Kai": "open"},
    ]
