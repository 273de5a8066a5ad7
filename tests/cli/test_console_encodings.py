"""The commands on a console that is not UTF-8, in a folder whose name that console cannot show."""

import subprocess
import sys

import pytest
import trustme

from tests.support.process import FIXGW, TIMEOUT, VenueProcess, environment

FOLDER = "биржа"
CP1252 = {"PYTHONIOENCODING": "cp1252"}
ASCII = {"PYTHONIOENCODING": "", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
# Python itself then refuses any file or pipe of ours that is opened with no encoding.
STRICT = {"PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "error::EncodingWarning"}
only_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux decodes file names by the locale")


def run(console, cwd, *arguments, status=0):
    command = [*FIXGW, *arguments]
    done = subprocess.run(command, cwd=cwd, env=environment(console | STRICT), capture_output=True, timeout=TIMEOUT)
    output = done.stdout + done.stderr
    assert (done.returncode, b"Traceback" in output) == (status, False), output
    return output


@pytest.mark.parametrize(
    ("console", "shown"),
    [(CP1252, rb"\u0431\u0438\u0440\u0436\u0430"), pytest.param(ASCII, FOLDER.encode(), marks=only_linux)],
    ids=["cp1252", "ascii"],
)
def test_init_and_run(tmp_path, console, shown):
    assert b"wrote " + shown in run(console, tmp_path, "init", FOLDER)
    assert b"never overwrites: " + shown in run(console, tmp_path, "init", FOLDER, status=2)
    scenario = tmp_path / FOLDER / "scenario.yaml"
    scenario.write_text(scenario.read_text(encoding="utf-8").replace("name: A", "name: Ж"), encoding="utf-8")
    reports = [word for kind in ("junit", "json", "html") for word in (f"--{kind}", f"{FOLDER}/report.{kind}")]
    assert rb"\u0416 market buy" in run(console, tmp_path, "run", FOLDER, *reports)
    assert "Ж market buy" in (tmp_path / FOLDER / "report.html").read_text(encoding="utf-8")


@only_linux
def test_serve_finds_the_files_that_a_venue_file_names_and_its_recording_plays(tmp_path):
    folder = tmp_path / FOLDER
    folder.mkdir()
    trustme.CA().issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(folder / "ключ.pem")
    (folder / "основа.yaml").write_text("extends: demo\ntls: {certificate: ключ.pem}", encoding="utf-8")
    options = ["--record", "запись.yaml"]
    with VenueProcess(folder, {"extends": "основа.yaml"}, options=options, env=ASCII | STRICT) as venue:
        venue.perform("quote", series="XYZ351221C00050000", bid="1.00", ask="1.10")
        assert venue.stop() == 0, venue.log
    assert "Recording запись" in (folder / "запись.yaml").read_text(encoding="utf-8")
    assert b"1 passed" in run(ASCII, folder, "run", "запись.yaml")
