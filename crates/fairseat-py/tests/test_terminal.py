"""The installed command on a terminal."""

import os
import select
import subprocess
import sys
from pathlib import Path

import pytest

pty = pytest.importorskip("pty")


def test_slow_reading_shows_a_bar_and_then_clears_it(tmp_path):
    (tmp_path / "schools.csv").write_text("school,capacity\nHill,1\n")
    os.mkfifo(tmp_path / "slow.csv")
    ours, theirs = pty.openpty()
    arguments = ["assign", "--schools", "schools.csv", "--applications", "slow.csv"]
    command = subprocess.Popen(
        [Path(sys.executable).with_name("fairseat"), *arguments],
        cwd=tmp_path,
        env=os.environ | {"TERM": "xterm"},
        stdout=subprocess.PIPE,
        stderr=theirs,
    )
    os.close(theirs)

    def shown_up_to(words):
        shown = b""
        while words not in shown:
            assert select.select([ours], [], [], 120)[0], shown
            shown += os.read(ours, 4096)
        return shown

    with (tmp_path / "slow.csv").open("w") as table:
        shown_up_to(b" B of ")
        table.write("student,school,rank\nAna,Hill,1\n")
    assert b"\x1b[2KEADAM" in shown_up_to(b"EADAM: 1 student")
    assert command.communicate()[0] == b"student,school,rank\nAna,Hill,1\n"
