"""The wheel, built from the source archive, works in a new environment away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import threading
import venv
import zipfile
from pathlib import Path

from tests.support.process import READY, TIMEOUT, environment, http_request

ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, env=outside(), capture_output=True, text=True, timeout=5 * TIMEOUT)
    assert result.returncode == 0, result.stdout + result.stderr


def outside():
    return environment({"PYTHONPATH": ""})


def install(wheel, directory):
    """Install the wheel with the dependencies that it declares, and return its command."""
    venv.create(directory, symlinks=sys.platform != "win32")
    run(sys.executable, "-m", "pip", "--python", directory, "install", "--no-compile", wheel, cwd=directory)
    return shutil.which("fixgw", path=sysconfig.get_path("scripts", "venv", {"base": str(directory)}))


def demo_book(fixgw, cwd):
    command = [fixgw, "serve", "--memory", "--port", "0", "--control-port", "0"]
    with subprocess.Popen(command, cwd=cwd, env=outside(), stdout=subprocess.PIPE, text=True) as venue:
        watchdog = threading.Timer(TIMEOUT, venue.kill)
        watchdog.start()
        try:
            ready = READY.fullmatch(venue.stdout.readline())
            assert ready, "fixgw serve printed no ready line"
            return http_request(ready[3], "GET", "/api/v1/books/XYZ351221C00050000")
        finally:
            watchdog.cancel()
            venue.kill()


def test_the_wheel_works_in_a_new_environment(tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT, cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        top_level = {name.partition("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    assert top_level == {"fixgw", "matching"}

    fixgw = install(wheel, tmp_path / "environment")
    status, book = demo_book(fixgw, tmp_path)
    assert status == 200
    assert "'1.10'" in str(book)

    run(fixgw, "init", "starter", cwd=tmp_path)
    assert {path.name for path in (tmp_path / "starter").iterdir()} == {"venue.yaml", "initiator.cfg", "FIX44.xml"}
