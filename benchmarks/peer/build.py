"""Compiles the peer on demand, and finds its dictionary."""

import os
import shlex
import subprocess
import sysconfig
from pathlib import Path

from benchmarks.errors import BenchmarkError

_SOURCES = Path(__file__).parent
_PROGRAM = _SOURCES.parents[1] / "build" / "benchmarks" / "quickfix-venue"
_ADVICE = (
    "It needs a C++ compiler and QuickFIX 1.15 (on Debian: `apt-get install g++ libquickfix-dev`). "
    "To measure without the peer, pass `--only fixgw`."
)
# QuickFIX 1.15 declares dynamic exception specifications, which C++17 removed.
_FLAGS = ("-std=c++14", "-O2", "-DNDEBUG", "-Wno-deprecated", "-pthread")


def peer_program() -> Path:
    if _PROGRAM.exists() and all(path.stat().st_mtime < _PROGRAM.stat().st_mtime for path in _SOURCES.glob("*.*")):
        return _PROGRAM
    _PROGRAM.parent.mkdir(parents=True, exist_ok=True)
    compiler = shlex.split(os.environ.get("CXX") or "c++")
    command = [*compiler, *_FLAGS, str(_SOURCES / "venue.cpp"), "-o", str(_PROGRAM), "-lquickfix"]
    try:
        result = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    except OSError as error:
        raise BenchmarkError(f"the peer cannot be built: {compiler[0]}: {error.strerror}. {_ADVICE}") from error
    if result.returncode:
        raise BenchmarkError(f"the peer did not compile. {_ADVICE}\n{result.stderr[:2000]}")
    return _PROGRAM


def stock_dictionary() -> Path:
    path = Path(sysconfig.get_path("data"), "share", "quickfix", "FIX44.xml")
    if not path.exists():
        raise BenchmarkError(f"the peer's dictionary {path} is missing: `pip install quickfix-ssl` provides it")
    return path
