import asyncio
import contextlib
import socket
import ssl
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import trustme
from structlog.testing import capture_logs

from fixgw.server import acceptor, driver
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.ports import open_ports
from fixgw.settings.loading import settings_from
from fixgw.venue.pipeline import Pipeline
from tests.server.client import SERIES, Client
from tests.support.process import TIMEOUT, http_request

PADDING = "x" * 4000


@pytest.fixture(autouse=True, params=["uvloop", "asyncio"])
def event_loop_kind(request, monkeypatch):
    """Windows has no uvloop, so every test runs on both loops."""
    if request.param == "uvloop":
        pytest.importorskip("uvloop")
    else:
        monkeypatch.setitem(sys.modules, "uvloop", None)
    return request.param


def start(**limits):
    return EmbeddedVenue(settings_from({"extends": "phlx-2018", "limits": limits}))


def watch(monkeypatch, method, observer):
    """Show the observer each call of a method of the venue, before it runs."""
    original = getattr(Pipeline, method)

    def watched(self, *arguments):
        observer(*arguments)
        return original(self, *arguments)

    monkeypatch.setattr(Pipeline, method, watched)


def test_uvloop_is_used_where_it_is_installed(event_loop_kind):
    with start() as venue:
        assert venue.call(lambda _: type(asyncio.get_running_loop()).__module__).startswith(event_loop_kind)


def test_the_timer_closes_a_connection_that_never_logs_on():
    with start(logon_seconds=0.05) as venue, Client(venue) as client:
        assert client.receive() is None


def test_a_connection_past_the_limit_is_closed_and_the_others_go_on():
    with capture_logs() as logs, start(connections=1) as venue, Client(venue) as first:
        first.log_on()
        with Client(venue, "BROKER2") as second, contextlib.suppress(ConnectionResetError):
            assert second.receive() is None
        assert first.is_served()
    assert [log["reason"] for log in logs if log["event"] == "connection_refused"] == [
        "limits.connections (1) is reached"
    ]


def test_a_lost_connection_frees_its_place_and_its_session(monkeypatch):
    lost = threading.Event()
    watch(monkeypatch, "lost", lambda *_: lost.set())
    with start(connections=1) as venue:
        with Client(venue) as client:
            client.log_on()
        assert lost.wait(TIMEOUT)
        with Client(venue, next_seq=2) as client:
            assert client.log_on().is_served()


@pytest.fixture(params=["plain", "tls"])
def connect(request, tmp_path):
    """Opens connections to one venue, which is `connect.venue`."""
    keys, context = {"extends": "phlx-2018"}, None
    if request.param == "tls":
        ca, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        ca.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(tmp_path / "venue.pem")
        ca.configure_trust(context)
        keys["tls"] = {"certificate": "venue.pem"}
    settings = settings_from(keys, tmp_path)

    def connect(next_seq=1):
        client = Client(connect.venue, next_seq=next_seq)
        client.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if context:
            client.socket = context.wrap_socket(client.socket, server_hostname="localhost")
        return client

    with open_ports(tls=settings.tls) as ports, EmbeddedVenue(settings, None, ports) as connect.venue:
        yield connect


def orders(client, count):
    terms = {55: SERIES, 54: 1, 38: 1, 40: 2, 44: "0.50", 60: "20260105-14:30:00"}
    return b"".join(client.encode("D", {11: client.next_seq} | terms) for _ in range(count))


def test_closing_and_logging_on_again_at_once_always_succeeds(connect):
    next_seq = 1
    for _ in range(200):
        with connect(next_seq) as client:
            assert client.log_on().is_served()  # so the venue has asked for no resend
            client.socket.sendall(orders(client, 1))
        next_seq = client.next_seq


