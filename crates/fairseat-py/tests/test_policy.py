"""A policy as a path, as text and as a dictionary; with frames, in pickles and on Dask."""

import json
import pickle
from pathlib import Path

import jsonschema
import pandas
import polars
import pytest
import tomllib
from distributed import Client, LocalCluster

import fairseat
from fairseat import FairseatWarning, InputError, Market, OptionError

EXAMPLES = Path("examples/policies")
TABLES = ("schools", "students", "applications")
# Worked out in the examples' README.
CHILE = dict.fromkeys(["Agustín", "Camila", "Diego", "Emilia"], "Liceo Norte")
CHILE |= dict.fromkeys(["Belén", "Felipe"], "Liceo Sur")


def mixed():
    """A market with ties, and with a fact of each kind and of each owner."""
    students = {
        "student": range(40),
        "consent": [True] * 40,
        "low": [a % 3 == 0 for a in range(40)],
        "zone": [["n", "s", None][a % 3] for a in range(40)],
        "born": pandas.to_datetime([f"2020-03-{a % 4 + 1:02}" for a in range(40)]),
    }
    pairs = [(a, (a + k * (1 + a % 2)) % 5, k + 1) for k in range(3) for a in range(40)]
    applications = pandas.DataFrame(pairs, columns=["student", "school", "rank"])
    applications["mark"] = [None if at % 7 == 0 else at % 2 + 2.5 for at in range(120)]
    kept = {"name": "kept", "seats": "30%", "for": "low", "order": ["born"], "unfilled": "open"}
    return Market.from_frames(
        schools={"school": range(5), "capacity": [7] * 5, "zone": list("nsnsn")},
        students=pandas.DataFrame(students),
        applications=applications,
        policy={"order": ["zone = school.zone", "mark desc"], "block": [kept, {"name": "open"}]},
    )


@pytest.mark.parametrize("read_csv", [pandas.read_csv, polars.read_csv])
def test_a_path_text_and_a_dictionary_give_one_market(read_csv):
    path = EXAMPLES / "chile/policy.toml"
    text = path.read_text(encoding="utf-8")
    frames = {name: read_csv(EXAMPLES / f"chile/{name}.csv") for name in TABLES}
    for policy in (path, str(path), text, tomllib.loads(text)):
        market = Market.from_frames(**frames, policy=policy)
        assert fairseat.assign(market).to_dict() == CHILE
        assert tomllib.loads(market.policy) == tomllib.loads(text)
    result = fairseat.assign(fairseat.read(EXAMPLES / "chile"))
    assert (result.blocks()["Diego"], result.check().stable) == ("disadvantaged", True)
    assert result.summary["blocks"][2] == {"name": "regular", "seats": 4, "admitted": 4}
    assert result.cutoffs().to_dict()["block"][:3] == ["academic", "disadvantaged", "regular"]


def test_mistakes_and_refusals():
    with pytest.raises(InputError, match='Did you mean "grades"') as error:
        fairseat.read(EXAMPLES / "chicago", policy='order = ["gardes"]')
    assert error.value.diagnostics[0].line == 1
    for policy, words in [({"ordre": []}, "Did you mean"), ({"order": {1}}, "has a set")]:
        with pytest.raises(InputError, match=words):
            fairseat.read(EXAMPLES / "chicago", policy=policy)
    with pytest.raises(InputError, match="cannot be read"):
        fairseat.read(EXAMPLES / "chicago", policy="year=2027/policy.toml")
    market = fairseat.read(EXAMPLES / "chicago")
    for refused in (market.to_dicts, lambda: fairseat.assign(market, "ttc")):
        with pytest.raises(OptionError, match="policy's blocks"):
            refused()
    with pytest.warns(FairseatWarning, match='nobody can take block "tier 2"'):
        assert "by total points, the highest first" in market.describe_policy()


def test_a_result_under_a_policy_in_memory_verifies(tmp_path):
    market = fairseat.read(EXAMPLES / "paris", policy={"order": ["marks desc"]})
    fairseat.assign(market).write(tmp_path / "result")
    assert fairseat.verify(tmp_path / "result")
    assert fairseat.read_result(tmp_path / "result").to_dict()["Céleste"] == "Lycée du Parc"


def test_a_pickle_keeps_the_policy_and_its_columns():
    for market in (mixed(), fairseat.legalize(mixed(), seed=1)):
        first, second = (
            fairseat.assign(own, seed=1) for own in (market, pickle.loads(pickle.dumps(market)))
        )
        assert first.blocks() == second.blocks()
        assert first.waitlists().to_dict() == second.waitlists().to_dict()


def test_a_pickle_of_format_2_opens():
    """That file must never be written again."""
    market = pickle.loads((Path(__file__).parent / "format-2.pickle").read_bytes())
    stored, fresh = (fairseat.assign(own, seed=1) for own in (market, mixed()))
    assert stored.waitlists().to_dict() == fresh.waitlists().to_dict()
    born = [value for value in stored.cutoffs().to_dict()["last_admitted_criteria"][::2] if value]
    assert born and all(value.startswith("born: 2020-03-0") for value in born)


def test_a_policy_travels_to_dask_workers():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        odds = fairseat.simulate(mixed(), 12, seed=1, executor=client.get_executor(), chunks=3)
    assert odds.to_dict() == fairseat.simulate(mixed(), 12, seed=1).to_dict()


def test_two_policies_compare_as_in_the_command(command):
    folder = EXAMPLES / "england"
    before, after = fairseat.read(folder), fairseat.read(folder, policy=folder / "proposal.toml")
    both = f"--policy {folder}/policy.toml --policy {folder}/proposal.toml"
    expected = json.loads(command(f"compare {folder} {both} --by ward --json"))
    wards = pandas.read_csv(folder / "students.csv", index_col="student")["ward"]
    for by in ("ward", wards, dict(wards)):
        found = fairseat.compare_policies(before, after, by=by)
        assert found.to_dict() == expected
    assert found.changes().to_dict()["student"] == ["Bilal", "Chloe"]
    assert list(found.to_pandas()["worse_off"]) == [1, 1, 0]
    assert "Who gains and who loses" in found.report().html
    with pytest.raises(OptionError, match="same students"):
        fairseat.compare_policies(before, mixed(), seed=1)


def test_the_schema_takes_the_examples_and_refuses_slips(command):
    validator = jsonschema.Draft7Validator(json.loads(command("schema")))
    validator.check_schema(validator.schema)
    policies = [tomllib.loads(path.read_text("utf-8")) for path in EXAMPLES.glob("*/*.toml")]
    assert [validator.is_valid(policy) for policy in policies] == [True] * 6
    for slip in ({"seat": 1}, {"for": "x"}, {"seats": 0.3}, {"seats": "kept"}, {"round": "half"}):
        assert not validator.is_valid({"block": [{"name": "a"} | slip]})
