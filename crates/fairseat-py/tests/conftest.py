import json
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import fairseat

ROOT = Path(__file__).parents[3]
SCRIPT = Path(sys.executable).with_name("fairseat")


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
        done = subprocess.run([SCRIPT, *arguments.split(), *more], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stdout if code < 2 else done.stderr

    return run


class App:
    """A running `fairseat app`, and requests to it."""

    def __init__(self, folder):
        self.folder = folder
        arguments = [SCRIPT, "app", folder, "--no-browser"]
        self.process = subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.url = urlsplit(self.address)

    def send(self, method, path, body=None, headers=None):
        """Gives the status, the headers and the body. A relative path follows the key."""
        with closing(HTTPConnection(self.url.netloc, timeout=60)) as connection:
            path = path if path.startswith("/") else self.url.path + path
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.headers, response.read()

    def ask(self, name, value=None, status=200):
        given, _, body = self.send("POST", f"api/{name}", json.dumps(value))
        assert given == status, body
        return json.loads(body)

    def finish(self, task, **more):
        job = self.ask("start", {"task": task, **more})
        while job["state"] == "running":
            time.sleep(0.01)
            job = self.ask("job")
        assert job["state"] == "done", job
        return job["value"]

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def start_app(tmp_path):
    started = []

    def start():
        started.append(App(tmp_path / "work"))
        return started[-1]

    yield start
    for app in started:
        if app.process.returncode is None:
            app.kill()


@pytest.fixture
def app(start_app):
    return start_app()