@pytest.mark.skipif(sys.platform != "linux", reason="other systems drop the unread input of a connection that is reset")
def test_the_orders_before_a_close_are_served_before_the_next_logon(connect, monkeypatch):
    monkeypatch.setattr(acceptor, "READ_BYTES", 1024)
    monkeypatch.setattr(acceptor.Client, "get_buffer", lambda self, _: self._acceptor.buffer[:1024])
    old, new = connect().log_on(), connect()

    def reconnect_while_the_venue_is_busy(_):
        """The venue's first answers then meet a closed socket, with most of the orders still unread."""
        with old:
            for _ in range(20):  # in several TLS records
                old.socket.sendall(orders(old, 5))
        new.next_seq = old.next_seq
        new.send("A", {98: 0, 108: 600})

    with new:
        connect.venue.call(reconnect_while_the_venue_is_busy)
        logon = new.receive()
        assert (logon[35], logon[34]) == ("A", "102")
        assert new.is_served()


def test_a_second_connection_is_closed_while_the_first_is_open(connect, monkeypatch):
    monkeypatch.setattr("fixgw.session.connection.RIVAL_WAIT_MS", 50)
    with connect() as first, connect(2) as second:
        first.log_on()
        second.send("A", {98: 0, 108: 600})
        assert second.receive() is None
        assert first.is_served()
    assert [refusal.cause for refusal in connect.venue.call(lambda venue: list(venue.refusals.latest))] == [
        "already_logged_on"
    ]


def test_the_last_logout_arrives_although_the_client_goes_on_sending():
    with start() as venue, Client(venue) as client:
        client.log_on()
        client.next_seq = 1
        client.socket.sendall(b"".join(client.encode("0", {112: PADDING}) for _ in range(500)))
        assert client.receive()[35] == "5"
        assert client.receive() is None


def test_a_flood_is_read_in_pieces_and_another_client_is_served_between_them(monkeypatch):
    reads = []
    watch(monkeypatch, "receive", lambda link, data, now: reads.append(data))
    with start() as venue, Client(venue, "FLOOD") as flood, Client(venue, "QUIET") as quiet:
        flood.log_on()
        quiet.log_on()
        burst = b"".join(flood.encode("0", {112: PADDING}) for _ in range(500))

        def send_while_the_venue_is_busy(_):
            reads.clear()
            flood.socket.setblocking(False)
            sent = flood.socket.send(burst)
            quiet.send("1", {112: "turn"})
            return sent

        sent = venue.call(send_while_the_venue_is_busy)
        assert quiet.receive()[112] == "turn"
        flood.socket.settimeout(TIMEOUT)
        flood.socket.sendall(burst[sent:])
        assert flood.is_served()
    assert max(map(len, reads)) <= 64 * 1024
    assert any(b"QUIET" in data for data in reads[:2])


def test_a_client_that_does_not_read_is_not_read_and_later_gets_every_answer(monkeypatch):
    told = []
    stalled = threading.Event()
    watch(monkeypatch, "writable", lambda link, yes, now: (told.append(yes), stalled.set()))
    count = 4000
    with start(unsent_bytes=400_000) as venue, Client(venue) as slow, ThreadPoolExecutor() as pool:
        slow.log_on()
        burst = b"".join(slow.encode("1", {112: PADDING}) for _ in range(count))
        sending = pool.submit(slow.socket.sendall, burst + slow.encode("5"))
        assert stalled.wait(TIMEOUT)
        with Client(venue, "OTHER") as other:
            assert other.log_on().is_served()
        answers = b"".join(iter(lambda: slow.socket.recv(1 << 20), b""))
        sending.result()
    assert answers.count(b"\x0135=0\x01") == count
    assert told[:2] == [False, True]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is asked what it has yet to deliver")
