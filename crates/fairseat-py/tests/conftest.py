import subprocess
import sys
from pathlib import Path

import pytest

import fairseat

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def at_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture
def riverbend():
    return fairseat.read("examples/riverbend")


@pytest.fixture
def village():
    return fairseat.read("examples/village")


@pytest.fixture
def command():
    """Runs the command that the package installs, and gives what it writes."""

    def run(arguments, *more, code=0):
        script = Path(sys.executable).with_name("fairseat")
        done = subprocess.run([script, *arguments.split(), *more], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stdout if code < 2 else done.stderr

    return run
