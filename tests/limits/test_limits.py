"""Each limit of the venue file, against a real process under a memory cap."""

import contextlib
import http.client
import socket

import pytest

from tests.limits.client import SERIES, cancel, order
from tests.limits.conftest import ROOM_BYTES
from tests.support.process import TIMEOUT

MIB = 1024 * 1024


def subscription(request_id, series=SERIES):
    return f"262={request_id}|263=1|264=0|265=1|267=1|269=0|146=1|55={series}|"


def http_socket(venue):
    return socket.create_connection((venue.host, venue.control_port), TIMEOUT)


def test_message_and_value_sizes_by_default(capped):
    venue = capped()
    client = venue.connect().log_on()
    assert client.ask("D", order("A" * 512) + f"58={'x' * (MIB - 1000)}|")[39] == "0"
    for body, tag in [(order("B" * 513), "11"), (order("C", f"453=1|448={'x' * 513}|447=D|452=1|"), "448")]:
        reject = client.ask("D", body)
        assert (reject[35], reject[371], reject[373]) == ("3", tag, "5")
        assert "limits.value_bytes" in reject[58]
    client.socket.sendall(b"8=FIX.4.4\x019=%d\x01" % MIB)
    assert "over the limit of 1048576 bytes" in client.receive()[58]
    assert client.is_closed()
    stranger = venue.connect("STRANGER")
    stranger.socket.sendall(b"8=FIX.4.4\x019=500000\x0135=A\x0158=" + b"x" * 65536)
    assert stranger.is_closed()
    assert "more than 65536 bytes came, and no whole Logon" in venue.log


def test_message_size_time_to_log_on_series_and_sessions(capped):
    venue = capped(message_bytes=2000, value_bytes=1000, logon_seconds=0.5, series=2, sessions=2)
    first, second = venue.connect("A").log_on(), venue.connect("B").log_on()
    assert "limits.sessions" in venue.connect("C").ask("A", "98=0|108=30|")[58]
    answers = [first.ask("D", order(f"{n}" * 1000, series=f"XYZ351221C0005{n}000")) for n in range(3)]
    assert [answer[39] for answer in answers] == ["0", "0", "8"]
    assert "the limit of 2 series" in answers[2][58]
    assert "over the limit of 2000 bytes" in second.ask("0", f"112={'x' * 2000}|")[58]
    assert venue.connect().is_closed()
    assert "no whole Logon came within 0.5 s" in venue.log
    assert first.is_served()


def test_connections(capped):
    venue = capped(connections=2)
    clients = [venue.connect(name).log_on() for name in "AB"]
    assert all(venue.connect().is_closed() for _ in range(50))
    assert "limits.connections (2) is reached" in venue.log
    assert all(client.is_served() for client in clients)


@pytest.mark.parametrize(("limits", "size", "count", "kept"), [({"queued_messages": 3}, 1, 9, 3), ({}, 10**6, 70, 4)])
def test_a_gap_holds_only_so_much_and_a_resend_brings_the_rest(capped, limits, size, count, kept):
    client = capped(**limits).connect().log_on()
    client.next_seq = 3
    for number in range(count):
        client.send("D", order(number) + f"58={'x' * size}|")
    assert client.receive()[35] == "2"
    client.next_seq = 2
    client.send("0")
    assert [client.receive()[11] for _ in range(kept)] == [str(number) for number in range(kept)]
    client.next_seq = 3 + kept
    assert client.ask("D", order("resent"))[11] == "resent"


def test_a_client_that_stops_reading_is_dropped_while_another_trades_with_it(capped):
    venue = capped(unsent_bytes=100_000, value_bytes=200_000)
    deaf, other = venue.connect("DEAF").log_on(), venue.connect("OTHER").log_on()
    assert deaf.ask("D", order("A", f"1={'x' * 100_000}|", quantity=999))[39] == "0"
    for number in range(999):
        other.send("D", order(number, side=2))
        assert [other.receive()[150] for _ in range(2)] == ["0", "F"]
        if "client_dropped" in venue.log:
            break
    assert "more than limits.unsent_bytes (100000) wait for it" in venue.log


