"""The venues under measurement. Each start is a new process with an empty store on disk."""

import json
import os
import re
import socket
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Self
from urllib.parse import urlsplit

from benchmarks.client import CLIENT_COMP_ID, VENUE_COMP_ID
from benchmarks.errors import BenchmarkError
from benchmarks.peer.build import peer_program, stock_dictionary
from benchmarks.workload import UNDERLYING

_READY = re.compile(r"ready fix=\S+:(\d+)(?: control=(\S+))?")
_ACTION_SECONDS = 600


class Running(NamedTuple):
    pid: int
    port: int
    control_url: str | None
    seconds_to_start: float

    def resident_bytes(self) -> int:
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)]))

    def peak_resident_bytes(self) -> int | None:
        """The most that the process has ever held. Only Linux tells, so elsewhere it is None."""
        status = Path(f"/proc/{self.pid}/status")
        peak = re.search(
            r"^VmHWM:\s*(\d+) kB", status.read_text(encoding="utf-8") if status.exists() else "", re.MULTILINE
        )
        return 1024 * int(peak[1]) if peak else None

    def perform(self, action: str, **arguments: str) -> None:
        """Do a control action, and wait for its answer."""
        try:
            with closing(HTTPConnection(urlsplit(self.control_url or "").netloc, timeout=_ACTION_SECONDS)) as control:
                control.request("POST", f"/api/v1/actions/{action}", json.dumps(arguments).encode())
                response = control.getresponse()
                answer = response.read()
        except (OSError, HTTPException) as error:
            raise BenchmarkError(f"the action {action} failed: {error}") from error
        if response.status != HTTPStatus.OK:
            raise BenchmarkError(f"the action {action} was answered with {response.status}: {answer!r}")


@dataclass(frozen=True)
class Venue:
    """A program that can be started as a venue."""

    title: str
    prepare: Callable[["Venue", Path, bool], list[str]]
    """Writes the venue's settings into an empty folder and gives the command that starts it there."""
    is_peer: bool = False
    checkout: Path | None = None
    """Where fixgw's code comes from, if it is not the installed one."""
    settings: Mapping[str, object] = field(default_factory=dict)
    """More keys for fixgw's venue file."""

    def with_settings(self, **settings: object) -> Self:
        return replace(self, settings=settings)

    @contextmanager
    def start(self, pipelined: bool = False) -> Iterator[Running]:
        """`pipelined` lets a venue take the socket settings that suit a stream of messages best."""
        with scratch_folder() as folder, self.start_in(folder, pipelined) as running:
            yield running

    @contextmanager
    def start_in(self, folder: Path, pipelined: bool = False) -> Iterator[Running]:
        """It ends by being killed, so a second start in one folder is a restart after a crash."""
        command, log = self.prepare(self, folder, pipelined), folder / "stderr.log"
        env = os.environ | {"PYTHONPATH": str(self.checkout)} if self.checkout else None
        began = time.perf_counter()
        with (
            log.open("wb") as stderr,
            subprocess.Popen(
                command, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8"
            ) as process,
        ):
            try:
                assert process.stdout is not None
                ready = _READY.match(process.stdout.readline())
                if ready is None:
                    raise BenchmarkError(
                        f"{self.title} did not start:\n{log.read_text(errors='replace', encoding='utf-8')}"
                    )
                yield Running(process.pid, int(ready[1]), ready[2], time.perf_counter() - began)
            finally:
                process.kill()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="fixgw-benchmark-") as name:
        yield Path(name)


def _prepare_fixgw(venue: Venue, folder: Path, _pipelined: bool) -> list[str]:
    settings = {
        "extends": "phlx-2018",
        "comp_id": VENUE_COMP_ID,
        "classes": [{"underlying": UNDERLYING}],
        **venue.settings,
    }
    (folder / "venue.yaml").write_text(json.dumps(settings), encoding="utf-8")
    program = Path(sysconfig.get_path("scripts"), "fixgw.exe" if sys.platform == "win32" else "fixgw")
    if not program.exists():
        raise BenchmarkError(f"{program} is missing: install fixgw into this environment with `pip install -e .`")
    return [str(program), "serve", "--config", "venue.yaml", "--data-dir", "data", "--port", "0", "--control-port", "0"]


def _prepare_quickfix(_venue: Venue, folder: Path, pipelined: bool) -> list[str]:
    program = peer_program()
    # QuickFIX cannot pick its own port.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = {
        "ConnectionType": "acceptor",
        "SocketAcceptPort": port,
        "SocketNodelay": "N" if pipelined else "Y",  # QuickFIX writes each message alone, so Nagle helps a stream
        "StartTime": "00:00:00",
        "EndTime": "00:00:00",
        "FileStorePath": "data",
        "UseDataDictionary": "Y",
        "DataDictionary": stock_dictionary(),
    }
    session = f"[SESSION]\nBeginString=FIX.4.4\nSenderCompID={VENUE_COMP_ID}\nTargetCompID={CLIENT_COMP_ID}\n"
    defaults = "".join(f"{key}={value}\n" for key, value in settings.items())
    (folder / "venue.cfg").write_text(f"[DEFAULT]\n{defaults}{session}", encoding="utf-8")
    return [str(program), "venue.cfg"]


VENUES = {
    "fixgw": Venue("fixgw", _prepare_fixgw),
    "quickfix": Venue("QuickFIX C++", _prepare_quickfix, is_peer=True),
}


def baseline(checkout: Path) -> Venue:
    """The fixgw of another checkout, run with this environment's Python and libraries."""
    return Venue("baseline", _prepare_fixgw, checkout=checkout.resolve())
