"""Measures how far the caller's memory rises during a simulation on Dask, by its number of tasks.

The caller is also the scheduler here. Each figure comes from a new process.
"""

import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import psutil
from distributed import Client

import fairseat

TASKS = (4, 16, 64)


def rise(tasks: int) -> float:
    """In MB, with one draw a task."""
    market = fairseat.generate("city", seed=1, priority_classes=4, consent_rate=0.8)
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as dask:
        process, done = psutil.Process(), threading.Event()
        samples: list[int] = [process.memory_info().rss]

        def watch() -> None:
            while not done.wait(0.01):
                samples.append(process.memory_info().rss)

        threading.Thread(target=watch, daemon=True).start()
        fairseat.simulate(market, tasks, seed=1, executor=dask.get_executor(), chunks=tasks)
        done.set()
    return (max(samples) - samples[0]) / 1e6


if __name__ == "__main__":
    print("| tasks on Dask | rise of the caller's memory, MB |\n|--:|--:|")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for count, megabytes in zip(TASKS, fresh.map(rise, TASKS), strict=True):
            print(f"| {count} | {megabytes:.0f} |")
