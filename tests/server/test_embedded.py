import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.errors import ControlError
from fixgw.settings.loading import load_settings
from fixgw.store.errors import StoreError
from tests.server.client import SERIES, Client
from tests.support.process import TIMEOUT, http_request


@pytest.fixture(scope="module")
def settings():
    return load_settings("phlx-2018")


def test_an_action_reaches_a_fix_client(settings):
    with EmbeddedVenue(settings) as venue, Client(venue) as client:
        assert client.log_on().order("A", "1.00")[150] == "0"
        venue.perform("quote", {"series": SERIES, "ask": 1.0})
        fill = client.receive()
        assert (fill[150], float(fill[31])) == ("F", 1.0)


def test_two_venues_share_nothing(settings):
    with EmbeddedVenue(settings) as one, EmbeddedVenue(settings) as two, Client(one) as a, Client(two) as b:
        assert a.log_on().order("A")[150] == "0"
        assert b.log_on().order("A")[150] == "0"


@pytest.mark.parametrize(("name", "arguments", "status"), [("hlat", {}, 404), ("halt", {}, 422)])
def test_a_refusal_has_the_status_that_http_would_give(settings, name, arguments, status):
    with EmbeddedVenue(settings) as venue, pytest.raises(ControlError) as refusal:
        venue.perform(name, arguments)
    assert refusal.value.status == status


def test_calls_from_many_threads_all_run_on_the_venues_thread(settings):
    with EmbeddedVenue(settings) as venue, ThreadPoolExecutor(8) as pool:
        names = set(pool.map(lambda _: venue.call(lambda _: threading.current_thread().name), range(100)))
    assert names == {"fixgw-venue"}


def test_an_error_in_a_call_reaches_the_caller_and_the_venue_goes_on(settings):
    with EmbeddedVenue(settings) as venue:
        with pytest.raises(ZeroDivisionError):
            venue.call(lambda _: 1 / 0)
        assert venue.call(lambda running: running.settings) is settings


def test_leaving_logs_clients_out_and_frees_threads_and_ports(settings):
    threads = set(threading.enumerate())
    with EmbeddedVenue(settings) as venue:
        client = Client(venue).log_on()
        assert http_request(venue.control_url, "GET", "/api/v1/status")[0] == 200
    with client:
        assert client.receive()[35] == "5"
        assert client.receive() is None
    assert set(threading.enumerate()) <= threads
    for port in (venue.port, int(venue.control_url.rpartition(":")[2])):
        socket.create_server((venue.host, port)).close()
    with pytest.raises(ControlError, match="has stopped"):
        venue.perform("reset")


def test_a_failure_to_start_is_raised_to_the_caller(settings, tmp_path):
    with EmbeddedVenue(settings, tmp_path), pytest.raises(StoreError), EmbeddedVenue(settings, tmp_path):
        pass


def test_http_is_not_loaded_until_it_is_used():
    program = """
import sys
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import load_settings
with EmbeddedVenue(load_settings(None)) as venue:
    venue.perform("reset")
sys.exit(" ".join({"fastapi", "starlette", "uvicorn"} & set(sys.modules)) or 0)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8", timeout=TIMEOUT)
    assert result.returncode == 0, result.stderr
