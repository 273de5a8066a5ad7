"""The wheel, built from the source archive, works in a new environment away from the checkout."""

import subprocess
import threading
import zipfile
from pathlib import Path
from urllib.request import urlopen

from benchmarks.measures.suite import installed, outside, run, run_suite
from tests.support.process import READY, TIMEOUT, http_request

CONSOLE = Path(__file__).parents[1] / "fixgw" / "console"


def check_console(url):
    files = [path for path in CONSOLE.rglob("*") if path.is_file()]
    assert CONSOLE / "index.html" in files
    for path in files:
        with urlopen(f"{url}/console/{path.relative_to(CONSOLE).as_posix()}", timeout=TIMEOUT) as response:
            assert response.read() == path.read_bytes()


def demo_book(fixgw, cwd):
    command = [fixgw, "serve", "--memory", "--port", "0", "--control-port", "0"]
    with subprocess.Popen(command, cwd=cwd, env=outside(), stdout=subprocess.PIPE, encoding="utf-8") as venue:
        watchdog = threading.Timer(TIMEOUT, venue.kill)
        watchdog.start()
        try:
            ready = READY.fullmatch(venue.stdout.readline())
            assert ready, "fixgw serve printed no ready line"
            check_console(ready[3])
            return http_request(ready[3], "GET", "/api/v1/books/XYZ351221C00050000")
        finally:
            watchdog.cancel()
            venue.kill()


def test_the_wheel_works_in_a_new_environment(tmp_path):
    wheel, fixgw = installed()
    with zipfile.ZipFile(wheel) as archive:
        top_level = {name.partition("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    assert top_level == {"fixgw", "matching"}

    status, book = demo_book(fixgw, tmp_path)
    assert status == 200
    assert "'1.10'" in str(book)

    run(fixgw, "init", cwd=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"venue.yaml", "scenario.yaml", "initiator.cfg", "FIX44.xml"}
    run(fixgw, "run", "scenario.yaml", "--html", "report.html", cwd=tmp_path)
    assert "NewOrderSingle" in (tmp_path / "report.html").read_text(encoding="utf-8")

    assert run_suite(fixgw) >= 150
