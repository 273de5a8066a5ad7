import pytest

from fixgw.session.notices import Cause, Kind
from fixgw.session.options import SessionOptions
from fixgw.wire.parser import Validation
from tests.session.harness import START, Venue, stamp

LOGON = "98=0|108=30"


def test_a_logon_is_answered_with_its_heartbeat_interval():
    venue = Venue(next_in=5, next_out=9)
    client = venue.connect()
    client.send("A", 5, "50=DESK|98=0|108=45")
    assert client.read(35, 49, 56, 34, 52, 57, 98, 108, 141, 789) == [f"A PHLX OMS 9 {stamp(START)} DESK 0 45 - -"]
    assert client.kinds == [Kind.LOGGED_ON]
    assert venue.numbers == (0, 6, 10)
    assert venue.session.connection is client.connection


@pytest.mark.parametrize(
    ("seq", "body", "header", "cause", "named"),
    [
        (1, LOGON, {"begin_string": "FIX.4.1"}, Cause.WRONG_BEGIN_STRING, "BeginString(8)"),
        (1, "98=0", {}, Cause.INVALID_LOGON, "HeartBtInt(108)"),
        (1, "98=0|108=-1", {}, Cause.INVALID_LOGON, "HeartBtInt(108)"),
        (1, "98=0|108=" + "9" * 5000, {}, Cause.INVALID_LOGON, "HeartBtInt(108)"),
        (1, "98=1|108=30", {}, Cause.INVALID_LOGON, "EncryptMethod(98)"),
        (0, LOGON, {}, Cause.INVALID_LOGON, "MsgSeqNum(34)"),
        (None, LOGON, {}, Cause.INVALID_LOGON, "MsgSeqNum(34)"),
        (2, LOGON + "|141=Y", {}, Cause.INVALID_LOGON, "ResetSeqNumFlag(141)"),
        (1, LOGON + "|789=0", {}, Cause.INVALID_LOGON, "NextExpectedMsgSeqNum(789)"),
        (1, LOGON, {"sender": "O\nMS"}, Cause.INVALID_LOGON, "SenderCompID(49)"),
        (1, LOGON, {"target": "X" * 65}, Cause.INVALID_LOGON, "TargetCompID(56)"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_malformed_logon_is_explained_and_no_session_is_looked_up(seq, body, header, cause, named):
    venue = Venue()
    client = venue.connect()
    client.send("A", seq, body, **header)
    (logout,) = client.messages()
    assert logout[35] == "5"
    assert named in logout[58]
    assert (client.kinds, client.ending, venue.lookups) == ([Kind.LOGON_REFUSED], cause, 0)


@pytest.mark.parametrize(
    ("seq", "body", "header", "cause", "named"),
    [
        (4, "553=ann|554=secret", {}, Cause.SEQ_NUM_TOO_LOW, "expecting 5 but received 4"),
        (5, "789=10|553=ann|554=secret", {}, Cause.NEXT_EXPECTED_TOO_HIGH, "NextExpectedMsgSeqNum(789) is 10"),
        (1, "141=Y|789=2|553=ann|554=secret", {}, Cause.NEXT_EXPECTED_TOO_HIGH, "NextExpectedMsgSeqNum(789) is 2"),
        (1, "141=Y|553=ann|554=secret", {"sent": stamp(START - 3_600_000)}, Cause.SENDING_TIME, "3600.0 s behind"),
        (1, "141=Y|553=ann|554=s\xe9cret", {}, Cause.BAD_CREDENTIALS, "Password(554)"),
        (1, "141=Y|553=bob|554=secret", {}, Cause.BAD_CREDENTIALS, "Username(553)"),
        (1, "141=Y", {}, Cause.BAD_CREDENTIALS, "Password(554)"),
        (1, "141=Y|553=ann|554=secret|5001=x", {}, Cause.INVALID_LOGON, "5001"),
        (1, "141=Y", {"sender": "OTHER"}, Cause.UNKNOWN_SESSION, "OTHER to PHLX is not set up"),
    ],
)
def test_a_refused_logon_is_not_counted_and_resets_nothing(seq, body, header, cause, named):
    venue = Venue(5, 9, username="ann", password="secret", validation=Validation.STRICT)
    client = venue.connect()
    client.send("A", seq, f"{LOGON}|{body}", **header)
    (logout,) = client.messages()
    (notice,) = client.notices
    assert logout[35] == "5"
    assert named in logout[58]
    assert (notice.text, notice.sender_comp_id, notice.target_comp_id) == (logout[58], logout[56], "PHLX")
    assert client.ending is cause
    assert venue.session.connection is None
    numbered = venue.journal.sent("OMS", 0, 1, 99)
    # A client that resets has left the session's sequence, so its Logout is no part of it.
    assert (logout[34], venue.numbers, len(numbered)) == (("1", (0, 5, 9), 0) if seq == 1 else ("9", (0, 5, 10), 1))


def test_the_password_is_kept_nowhere():
    venue = Venue(username="ann", password="hunter2")
    for password in ("hunter2x", "hunter2"):
        client = venue.connect()
        client.send("A", 1, f"{LOGON}|553=ann|554={password}")
    client.send("BE", 2, "923=1|924=3|553=ann|554=hunter2|925=hunter23")
    client.send("BE", 3, "923=2|924=3|553=ann|925=hunter23")
    assert client.delivered == [2, 3]
    (page,) = venue.journal.pages
    assert page.kinds == ["i", "o", "i", "o", "i", "i"]
    assert b"hunter2" not in b"".join(page.frames)
    assert "hunter2" not in repr(SessionOptions(password="hunter2"))


def test_a_logon_may_carry_the_sessions_extra_tags():
    client = Venue(validation=Validation.STRICT, extra_tags=frozenset({5001, 55})).connect()
    client.send("A", 1, f"{LOGON}|5001=x|55=y")
    assert client.read(35) == ["A"]


def test_a_first_message_that_is_no_logon_gets_no_answer():
    venue = Venue()
    client = venue.connect()
    client.send("0", 1)
    assert (client.read(), client.ending, venue.lookups) == ([], Cause.NOT_A_LOGON, 0)


def test_a_logon_with_bars_for_delimiters_is_explained_in_the_notice():
    client = Venue().connect()
    client.feed(client.message("A", 1, LOGON).replace(b"\x01", b"|"))
    assert client.ending is Cause.NOT_A_LOGON
    assert "SOH" in client.notices[0].text


def test_a_second_connection_does_not_disturb_the_first():
    venue = Venue(reset_on_logon=True)
    first, second = venue.logged_on(), venue.connect()
    before = venue.numbers
    second.send("A", 1, f"{LOGON}|141=Y")
    second.wait(999)
    assert not second.connection.closed
    second.wait(1)
    assert second.connection.close() == []
    assert (second.read(), second.ending, venue.numbers) == ([], Cause.ALREADY_LOGGED_ON, before)
    first.send("1", 2, "112=here")
    assert first.read(35, 34, 112) == ["0 2 here"]


def test_a_second_logon_and_what_follows_it_are_served_once_the_first_connection_ends():
    venue = Venue()
    first, second = venue.logged_on(), venue.connect()
    second.feed(second.message("A", 3, LOGON) + second.message("1", 4, "112=new"))
    assert (second.read(), second.kinds, second.connection.awaited) == ([], [Kind.LOGON_WAITS], venue.session)
    first.send("0", 2)
    first.connection.close()
    second.wait(60_000)
    second.feed(b"")
    assert second.read(35, 34, 112) == ["A 2 -", "0 3 new"]


@pytest.mark.parametrize(("stamped", "refused_at"), [("before the logon", 10_000), ("now", 1_000)])
def test_a_second_logon_waits_for_as_long_as_older_messages_come_on_the_first_connection(stamped, refused_at):
    venue = Venue()
    first, second = venue.logged_on(), venue.connect()
    second.send("A", 1000, LOGON)
    while not second.connection.closed:
        venue.now += 500
        first.send("0", venue.session.next_in, sent=None if stamped == "now" else stamp(START))
        second.wait(0)
    assert (venue.now - START, second.ending) == (refused_at, Cause.ALREADY_LOGGED_ON)


def test_a_stall_of_the_venue_does_not_make_the_first_connection_look_idle():
    venue = Venue()
    first, second = venue.logged_on(), venue.connect()
    second.send("A", 3, LOGON)
    venue.now += 1_500
    first.send("0", 2, sent=stamp(START))
    for client in (first, second):
        client.connection.excuse(venue.now, venue.now + 5_000)
    second.wait(5_000)
    assert not second.connection.closed


@pytest.mark.parametrize(("option", "flag", "answer"), [(False, "|141=Y", "A 1 Y"), (True, "", "A 1 -")])
def test_a_reset_starts_both_sequences_again(option, flag, answer):
    venue = Venue(5, 9, reset_on_logon=option)
    client = venue.connect()
    client.send("A", 1, LOGON + flag)
    assert (client.read(35, 34, 141), venue.numbers) == ([answer], (1, 2, 2))


def test_a_reset_while_logged_on_forgets_the_gap():
    venue = Venue(5, 9)
    client = venue.logged_on()
    client.send("1", 8, "112=old")
    client.send("A", 1, f"{LOGON}|141=Y")
    for seq in range(2, 9):
        client.send("0", seq)
    assert (client.read(35, 34, 141), venue.numbers) == (["2 10 -", "A 1 Y"], (1, 9, 2))


def test_a_reset_under_another_comp_id_resets_nothing():
    venue = Venue(5, 9)
    client = venue.logged_on()
    client.send("A", 1, f"{LOGON}|141=Y", sender="OTHER")
    assert (client.read(35, 34), client.ending, venue.numbers) == (["5 10"], Cause.WRONG_COMP_ID, (0, 6, 11))


def test_a_second_logon_without_a_reset_is_rejected():
    client = Venue().logged_on()
    client.send("A", 2, LOGON)
    assert (client.read(35, 45, 372, 373), client.connection.closed) == (["3 2 A 99"], False)


def test_a_logon_that_is_ahead_is_answered_before_the_resend_request():
    venue = Venue()
    client = venue.connect()
    client.send("A", 4, LOGON)
    assert client.read(35, 34, 7, 16) == ["A 1 - -", "2 2 1 0"]
    client.send_again("4", 1, "123=Y|36=4")
    assert venue.session.next_in == 5


def test_next_expected_brings_what_was_missed_and_a_gap_fill_over_the_logon():
    venue = Venue()
    venue.report(3)
    client = venue.connect()
    client.send("A", 1, f"{LOGON}|789=2")
    assert client.read(35, 34, 43, 36, 789) == ["A 4 - - 2", "8 2 Y - -", "8 3 Y - -", "4 4 Y 5 -"]


def test_next_expected_takes_the_place_of_a_resend_request_until_the_client_proves_deaf_to_it():
    client = Venue(next_in=3).connect()
    client.send("A", 6, f"{LOGON}|789=1")
    assert client.read(35, 789) == ["A 3"]
    client.wait(30_000)
    assert client.read(35, 7) == ["2 3"]


def test_a_connection_that_never_logs_on_is_closed():
    client = Venue().connect()
    client.feed(b"8=FIX.4.4\x019=70\x0135=A\x01")
    client.wait(9_999)
    assert not client.connection.closed
    client.wait(1)
    assert client.ending is Cause.LOGON_TIMEOUT
