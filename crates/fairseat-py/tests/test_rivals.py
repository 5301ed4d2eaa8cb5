"""Both stable extremes, against `matching` and `algmatch`."""

import random
import runpy
from pathlib import Path

import pytest

BENCH = runpy.run_path(str(Path(__file__).parents[1] / "benches" / "rivals.py"))


def contested(seed):
    """Schools favour the students who rank them low, so that the two extremes often differ."""
    rng = random.Random(seed)
    schools = range(1, rng.randint(3, 7))
    capacities = {b: rng.randint(1, 4) for b in schools}
    count = sum(capacities.values()) + rng.randint(-1, 2)
    students = {
        a: rng.sample(schools, len(schools) - rng.randint(0, 1)) for a in range(1, count + 2)
    }
    students[1] = rng.sample(schools, len(schools))

    def applicants(b):
        own = [a for a in students if b in students[a]]
        return sorted(own, key=lambda a: rng.random() * 2 - students[a].index(b))

    return students, {b: applicants(b) for b in schools}, capacities


@pytest.mark.parametrize("rival", ["by_matching", "by_algmatch"])
def test_both_extremes_are_the_same(rival):
    differ = unassigned = 0
    for seed in range(300):
        dicts = contested(seed)
        ends = [BENCH["ours"](*dicts, side) for side in ("resident", "hospital")]
        assert ends == [BENCH[rival](*dicts, side) for side in ("resident", "hospital")], seed
        differ += ends[0] != ends[1]
        unassigned += None in ends[0].values()
    assert min(differ, unassigned) > 50, (differ, unassigned)
