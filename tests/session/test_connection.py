import pytest

from fixgw.session.notices import Cause, Kind
from fixgw.session.options import ConnectionLimits
from fixgw.wire.parser import Validation
from tests.session.harness import ORDER, START, Venue, stamp


@pytest.fixture
def client(dictionary):
    """Logged on, with one order delivered. It must send 34=3."""
    client = Venue(dictionary=dictionary).logged_on()
    client.send("D", 2, ORDER)
    client.delivered.clear()
    return client


@pytest.mark.parametrize("step", [1, 7, 10_000])
def test_answers_keep_the_order_of_the_messages_however_the_reads_are_split(step):
    venue = Venue()
    client = venue.connect()
    script = [("A", "98=0|108=30"), ("D", ORDER), ("1", "112=x"), ("D", ORDER), ("5", ""), ("D", ORDER)]
    data = b"".join(client.message(kind, seq, body) for seq, (kind, body) in enumerate(script, 1))
    for start in range(0, len(data), step):
        for event in client.connection.receive(data[start : start + step], START):
            if hasattr(event, "fields"):
                venue.report()
    assert client.read(35, 34) == ["A 1", "8 2", "0 3", "8 4", "5 5"]
    assert "".join(venue.session.page.kinds) == "io" * 5


def test_a_dictionary_problem_is_rejected_and_counted(client):
    client.send("D", 3, "115=FIRM|" + ORDER.replace("54=1", "54=Z"))
    client.send("D", 4, ORDER)
    assert client.read(35, 128, 45, 371, 372, 373) == ["3 FIRM 3 54 D 5"]
    assert (client.delivered, client.kinds) == ([4], [Kind.REJECTED])
    assert "Side(54)" in client.notices[0].text


@pytest.mark.parametrize(("header", "tag"), [({"sender": "X\n"}, 49), ({"target": "X"}, 56)])
def test_a_wrong_comp_id_ends_the_session(client, header, tag):
    client.send("D", 3, ORDER, **header)
    assert "\n" not in client.notices[-1].text
    assert client.read(35, 45, 371, 373) == [f"3 3 {tag} 9", "5 - - -"]
    assert (client.delivered, client.ending, client.venue.session.next_in) == ([], Cause.WRONG_COMP_ID, 4)


def test_a_missing_comp_id_is_only_rejected(client):
    client.send("D", 3, ORDER, target=None)
    assert (client.read(35, 371, 373), client.connection.closed) == (["3 56 1"], False)


@pytest.mark.parametrize(("skew", "accepted"), [(120_000, True), (-120_000, True), (120_001, False), (-120_001, False)])
def test_sending_time_is_checked_to_the_millisecond(client, skew, accepted):
    client.send("D", 3, ORDER, sent=stamp(START + (120_000 if skew > 0 else -119_999)))
    client.send("D", 4, ORDER, sent=stamp(START + skew))
    assert client.read(35, 373) == ([] if accepted else ["3 10", "5 -"])
    assert client.delivered == ([3, 4] if accepted else [3])


def test_a_sending_time_that_was_good_goes_stale(client):
    client.venue.now += 121_000
    client.send("D", 3, ORDER, sent=stamp(START))
    assert client.ending is Cause.SENDING_TIME


@pytest.mark.parametrize(
    ("seq", "header", "cause"),
    [
        (3, {"begin_string": "FIX.4.1"}, Cause.WRONG_BEGIN_STRING),
        (None, {}, Cause.SEQ_NUM_MISSING),
        ("x", {}, Cause.SEQ_NUM_MISSING),
        (2**63, {}, Cause.SEQ_NUM_MISSING),
        (2, {}, Cause.SEQ_NUM_TOO_LOW),
    ],
)
def test_a_message_that_cannot_be_counted_gets_a_logout(client, seq, header, cause):
    client.send("D", seq, ORDER, **header)
    assert client.read(35, 58) == [f"5 {client.notices[-1].text}"]
    assert (client.ending, client.delivered, client.venue.session.next_in) == (cause, [], 3)


def test_the_sequence_ends_at_the_largest_32_bit_number(client):
    client.venue.session.expect(2**31 - 1)
    client.send("D", 2**31 - 1, ORDER)
    client.send("D", 2**31, ORDER)
    assert (client.delivered, client.ending) == ([2**31 - 1], Cause.SEQ_NUM_MISSING)


def test_leading_zeros_poss_resend_and_poss_dup_n_reach_the_application(client):
    client.send("D", "003", ORDER)
    client.send("D", 4, f"97=Y|{ORDER}")
    client.send("D", 5, f"43=N|{ORDER}")
    assert (client.delivered, client.read()) == ([3, 4, 5], [])


