"""Times a market under a policy from frames to a frame, against the command on the same files.

It fails unless both give one answer.
"""

import argparse
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas
import polars

import fairseat


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the program fairseat")
    parser.add_argument("market", type=Path, help="a folder of CSV tables, with a policy.toml")
    parser.add_argument("--rounds", type=int, default=11)
    options = parser.parse_args()
    command = [options.command, "assign", options.market, "--seed=1"]
    readers: dict[str, Callable[[Path], Any]] = {
        "pandas": pandas.read_csv,
        "polars": polars.read_csv,
    }
    print("| frames | command, ms | Python, ms | ratio |\n|---|--:|--:|--:|")
    for name, read in readers.items():
        frames = {path.stem: read(path) for path in options.market.glob("*.csv")}
        rounds = []
        for _ in range(options.rounds):
            started = time.perf_counter()
            expected = subprocess.run(command, capture_output=True, check=True, text=True).stdout
            between = time.perf_counter()
            market = fairseat.Market.from_frames(**frames, policy=options.market / "policy.toml")
            frame = getattr(fairseat.assign(market, seed=1), f"to_{name}")()
            theirs, ours = between - started, time.perf_counter() - between
            found = frame.to_csv(index=False) if name == "pandas" else frame.write_csv()
            if found != expected:
                raise SystemExit(f"the answer from {name} differs")
            rounds.append((theirs * 1e3, ours * 1e3, ours / theirs))
        medians = map(statistics.median, zip(*rounds, strict=True))
        print("| {} | {:.1f} | {:.1f} | {:.2f} |".format(name, *medians))


if __name__ == "__main__":
    main()
