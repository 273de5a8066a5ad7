"""The venues under measurement. Each start is a new process with an empty store on disk."""

import json
import re
import socket
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.client import CLIENT_COMP_ID, VENUE_COMP_ID
from benchmarks.errors import BenchmarkError
from benchmarks.peer.build import peer_program, stock_dictionary
from benchmarks.workload import UNDERLYING

_READY = re.compile(r"ready fix=\S+:(\d+)(?: control=(\S+))?")


class Running(NamedTuple):
    pid: int
    port: int
    control_url: str | None
    seconds_to_start: float

    def resident_bytes(self) -> int:
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)]))


class Venue(NamedTuple):
    title: str
    prepare: Callable[[Path, bool], list[str]]
    """Writes the venue's settings into an empty folder and gives the command that starts it there."""

    @contextmanager
    def start(self, pipelined: bool = False) -> Iterator[Running]:
        """`pipelined` lets a venue take the socket settings that suit a stream of messages best."""
        with scratch_folder() as folder, self.start_in(folder, pipelined) as running:
            yield running

    @contextmanager
    def start_in(self, folder: Path, pipelined: bool = False) -> Iterator[Running]:
        """It ends by being killed, so a second start in one folder is a restart after a crash."""
        command, log = self.prepare(folder, pipelined), folder / "stderr.log"
        began = time.perf_counter()
        with (
            log.open("wb") as stderr,
            subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=stderr, text=True) as process,
        ):
            try:
                assert process.stdout is not None
                ready = _READY.match(process.stdout.readline())
                if ready is None:
                    raise BenchmarkError(f"{self.title} did not start:\n{log.read_text(errors='replace')}")
                yield Running(process.pid, int(ready[1]), ready[2], time.perf_counter() - began)
            finally:
                process.kill()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="fixgw-benchmark-") as name:
        yield Path(name)


def _prepare_fixgw(folder: Path, _pipelined: bool) -> list[str]:
    settings = {
        "extends": "phlx-2018",
        "comp_id": VENUE_COMP_ID,
        "classes": [{"underlying": UNDERLYING}],
    }
    (folder / "venue.yaml").write_text(json.dumps(settings))
    program = Path(sysconfig.get_path("scripts"), "fixgw.exe" if sys.platform == "win32" else "fixgw")
    if not program.exists():
        raise BenchmarkError(f"{program} is missing: install fixgw into this environment with `pip install -e .`")
    return [str(program), "serve", "--config", "venue.yaml", "--data-dir", "data", "--port", "0", "--control-port", "0"]


def _prepare_quickfix(folder: Path, pipelined: bool) -> list[str]:
    program = peer_program()
    # QuickFIX cannot pick its own port.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = {
        "ConnectionType": "acceptor",
        "SocketAcceptPort": port,
        "SocketNodelay": "N" if pipelined else "Y",  # it writes each message alone, so Nagle speeds up a stream
        "StartTime": "00:00:00",
        "EndTime": "00:00:00",
        "FileStorePath": "data",
        "UseDataDictionary": "Y",
        "DataDictionary": stock_dictionary(),
    }
    session = f"[SESSION]\nBeginString=FIX.4.4\nSenderCompID={VENUE_COMP_ID}\nTargetCompID={CLIENT_COMP_ID}\n"
    defaults = "".join(f"{key}={value}\n" for key, value in settings.items())
    (folder / "venue.cfg").write_text(f"[DEFAULT]\n{defaults}{session}")
    return [str(program), "venue.cfg"]


VENUES = {
    "fixgw": Venue("fixgw", _prepare_fixgw),
    "quickfix": Venue("QuickFIX C++", _prepare_quickfix),
}