def test_a_password_in_an_ignored_field_is_masked_too():
    client = Venue(validation=Validation.LENIENT).logged_on()
    for seq in (2, 3):
        client.send("D", seq, f"{ORDER}|554=hunter2")
    assert b"hunter2" not in b"".join(client.venue.session.page.frames)


def test_garbled_input_is_skipped_and_not_counted(client):
    client.feed(client.message("D", 3, ORDER).replace(b"XYZ", b"XYY") + client.message("D", 3, ORDER))
    assert (client.kinds, client.delivered, client.read()) == ([Kind.GARBLED], [3], [])
    assert "CheckSum(10)" in client.notices[0].text


def test_a_message_over_the_limit_ends_the_session():
    client = Venue(limits=ConnectionLimits(message_bytes=200)).logged_on()
    client.send("D", 2, f"{ORDER}|58={'x' * 200}")
    assert (client.read(35), client.ending) == (["5"], Cause.MESSAGE_TOO_LARGE)


def test_a_reject_from_the_client_is_counted_and_noted(client):
    client.send("3", 3, "45=1|373=5|58=bad\nvalue")
    assert (client.kinds, client.read(), client.venue.session.next_in) == ([Kind.REJECT_RECEIVED], [], 4)
    assert "58=bad value" in client.notices[0].text


def test_a_heartbeat_is_sent_an_interval_after_the_last_message(client):
    client.wait(10_000)
    client.venue.report()
    client.send("0", 3)
    client.wait(29_999)
    assert client.read(35) == ["8"]
    client.wait(1)
    assert client.read(35, 112) == ["0 -"]


def test_a_silent_client_is_tested_and_then_dropped(client):
    client.wait(35_999)
    assert client.read(35) == ["0"]
    client.wait(1)
    assert client.read(35) == ["1"]
    client.wait(35_999)
    assert client.read(35) == ["0"]
    client.wait(1)
    assert (client.read(35), client.ending) == (["5"], Cause.HEARTBEAT_TIMEOUT)


def test_any_message_answers_a_test_request(client):
    client.wait(36_000)
    client.send("D", 3, ORDER)
    client.wait(36_000)
    assert (client.read(35), client.connection.closed) == (["1", "1"], False)


def test_an_interval_of_zero_turns_heartbeats_off():
    client = Venue().logged_on(heartbeat=0)
    client.wait(86_400_000)
    client.wait(86_400_000)
    assert (client.read(), client.connection.closed) == ([], False)


@pytest.mark.parametrize(("seq", "next_in"), [(3, 4), (9, 3)])
def test_a_logout_is_answered_and_leaves_any_gap_for_the_next_logon(client, seq, next_in):
    client.send("5", seq)
    assert (client.read(35), client.kinds, client.ending) == (["5"], [Kind.LOGGED_OUT], Cause.CLIENT_LOGOUT)
    assert (client.venue.session.connection, client.venue.session.next_in) == (None, next_in)


def test_after_its_logout_the_venue_sends_only_what_is_asked_for_again(client):
    client.connection.logout("closing\x01time", START)
    client.send("D", 3, ORDER)
    client.venue.report()
    assert (client.read(35, 58), client.delivered) == (["5 closing time"], [3])
    client.send("2", 4, "7=3|16=0")
    client.venue.report()
    client.send("5", 5)
    assert (client.read(35, 34, 43), client.ending) == (["8 3 Y"], Cause.VENUE_LOGOUT)
    assert client.venue.session.next_in == 6


def test_an_unanswered_logout_closes_after_two_seconds(client):
    client.connection.logout("", START)
    client.wait(1_999)
    assert not client.connection.closed
    client.wait(1)
    assert (client.read(35, 58), client.ending) == (["5 -"], Cause.VENUE_LOGOUT)


def test_closing_an_old_connection_again_leaves_the_new_one_alone(client):
    client.notices += client.connection.close()
    newer = client.venue.logged_on()
    client.notices += client.connection.close()
    assert client.ending is Cause.CONNECTION_LOST
    assert client.venue.session.connection is newer.connection


def test_nothing_more_is_delivered_once_the_venue_closes_in_the_middle_of_a_read(client):
    events = client.connection.receive(client.message("D", 3, ORDER) + client.message("D", 4, ORDER), START)
    next(events)
    client.connection.close(Cause.VENUE_DISCONNECT)
    assert (list(events), client.venue.session.next_in) == ([], 4)
