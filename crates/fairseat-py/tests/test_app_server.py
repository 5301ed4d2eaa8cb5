"""What the app's server refuses, and what it keeps when it is cancelled or killed."""

import json
import re
import shutil
import time
from pathlib import Path

import pytest

import fairseat

REQUESTS = [
    ("GET", ""),
    ("GET", "work/results/1/assignment.csv"),
    ("POST", "api/state"),
    ("PUT", "work/files/new.csv"),
]


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def settle(app, **options):
    settings = app.ask("state")["settings"]
    settings["run"] |= options
    app.ask("settings", settings)


@pytest.fixture
def with_result(app):
    app.ask("example")
    settle(app, seed="2026")
    assert app.finish("assign")["result"] == 1
    return app


def test_the_first_line_is_a_local_address_with_a_new_key(start_app):
    first, second = start_app(), start_app()
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\w{32,}/", first.address)
    assert first.url.path != second.url.path
    assert first.folder.stat().st_mode & 0o077 == 0


def test_a_request_needs_the_key_and_the_apps_own_host_and_origin(with_result):
    app, before = with_result, files(with_result.folder)
    key, port = app.url.path, app.url.port
    other_key = key[:-2] + ("1/" if key[-2] == "0" else "0/")
    foreign = [
        {"Host": "school.example"},
        {"Host": f"school.example:{port}"},
        {"Host": f"localhost:{port}"},
        {"Origin": "https://school.example"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
    ]
    for method, path in REQUESTS:
        for start in ["/", "//", other_key, key[:-2] + "/", key[:-1] + "0/"]:
            assert app.send(method, start + path)[0] == 403
        for headers in foreign:
            assert app.send(method, path, None, headers)[0] == 403
    assert files(app.folder) == before
    own = {"Origin": f"http://127.0.0.1:{port}"}
    assert [app.send(method, path, None, own)[0] for method, path in REQUESTS] == [200] * 4


def test_every_answer_has_a_strict_policy(with_result):
    for path in ["", "app.js", "missing", "/", "work/results/1/report.html"]:
        headers = with_result.send("GET", path)[1]
        policy = headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert not re.search(r"script-src[^;]*unsafe|\*|http", policy)
        assert ("sandbox" in policy) == path.startswith("work/")
        assert headers["X-Content-Type-Options"] == "nosniff"


def test_nothing_is_read_or_written_outside_the_folder(with_result, tmp_path):
    app, secret = with_result, tmp_path / "secret.csv"
    secret.write_text("school,capacity\nHidden,1\n")
    (app.folder / "files/link.csv").symlink_to(secret)
    (app.folder / "results/2").symlink_to(tmp_path)
    before = files(tmp_path)
    names = ["..", "../x", "../../x", "..%2F..%2Fx", "..%5Cx", "%2E%2E", "a%00", "NUL", "link.csv"]
    for name in names:
        assert 400 <= app.send("PUT", f"work/files/{name}", "x")[0] < 500, name
    for path in ["work/../x", "work/results/x", "work/settings.json"]:
        assert app.send("PUT", path, "x")[0] == 404
    for path in ["../secret.csv", "results/..%2F..%2Fsecret.csv", "results/2/secret.csv"]:
        assert app.send("GET", f"work/{path}")[0] == 404
    settings = app.ask("state")["settings"]
    for path in [str(secret), "../secret.csv", "files/../../secret.csv", "files/link.csv"]:
        status = 403 if "link" in path else 400
        app.ask("preview", {"table": "schools", "path": path}, status)
        run = settings["run"] | {"files": [["schools", path]]}
        app.ask("settings", settings | {"run": run}, status)
    for option in ["market", "policy", "after", "responses"]:
        app.ask("settings", settings | {"run": settings["run"] | {option: str(tmp_path)}}, 400)
    assert files(tmp_path) == before


def test_an_oversized_request_is_refused(app):
    assert app.send("PUT", "work/files/a.csv", None, {"Content-Length": 2**28 + 1})[0] == 413
    # Without a stated length, it is counted as it comes.
    assert app.send("POST", "api/state", iter([b" " * (2**21 + 1)]))[0] == 413
    assert files(app.folder) == {}


def test_the_example_is_the_readmes(with_result):
    for path in [*Path("examples/eastfield").glob("*.csv"), Path("examples/eastfield/policy.toml")]:
        copy = with_result.folder / ("files" if path.suffix == ".csv" else "") / path.name
        assert copy.read_bytes() == path.read_bytes()
    with_result.ask("example", status=400)


def test_settings_of_format_1_still_open(with_result):
    app, stored = with_result, Path(__file__).with_name("settings-1.json")
    shutil.copy(stored, app.folder / "settings.json")
    assert app.finish("assign")["result"] == 2
    record = json.loads((app.folder / "results/2/run.json").read_text())
    assert "stored seed" in json.dumps(record) and app.ask("state")["results"][0]["waives_lottery"]
    assert "tiene un cupo" in app.ask("student", {"result": 2, "text": "Ben Carter"})["letter"]
    (app.folder / "settings.json").write_text('{"format_version": 2, "run": {"new": true}}')
    assert "format version 2" in app.ask("state", status=400)["problems"][0]["message"]


def enlarge(app, command, tmp_path):
    """Puts a market in the example's place that takes a while."""
    command("generate city --students 30000 --seed 1 --out", tmp_path / "city")
    (app.folder / "policy.toml").unlink()
    for path in (tmp_path / "city").iterdir():
        assert app.send("PUT", f"work/files/{path.name}", path.read_bytes())[0] == 200
    settle(app, files=[[p.stem, f"files/{p.name}"] for p in (tmp_path / "city").iterdir()])


def test_a_cancelled_task_writes_nothing(with_result, command, tmp_path):
    app = with_result
    before = files(app.folder)
    app.ask("start", {"task": "curve", "result": 1, "lotteries": 100_000})
    app.ask("start", {"task": "assign"}, 409)
    assert app.ask("cancel") == {"state": "cancelled"}
    assert app.finish("verify", result=1)["intact"]
    assert files(app.folder) == before


def test_a_kill_during_a_run_loses_nothing(with_result, start_app, command, tmp_path):
    app, results = with_result, with_result.folder / "results"
    enlarge(app, command, tmp_path)
    before = files(app.folder)
    for waits_for_writing in [False, True]:
        app.ask("start", {"task": "assign"})
        while waits_for_writing and len(list(results.iterdir())) == 1:
            time.sleep(0.001)
        app.kill()
        app = start_app()
        assert before.items() <= files(app.folder).items()
        # A result is there whole, or not at all.
        for result in app.ask("state")["results"]:
            assert fairseat.verify(results / str(result["number"]))
    assert app.finish("verify", result=app.finish("assign")["result"])["intact"]
