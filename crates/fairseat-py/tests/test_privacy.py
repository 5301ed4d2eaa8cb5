"""What is written is no more readable than what was read."""

import os
import pickle
import shutil

import pytest

import fairseat


@pytest.mark.skipif(os.name != "posix", reason="modes are Unix's")
def test_all_that_is_written_from_private_files_is_private(tmp_path):
    given, out = shutil.copytree("examples/village", tmp_path / "given"), tmp_path / "out"
    (given / "applications.csv").chmod(0o600)
    market = fairseat.read(given)
    result = fairseat.assign(market)
    out.mkdir()
    (out / "earlier.html").write_text("")
    (out / "link.html").symlink_to("earlier.html")

    market.write(out / "tables")
    market.break_ties(1).write(out / "strict.xlsx")
    result.write(out / "result")
    result.report().write(out / "link.html", force=True)
    pickle.loads(pickle.dumps(result.report())).write(out / "report.html")
    fairseat.lattice(market).draw().write(out / "lattice.svg")

    assert (out / "earlier.html").read_text(encoding="utf-8") == result.report().html
    assert [path for path in out.rglob("*") if path.stat().st_mode & 0o077] == []
