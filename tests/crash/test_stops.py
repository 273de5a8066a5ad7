"""A real venue is stopped in the middle of a flood: by a write that fails, and by a signal."""

import re
import signal
import subprocess
import sys
from contextlib import suppress
from threading import Thread

import pytest

from tests.interop.initiator import Fields
from tests.server.client import SERIES, Client
from tests.support.process import FIXGW, TIMEOUT, WINDOWS, VenueProcess

linux = pytest.mark.skipif(sys.platform != "linux", reason="limits a process's file size with prlimit")
ORDER = {55: SERIES, 54: 1, 38: 1, 40: 2, 44: "0.50", 60: "20260105-14:30:00"}


def flood(client, after, then):
    """Send orders without waiting, and call `then` after so many answers. Gives all that came before the end."""

    def send():
        with suppress(OSError):
            while not ended:
                client.socket.sendall(b"".join(client.encode("D", {11: client.next_seq} | ORDER) for _ in range(200)))

    data, ended, sender = bytearray(), False, Thread(target=send)
    sender.start()
    try:
        with suppress(ConnectionResetError):
            while data.count(b"\x0110=") < after and (more := client.socket.recv(4096)):
                data += more
            then()
            # Large reads: each waits for the sender to give up the GIL, and a stopping venue waits only so long.
            while more := client.socket.recv(1 << 22):
                data += more
    finally:
        ended = True
        sender.join()
    return [Fields(text) for text in re.findall(r"8=FIX.*?\x0110=\d+\x01", data.decode())]


def stored_orders(venue):
    found, after = [], "0"
    while after:
        page = venue.get("orders", limit=1000, after=after)
        found += [(order["order_id"], order["cl_ord_id"]) for order in page["items"]]
        after = page["next"]
    return found


def limit_files(pid, size):
    import resource

    resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, size))


@linux
def test_a_failed_write_in_a_flood_gives_one_message_and_loses_no_acknowledged_order(tmp_path):
    with VenueProcess(tmp_path, "phlx-2018", options=["--log-level", "warning"]) as venue:
        with Client(venue) as client:
            received = flood(client.log_on(), 500, lambda: limit_files(venue.process.pid, 1_000_000))
        assert venue.wait() == 1
        (line,) = venue.log.splitlines()
        assert line.startswith(f"fixgw: The venue has stopped. The venue cannot write to {venue.data_dir}: ")
        assert len(received) >= 500
        # More may be stored, whose answers were on their way.
        assert stored_orders(venue.start())[: len(received)] == [(report[37], report[11]) for report in received]


@linux
def test_a_start_on_a_disk_that_is_still_full_is_refused_and_loses_nothing(tmp_path):
    with VenueProcess(tmp_path, "phlx-2018") as venue:
        with Client(venue) as client:
            client.log_on().order("A")
        venue.kill()
        command = [*FIXGW, "serve", "--port=0", "--control-port=0", *venue.options]
        result = subprocess.run(
            command,
            preexec_fn=lambda: limit_files(0, 1000),
            capture_output=True,
            encoding="utf-8",
            timeout=TIMEOUT,
            env=venue.env | {"PYTHONDONTWRITEBYTECODE": "1"},
        )
        (line,) = result.stderr.splitlines()
        assert (result.returncode, "Free some space" in line, "--fresh" in line) == (2, True, False)
        assert stored_orders(venue.start()) == [("1", "A")]


@pytest.mark.skipif(WINDOWS, reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_in_a_flood_answers_all_that_was_taken_and_then_logs_everyone_out(tmp_path, number):
    with VenueProcess(tmp_path, "phlx-2018") as venue:
        with Client(venue) as client, Client(venue, "IDLE") as idle:
            idle.log_on()
            *reports, last = flood(client.log_on(), 500, lambda: venue.process.send_signal(number))
            assert last[35] == idle.receive()[35] == "5"
        assert venue.wait() == 0
        assert "Traceback" not in venue.log
        assert stored_orders(venue.start()) == [(report[37], report[11]) for report in reports]


@pytest.mark.skipif(WINDOWS, reason="Windows cannot send this signal to one process")
def test_a_client_that_is_behind_in_its_reading_gets_its_logout_too(tmp_path):
    with VenueProcess(tmp_path, "phlx-2018") as venue, Client(venue) as client, Client(venue, "IDLE") as idle:

        def fall_behind_and_stop():
            while not venue.get("orders", after=5000, limit=1)["items"]:
                pass
            venue.process.send_signal(signal.SIGTERM)
            assert (idle.receive()[35], idle.receive()) == ("5", None)

        idle.log_on()
        assert flood(client.log_on(), 1, fall_behind_and_stop)[-1][35] == "5"