def test_a_stop_waits_for_a_quiet_client_that_is_behind_in_its_reading(monkeypatch):
    passed_over, rounds, wait = threading.Event(), [], asyncio.wait

    async def counted_wait(*arguments, **options):
        rounds.append(await wait(*arguments, **options))
        if len(rounds) == 2:  # the first round has found the client quiet
            passed_over.set()

    monkeypatch.setattr(acceptor, "LINGER_SECONDS", TIMEOUT)
    with start() as venue, Client(venue) as slow, ThreadPoolExecutor() as pool:
        slow.log_on().socket.sendall(b"".join(slow.encode("1", {112: PADDING}) for _ in range(100)))
        while venue.call(lambda running: running.sessions.by_name["BROKER1"].session.next_in) < slow.next_seq:
            pass
        monkeypatch.setattr(asyncio, "wait", counted_wait)
        pool.submit(venue.__exit__)
        assert passed_over.wait(TIMEOUT)
        with slow:
            slow.send("0")
            assert [message[35] for message in iter(slow.receive, None)] == ["0"] * 100 + ["5"]


def test_a_client_is_dropped_when_too_much_waits_for_it(monkeypatch):
    transports = []
    lost = threading.Event()
    watch(monkeypatch, "connect", lambda transport, *_: transports.append(transport))
    watch(monkeypatch, "lost", lambda *_: lost.set())
    with capture_logs() as logs, start(unsent_bytes=100_000) as venue, Client(venue) as deaf:
        deaf.log_on()
        venue.call(lambda _: [transports[0].write(bytes(1 << 20)) for _ in range(64)])
        assert lost.wait(TIMEOUT)
        with Client(venue, "OTHER") as other:
            assert other.log_on().is_served()
    (dropped,) = [log for log in logs if log["event"] == "client_dropped"]
    assert "limits.unsent_bytes (100000)" in dropped["reason"]


def test_small_answers_are_not_held_back(monkeypatch):
    clients = []
    watch(monkeypatch, "connect", lambda transport, *_: clients.append(transport))
    with start() as venue, Client(venue) as client:
        client.log_on()
        accepted = clients[0].transport.get_extra_info("socket")
        assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_an_internal_error_stops_the_venue_and_says_why(monkeypatch):
    def break_on_demand(link, data, now):
        if b"break" in data:
            raise RuntimeError("broken")

    def run():
        with start() as venue, Client(venue) as unlucky, Client(venue, "OTHER") as other:
            other.log_on()
            unlucky.log_on().send("1", {112: "break"})
            for client in (unlucky, other):
                with contextlib.suppress(ConnectionResetError):
                    assert client.receive() is None  # not even a Logout, which could not be stored

    watch(monkeypatch, "receive", break_on_demand)
    with capture_logs() as logs, pytest.raises(RuntimeError, match="broken"):
        run()
    assert [str(log["exc_info"]) for log in logs if log["event"] == "internal_error"] == ["broken"]


@pytest.mark.parametrize("logged_on", [True, False])
def test_a_stall_of_the_venue_is_not_taken_for_a_wrong_clock(monkeypatch, logged_on):
    real_clock, clients = driver.wall_clock, contextlib.ExitStack()

    def stall_for_ten_minutes(_, client):
        """On the venue's thread. What the client sends meanwhile is ten minutes old when it is read."""
        client = client or clients.enter_context(Client(venue))
        client.send("1", {112: "late"}) if logged_on else client.send("A", {98: 0, 108: 600})
        monkeypatch.setattr(driver, "wall_clock", lambda: real_clock() + 600_000)
        return client

    with start() as venue, clients:
        early = clients.enter_context(Client(venue)).log_on() if logged_on else None
        client = venue.call(lambda running: stall_for_ten_minutes(running, early))
        while (answer := client.receive())[35] == "0" and 112 not in answer:
            pass  # the venue's own Heartbeat, which is due by now
        assert answer[35] == ("0" if logged_on else "A")


def test_the_control_api_answers_on_this_loop_too():
    with start() as venue, ThreadPoolExecutor() as pool:
        calls = [pool.submit(http_request, venue.control_url, "GET", "/api/v1/status") for _ in range(5)]
        assert [call.result()[0] for call in calls] == [200] * 5
