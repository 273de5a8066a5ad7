"""The whole conformance suite, by `fixgw run` from an installed wheel, away from the checkout."""

import atexit
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.venues import Venue

WITH_PEER = False

TIME = Figure("Conformance suite, start to exit", "ms")
CASES = Figure("Conformance suite, passed", "cases")

_CHECKOUT = Path(__file__).parents[2]
_LONGEST_SECONDS = 600
_ALL_PASSED = re.compile(r"PASSED +(\d+) passed in ")


class Installed(NamedTuple):
    wheel: Path
    fixgw: Path


def measure(venue: Venue, messages: int) -> Readings:
    if venue.checkout:
        print("suite is skipped on the baseline: it builds only this checkout's wheel.", file=sys.stderr)
        return {}
    fixgw = installed().fixgw
    started = time.perf_counter()
    cases = run_suite(fixgw)
    return {TIME: (time.perf_counter() - started) * 1000, CASES: cases}


def run_suite(fixgw: Path) -> int:
    """How many cases there are. Every one must pass."""
    printed = run(fixgw, "run", cwd=fixgw.parent)
    if not (summary := _ALL_PASSED.search(printed)):
        raise BenchmarkError(f"not every case of the suite passed:\n{printed}")
    return int(summary[1])


@cache
def installed() -> Installed:
    """A wheel, built from the source archive, in a new environment with only the dependencies that it declares."""
    directory = Path(tempfile.mkdtemp(prefix="fixgw-wheel-"))
    atexit.register(shutil.rmtree, directory, ignore_errors=True)
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", directory, _CHECKOUT, cwd=directory)
    (wheel,) = directory.glob("*.whl")
    home = directory / "environment"
    venv.create(home, symlinks=sys.platform != "win32")
    run(sys.executable, "-m", "pip", "--python", home, "install", wheel, cwd=directory)
    scripts = Path(sysconfig.get_path("scripts", "venv", {"base": str(home)}))
    return Installed(wheel, scripts / ("fixgw.exe" if sys.platform == "win32" else "fixgw"))


def outside() -> dict[str, str]:
    """An environment that cannot lead back to the checkout."""
    return {name: value for name, value in os.environ.items() if not name.startswith(("FIXGW_", "PYTHONPATH"))}


def run(*command: str | Path, cwd: Path) -> str:
    done = subprocess.run(
        command, cwd=cwd, env=outside(), capture_output=True, encoding="utf-8", timeout=_LONGEST_SECONDS
    )
    if done.returncode:
        raise BenchmarkError(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout
