"""Times fairseat against `matching` and `algmatch`, from dictionaries to a dictionary.

Each round runs the three in turn, and fails unless they give one answer.
"""

import argparse
import statistics
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from algmatch import HospitalResidentsProblem
from matching.games import HospitalResident

import fairseat

Lists = dict[int, list[int]]
Seats = dict[int, int | None]


def ours(
    students: Lists, schools: Lists, capacities: dict[int, int], side: str = "resident"
) -> Seats:
    market = fairseat.Market.from_dicts(students, schools, capacities)
    return fairseat.assign(market, "da" if side == "resident" else "da-school").to_dict()


def by_matching(
    students: Lists, schools: Lists, capacities: dict[int, int], side: str = "resident"
) -> Seats:
    game = HospitalResident.create_from_dictionaries(students, schools, capacities)
    solved = game.solve(optimal=side).items()
    return dict.fromkeys(students) | {a.name: b.name for b, admitted in solved for a in admitted}


def by_algmatch(
    students: Lists, schools: Lists, capacities: dict[int, int], side: str = "resident"
) -> Seats:
    hospitals = {b: {"capacity": capacities[b], "preferences": own} for b, own in schools.items()}
    problem = HospitalResidentsProblem(
        dictionary={"residents": students, "hospitals": hospitals}, optimised_side=f"{side}s"
    )
    solved = problem.get_stable_matching()["resident_sided"]
    return {int(a[1:]): int(b[1:]) if b else None for a, b in solved.items()}


def numbered(market: fairseat.Market) -> tuple[Lists, Lists, dict[int, int]]:
    """A generated market's dictionaries, with the whole numbers that `algmatch` needs."""
    students, schools, capacities = market.to_dicts()

    def side(lists: dict[str, list[str]]) -> Lists:
        return {int(owner[1:]): [int(name[1:]) for name in own] for owner, own in lists.items()}

    return side(students), side(schools), {int(b[1:]): seats for b, seats in capacities.items()}


def main(students: int, rounds: int) -> None:
    dicts = numbered(fairseat.generate("city", students=students, seed=1))
    solvers: dict[str, Callable[..., Seats]] = {
        "fairseat": ours,
        "matching": by_matching,
        "algmatch": by_algmatch,
    }
    seconds: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(rounds):
        answers = []
        for name, solve in solvers.items():
            started = time.perf_counter()
            answers.append(solve(*dicts))
            seconds[name].append(time.perf_counter() - started)
        if any(answer != answers[0] for answer in answers):
            sys.exit("the answers differ")
    print("| package | seconds | against fairseat |\n|---|--:|--:|")
    for name, own in seconds.items():
        ratios = [theirs / base for theirs, base in zip(own, seconds["fairseat"], strict=True)]
        print(f"| {name} | {statistics.median(own):.3f} | {statistics.median(ratios):,.0f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    # `matching` copies its players recursively.
    sys.setrecursionlimit(10_000_000)
    threading.stack_size(1 << 30)
    with ThreadPoolExecutor(1) as thread:
        thread.submit(main, arguments.students, arguments.rounds).result()
