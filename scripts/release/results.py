"""Runs every command of a release and of today's build, and fails if their results differ.

Tables must be equal byte for byte. JSON may have gained keys, and must keep every value. Only what
docs/releases.md lists as corrected may differ, and that is counted.
"""

import argparse
import csv
import json
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from markets import write_market

MECHANISMS = ["eadam", "da", "da-school", "legal", "legal-school", "ttc", "boston"]
QUESTIONS = ["pairs", "count", "list --limit 30", "rotations", "draw --format dot"]
OBJECTIVES = ["egalitarian", "min-regret", "weight"]


class DifferenceError(Exception):
    """The two builds disagree."""


def changes(old: Any, new: Any, path: str = "") -> Iterator[str]:
    """Where JSON has lost a value. An index in a list is no part of a path."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from changes(value, new.get(key, ...), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for before, after in zip(old, new, strict=True):
            yield from changes(before, after, path)
    elif old != new:
        yield path


class Trial:
    """One market. Each build works in a folder of its own, and both use the same paths."""

    def __init__(self, programs: list[Path], scratch: Path, market: list[str], seed: int) -> None:
        self.programs, self.market, self.seed = programs, market, seed
        self.folders = [scratch / "released", scratch / "today"]
        for folder in self.folders:
            folder.mkdir()
        self.lottery = f"--seed {seed} --tie-break {['single', 'multiple'][seed // 8 % 2]}"
        self.counts: Counter[str] = Counter()

    def run(self, build: int, words: list[str], folder: int | None = None) -> tuple[int, str]:
        where = self.folders[build if folder is None else folder]
        command = [str(self.programs[build]), "--threads=1", *words]
        done = subprocess.run(command, cwd=where, capture_output=True, text=True)
        return done.returncode, done.stdout

    def both(self, command: str, rest: str = "") -> tuple[str, str] | None:
        """What the two print, unless both refuse."""
        words = [*command.split(), *self.market, *shlex.split(rest)]
        (old_code, old), (new_code, new) = self.run(0, words), self.run(1, words)
        self.counts["commands"] += 1
        self.need(old_code == new_code and old_code < 4, f"the exit code of {command} {rest}")
        return None if old_code == 2 else (old, new)

    def need(self, holds: bool, what: str) -> None:
        if not holds:
            raise DifferenceError(f"{shlex.join(self.market)} (seed {self.seed}): {what}")

    def same_output(self, command: str, rest: str = "") -> bool:
        """Tells whether the command was carried out."""
        printed = self.both(command, rest)
        self.need(printed is None or printed[0] == printed[1], f"the output of {command} {rest}")
        return printed is not None

    def changed_files(self, name: str) -> set[str]:
        paths = [folder / name for folder in self.folders]
        old, new = (
            {file.name: file.read_bytes() for file in (path.iterdir() if path.is_dir() else [path])}
            for path in paths
        )
        return {file for file in old.keys() | new.keys() if old.get(file) != new.get(file)}

    def json_values(self, command: str, rest: str) -> tuple[set[str], Any]:
        """The paths of the values that differ, and today's JSON."""
        old, new = map(json.loads, self.both(command, f"{rest} --json") or ("null", "null"))
        return set(changes(old, new)), new

    def result(self, mechanism: str) -> None:
        options = f"{self.lottery} --mechanism {mechanism}"
        if not self.same_output("assign", f"{options} --out {mechanism}"):
            return
        with (self.folders[0] / mechanism / "cutoffs.csv").open() as cutoffs:
            is_corrected = mechanism == "boston" and any(
                row["group"] for row in csv.DictReader(cutoffs)
            )
        # The report words a check, and the record has the report's digest.
        changed = self.changed_files(mechanism) - {"report.html", "run.json"}
        self.need(
            changed <= ({"cutoffs.csv"} if is_corrected else set()), f"{mechanism}: {changed}"
        )
        self.counts["corrected: Boston's cutoffs"] += len(changed)
        old, new = (json.loads((at / mechanism / "run.json").read_text()) for at in self.folders)
        self.need(set(changes(old, new)) <= {".outputs.bytes", ".outputs.sha256"}, "run.json")
        self.need(self.run(1, ["verify", mechanism], folder=0)[0] == 0, f"verify {mechanism}")
        self.counts["released results verified"] += 1

        with (self.folders[0] / mechanism / "assignment.csv").open() as file:
            rows = sorted(csv.DictReader(file), key=lambda row: -int(row["rank"] or 2**32))
        for row in (rows[0], rows[self.seed % len(rows)]):
            differing, told = self.json_values(
                "explain", f"{options} {shlex.quote(row['student'])}"
            )
            by_blocks = (".has_reserved_seat", ".preferred.open.last_", ".preferred.reserve.last_")
            is_allowed = is_corrected and all(path.startswith(by_blocks) for path in differing)
            self.need(not differing or is_allowed, f"explain {options}: {differing}")
            self.counts["corrected: Boston's explanations"] += bool(differing)
        stored = self.run(1, ["explain", mechanism, row["student"], "--json"], folder=0)[1]
        self.need(json.loads(stored) == told, f"explain of the stored {mechanism}")
        self.check(f"{mechanism}/assignment.csv")

    def check(self, assignment: str) -> None:
        differing, as_ranked = self.json_values("check", assignment)
        self.need(not differing, f"check {assignment}: {differing}")
        differing, drawn = self.json_values("check", f"{assignment} {self.lottery}")
        # The verdict with a seed may only have become the one without.
        efficiency = (".pareto_efficient", ".witnesses.pareto_efficient")
        self.need(all(path.startswith(efficiency) for path in differing), f"check: {differing}")
        verdicts = [
            (found["pareto_efficient"], found["witnesses"].get("pareto_efficient"))
            for found in (as_ranked, drawn)
        ]
        self.need(verdicts[0] == verdicts[1], f"efficiency of {assignment}")
        self.counts["corrected: efficiency under ties"] += bool(differing)

    def everything(self, is_small: bool) -> Counter[str]:
        for mechanism in MECHANISMS:
            self.result(mechanism)
        for algorithm in ["kesten", "simplified"] if is_small else []:
            self.same_output("assign", f"{self.lottery} --algorithm {algorithm}")
        for kind in ("legal", "stable"):
            for question in QUESTIONS + [f"optimize --objective {name}" for name in OBJECTIVES]:
                self.same_output(f"lattice {question}", f"{self.lottery} --set {kind}")
        self.need(not self.json_values("compare", self.lottery)[0], "compare")
        self.same_output("validate")
        for command, option, name in [
            ("legalize", "--out", "legalized"),
            ("convert", "--out", "converted"),
            ("simulate --lotteries 5 --consent-rate 0.7", "--save", "draws"),
        ]:
            self.need(self.same_output(command, f"{self.lottery} {option} {name}"), command)
            self.need(not self.changed_files(name), f"the files of {command}")
        self.counts["markets"] += 1
        return self.counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs=2, type=Path, help="the release, and today's build")
    parser.add_argument("--markets", type=int, default=64, help="how many seeded markets")
    parser.add_argument("--also", action="append", default=[], help="a market's own arguments")
    options = parser.parse_args()
    programs = [program.resolve() for program in options.programs]

    def trial(seed: int) -> Counter[str]:
        with tempfile.TemporaryDirectory() as name:
            scratch, is_seeded = Path(name), seed < options.markets
            if is_seeded:
                write_market(seed, scratch / "market")
            market = (
                ["../market"] if is_seeded else shlex.split(options.also[seed - options.markets])
            )
            return Trial(programs, scratch, market, seed).everything(is_seeded)

    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(max_workers=4) as pool:
        try:
            for each in pool.map(trial, range(options.markets + len(options.also))):
                counts.update(each)
        except DifferenceError as error:
            pool.shutdown(cancel_futures=True)
            print(f"differs from the release: {error}")
            return 1
    print("".join(f"{count:8,} {what}\n" for what, count in sorted(counts.items())), end="")
    return 0


if __name__ == "__main__":
    sys.exit(main())
