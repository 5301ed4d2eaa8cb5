"""Simulations in one process and on executors, and long work that lets other threads run."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

import fairseat

STUDY = {"seed": "S", "consent_rate": 0.8}


@pytest.fixture(scope="module")
def market():
    return fairseat.generate(
        "city", seed=1, students=400, schools=10, priority_classes=2, groups=2, reserved_share=0.3
    )


def figures(simulation):
    return simulation.to_dict(), simulation.summary, simulation.draws


def test_the_odds_are_the_shares_of_each_draws_assignment(riverbend):
    draws = [
        fairseat.assign(riverbend, "boston", seed=f"7/{k}", tie_break="multiple")
        for k in range(3, 11)
    ]
    counts = Counter(pair for draw in draws for pair in draw.to_dict().items())
    seen = []
    odds = fairseat.simulate(
        riverbend, 8, "boston", seed=7, tie_break="multiple", first=3, progress=seen.append
    )
    assert {(a, b): 8 * share for a, b, share in odds.to_polars().rows()} == counts
    assert odds.summary["assigned"].mean == sum(draw.summary["assigned"] for draw in draws) / 8
    assert (odds.draws, seen[-1]) == ([range(3, 11)], 8)


def test_parts_pickle_and_merge_exactly(market):
    whole = fairseat.simulate(market, 20, **STUDY)
    first, second = (
        fairseat.simulate(market, 7, **STUDY),
        fairseat.simulate(market, 13, first=8, **STUDY),
    )
    assert figures(pickle.loads(pickle.dumps(second)).merge(first)) == figures(whole)
    for other, words in [
        (first, "count twice"),
        (fairseat.simulate(market, 1, seed="T"), "another market, seed"),
    ]:
        with pytest.raises(fairseat.OptionError, match=words):
            whole.merge(other)
    for options in [
        {"lotteries": 0},
        {"first": 2**32 - 1},
        {"chunks": 2},
        {"consent_rate": 80},
        {"consent": "all"},
    ]:
        with pytest.raises(fairseat.OptionError):
            fairseat.simulate(market, **{"lotteries": 2} | STUDY | options)


def test_an_executor_gets_the_market_once_a_chunk(market):
    class Counting(ThreadPoolExecutor):
        def submit(self, *arguments):
            sizes.append(len(pickle.dumps(arguments)))
            return super().submit(*arguments)

    sizes, seen = [], []
    with Counting(2) as executor:
        odds = fairseat.simulate(
            market, 23, **STUDY, executor=executor, chunks=4, progress=seen.append
        )
        assert figures(odds) == figures(fairseat.simulate(market, 23, **STUDY))
        assert (len(sizes), len(seen), seen[-1]) == (4, 4, 23)
        assert max(sizes) < 1.1 * len(pickle.dumps(market))
        with pytest.raises(fairseat.OptionError, match="reserved seats"):
            fairseat.simulate(market, 5, "ttc", seed=1, executor=executor)


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_processes_that_start_after_threads_have_run(market, method):
    expected = figures(fairseat.simulate(market, 10, **STUDY))
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as executor:
        assert (
            figures(fairseat.simulate(market, 10, **STUDY, executor=executor, chunks=3, threads=2))
            == expected
        )


@pytest.mark.parametrize("kills", [False, True])
def test_dask_gives_the_same_odds_also_if_a_worker_is_killed_midway(market, kills):
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        workers, killed = client.run(os.getpid), []

        def kill_a_busy_worker(_):
            busy = [address for address, tasks in client.processing().items() if tasks]
            if kills and not killed:
                killed.append(busy[0])
                os.kill(workers[busy[0]], signal.SIGKILL)

        executor = client.get_executor()
        odds = fairseat.simulate(
            market, 480, **STUDY, executor=executor, chunks=24, progress=kill_a_busy_worker
        )
        assert len(set(workers.values()) - {os.getpid()}) == 2
        assert len(set(workers) - set(client.run(os.getpid))) == kills
    assert figures(odds) == figures(fairseat.simulate(market, 480, **STUDY))


def test_dask_runs_a_study_again_that_was_cancelled(market):
    def interrupt(_):
        raise KeyboardInterrupt

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        submit, tasks, markets = client.submit, [], []

        def keep(*arguments, **more):
            markets.extend(own for own in arguments if isinstance(own, bytes))
            tasks.append(submit(*arguments, **more))
            return tasks[-1]

        client.submit = keep
        study = STUDY | {"executor": client.get_executor(), "chunks": 12}
        with pytest.raises(KeyboardInterrupt):
            fairseat.simulate(market, 120, **study, progress=interrupt)
        odds = fairseat.simulate(market, 120, **study)
        # Each call has its chunks, and one task that has the market.
        assert (len({task.key for task in tasks}), len(markets)) == (2 * (12 + 1), 2)
    assert figures(odds) == figures(fairseat.simulate(market, 120, **STUDY))


def test_an_exception_in_progress_ends_it(market):
    with pytest.raises(ZeroDivisionError):
        fairseat.simulate(market, 2**32 - 1, **STUDY, progress=lambda done: done / 0)


ENDLESS = {
    "simulate": "fairseat.simulate(city, 2**32 - 1, seed=1)",
    "kesten": "fairseat.assign(city, seed=1, algorithm='kesten')",
    "count": "wide.count(budget=10**18)",
}


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
@pytest.mark.parametrize("work", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_stops_long_work_and_its_threads(work):
    """A Python thread sends the signal, which it can only do if the work has released the lock."""
    program = f"""
import os, signal, threading, time
import fairseat
def threads(): return len(os.listdir("/proc/self/task"))
def wait_for(condition):
    while not condition(): time.sleep(0.01)
city = fairseat.generate("city", seed=1, students=20_000, seats_per_student=0.9, priority_classes=2)
city = city if "simulate" in {work!r} else city.break_ties(1)
wide = fairseat.lattice(fairseat.generate("latin", students=100))
wait_for(lambda: threads() == 1)
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt():
    wait_for(lambda: threads() > 2)
    time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt).start()
try:
    {work}
except KeyboardInterrupt:
    wait_for(lambda: threads() == 1)
    print("stopped")
"""
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True, timeout=300)
        == "stopped\n"
    )


def test_ctrl_c_stops_the_command():
    arguments = ["-m", "fairseat", "simulate", "examples/village", "--lotteries", "4000000000"]
    with subprocess.Popen(
        [sys.executable, *arguments], stderr=subprocess.PIPE, text=True
    ) as command:
        assert "no ties" in command.stderr.readline()
        command.send_signal(signal.SIGINT)
        assert command.wait(300) == -signal.SIGINT
