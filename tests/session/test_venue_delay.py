"""The venue's own delay is never blamed on a client."""

import pytest

from fixgw.session.delays import CATCH_UP_MS
from fixgw.session.notices import Cause
from tests.session.harness import ORDER, START, Venue, stamp

LIMIT = 120_000
STALL = 600_000


@pytest.fixture
def client():
    return Venue().logged_on()


def stall(client, ms=STALL):
    client.venue.now += ms
    client.connection.excuse(client.venue.now - ms, client.venue.now)


@pytest.mark.parametrize(
    ("sent", "good"),
    [(-LIMIT - 1, False), (-LIMIT, True), (STALL // 2, True), (STALL + LIMIT, True), (STALL + LIMIT + 1, False)],
)
def test_a_sending_time_is_good_if_it_was_at_any_moment_of_the_wait(client, sent, good):
    stall(client)
    client.send("D", 2, ORDER, sent=stamp(START + sent))
    assert client.delivered == ([2] if good else [])
    assert client.read(35, 373) == ([] if good else ["3 10", "5 -"])


def test_what_queued_in_the_socket_may_take_many_turns_to_read(client):
    stall(client)
    for seq, sent in enumerate([0, STALL - LIMIT, STALL - LIMIT, STALL - 1, STALL - 1], 2):
        client.send("D", seq, ORDER, sent=stamp(START + sent))
        client.venue.now += 100_000
    assert (client.delivered, client.read()) == ([2, 3, 4, 5, 6], [])


def test_a_first_logon_is_excused_too():
    client = Venue().connect()
    stall(client)
    client.wait(0)
    client.send("A", 1, "98=0|108=30", sent=stamp(START))
    client.send("D", 2, ORDER, sent=stamp(START))
    assert (client.read(35), client.delivered) == (["A"], [2])


def test_adjoining_waits_add_up(client):
    for _ in range(600):
        stall(client, 1_000)
        client.wait(0)
    client.send("D", 2, ORDER, sent=stamp(START))
    assert (client.delivered, set(client.read(35))) == ([2], {"0"})


def test_the_allowance_lapses_at_the_first_fresh_message(client):
    stall(client)
    client.send("D", 2, ORDER, sent=stamp(START))
    client.send("D", 3, ORDER)
    client.send("D", 4, ORDER, sent=stamp(START))
    assert (client.delivered, client.ending) == ([2, 3], Cause.SENDING_TIME)


def test_a_later_wait_does_not_bring_back_an_allowance_that_has_lapsed(client):
    stall(client)
    client.send("D", 2, ORDER)
    stall(client, 1_000)
    client.send("D", 3, ORDER, sent=stamp(START))
    assert (client.delivered, client.ending) == ([2], Cause.SENDING_TIME)


def test_a_clock_that_has_stopped_is_caught_in_the_end(client):
    stall(client)
    client.venue.now += STALL + CATCH_UP_MS
    client.send("D", 2, ORDER, sent=stamp(START))
    client.venue.now += 1
    client.send("D", 3, ORDER, sent=stamp(START))
    assert (client.delivered, client.ending) == ([2], Cause.SENDING_TIME)


@pytest.mark.parametrize(("sent", "delivered"), [(0, [2, 3, 4]), (STALL, [2])])
def test_a_message_served_in_a_later_turn_is_judged_by_when_it_was_read(client, sent, delivered):
    data = client.message("D", 2, ORDER) + client.message("D", 3, ORDER, sent=stamp(START + sent))
    for message in client.connection.receive(data, START):
        client.delivered.append(int(message.fields[34]))
        client.connection.end_turn()
    assert client.connection.behind
    client.venue.now += STALL
    client.send("D", 4, ORDER)
    assert client.delivered == delivered


def test_the_wait_is_neither_silence_nor_time_to_answer_a_test_request(client):
    for due in ("1", "5"):
        client.wait(20_000)
        stall(client)
        client.wait(15_999)
        assert set(client.read(35)) == {"0"}
        client.wait(1)
        assert client.read(35) == [due]
    assert client.ending is Cause.HEARTBEAT_TIMEOUT


def test_time_that_is_excused_twice_counts_once(client):
    for waited in (10_000, 20_000, 20_000):
        client.connection.excuse(START, START + waited)
    client.wait(20_000 + 35_999)
    assert client.read(35) == ["0"]
    client.wait(1)
    assert client.read(35) == ["1"]


def test_a_wait_before_the_clients_last_message_excuses_no_later_silence(client):
    stall(client)
    client.send("0", 2)
    client.wait(36_000)
    assert client.read(35) == ["1"]


def test_the_wait_does_not_count_against_the_logon_deadline():
    client = Venue().connect()
    stall(client)
    client.wait(9_999)
    assert not client.connection.closed
    client.wait(1)
    assert client.ending is Cause.LOGON_TIMEOUT


def test_only_the_part_of_a_wait_after_the_venues_logout_extends_the_time_to_answer(client):
    client.venue.now += 5_000
    client.connection.logout("", client.venue.now)
    client.venue.now += 5_000
    client.connection.excuse(START, client.venue.now)
    client.wait(1_999)
    assert not client.connection.closed
    client.wait(1)
    assert client.ending is Cause.VENUE_LOGOUT


def test_the_wait_does_not_count_against_a_resend():
    client = Venue().logged_on(heartbeat=0)
    client.send("D", 5, ORDER)
    stall(client)
    client.wait(29_999)
    assert client.read(35) == ["2"]
    client.wait(1)
    assert client.read(35) == ["2"]