def test_working_orders_and_client_order_ids(capped):
    venue = capped(working_orders=2, client_order_ids=4)
    client = venue.connect().log_on()
    client.send("D", *map(order, "ABC"))
    *accepted, refused = (client.receive() for _ in range(3))
    assert [each[39] for each in (*accepted, refused)] == ["0", "0", "8"]
    assert refused[58].startswith("ORDER_LIMIT: ")
    assert client.ask("S", f"117=Q|55={SERIES}|132=0.50|134=1|")[58].startswith("ORDER_LIMIT: ")
    client.send("D", "97=Y|" + order("A"))
    assert client.sync() == []
    assert venue.connect("OTHER").log_on().ask("D", order("A"))[39] == "0"
    assert client.ask("F", cancel("X", "A"))[39] == "4"
    assert client.ask("D", order("C"))[39] == "0"
    assert client.ask("F", cancel("Y", "B"))[39] == "4"
    assert client.ask("D", order("D"))[58].startswith("CLORDID_LIMIT: ")
    assert client.ask("F", cancel("Z", "C"))[39] == "4"
    assert client.ask("F", cancel("W", "C"))[58].startswith("CLORDID_LIMIT: ")
    venue.perform("close")
    venue.perform("open")
    assert client.ask("D", order("D"))[39] == "0"


def test_book_levels_and_subscriptions_to_a_series(capped):
    client = capped(book_levels=2, series_subscriptions=2).connect().log_on()
    client.send("D", *(order(price, price=price) for price in ("0.10", "0.20", "0.30")))
    client.sync()
    snapshot = client.ask("V", subscription("A"))
    assert (snapshot[268], snapshot[270]) == ("2", "0.20")
    assert client.ask("V", subscription("B"))[35] == "W"
    assert "limits.series_subscriptions" in client.ask("V", subscription("C"))[58]
    assert client.ask("V", subscription("C", "XYZ351221P00050000"))[35] == "W"


def test_http_bodies(capped):
    venue = capped(http_body_bytes=2000)
    path = "/api/v1/actions/close"
    refusal = 413, {"error": "The body is larger than limits.http_body_bytes (2000)."}
    assert venue.request("POST", path, headers={"Content-Length": str(10 * ROOM_BYTES)}) == refusal
    assert venue.request("POST", path, iter([b" " * 2001])) == refusal
    assert venue.request("POST", path, b" " * 2000)[0] == 200


def test_http_connections(capped):
    venue = capped(http_connections=3)
    with contextlib.ExitStack() as stack:
        for _ in range(3):
            held = stack.enter_context(contextlib.closing(http.client.HTTPConnection(venue.host, venue.control_port)))
            held.request("GET", "/api/v1/events")
            assert stack.enter_context(held.getresponse()).status == 200
        status, answer = venue.request("GET", "/api/v1/status")
    assert status == 503
    assert "limits.http_connections (3) is reached" in answer["error"]


def test_idle_and_slow_http_callers_are_closed_and_a_stream_is_not(capped):
    venue = capped(http_seconds=0.5)
    post = b"POST /api/v1/actions/close HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{"
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(http_socket(venue))
        stream.sendall(b"GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        lines = stack.enter_context(stream.makefile("rb"))
        assert any(line.startswith(b"data:") for line in lines)
        slow = [stack.enter_context(http_socket(venue)) for _ in range(3)]
        for caller, start in zip(slow, (b"", b"GET /api", post), strict=True):
            caller.sendall(start)
        for caller in slow:
            with contextlib.suppress(ConnectionResetError):
                assert caller.recv(1) == b""
        venue.perform("close")
        assert any(line.startswith(b"data:") for line in lines)
