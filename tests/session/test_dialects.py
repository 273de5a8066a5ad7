"""What a session's version of FIX, and its dialect's options, change in the session layer."""

import pytest

from fixgw.session.notices import Cause
from fixgw.session.options import SessionOptions
from fixgw.wire.message import Problem, RejectReason
from fixgw.wire.parser import Validation
from fixgw.wire.standard import FIX42, FIX44
from tests.session.harness import ORDER, START, Venue, stamp

LOGON = "98=0|108=30"


def needs_sub_id(message):
    return None if 50 in message.fields else Problem(RejectReason.REQUIRED_TAG_MISSING, 50, "name the firm")


@pytest.mark.parametrize(
    ("msg_type", "body", "refers_to", "in_44", "in_42"),
    [
        ("0", "4999=x", "4999 0", "0", "0"),
        ("D", ORDER.replace("21=1|", "21=4|"), "21 D", "5", "5"),
        ("*", "", "35 *", "11", "11"),
        ("D", f"{ORDER}|40=2", "40 D", "13", "-"),
        ("D", f"{ORDER}|50=DESK", "50 D", "14", "-"),
        ("D", f"386=3|336=A|336=B|{ORDER}", "386 D", "16", "-"),
        ("D", f"{ORDER}|58=a|b", "58 D", "17", "-"),
        ("A", LOGON, "- A", "99", "-"),
    ],
)
def test_a_reject_has_only_a_reason_that_its_version_has(dictionary, msg_type, body, refers_to, in_44, in_42):
    client = Venue(dictionary=dictionary, validation=Validation.STRICT).logged_on()
    client.send(msg_type, 2, body)
    reason = in_42 if dictionary is FIX42 else in_44
    wanted = f"{dictionary.begin_string} 3 2 {refers_to} {reason}"
    assert client.read(8, 35, 45, 371, 372, 373) == [wanted]


def test_a_group_of_fix_42_may_have_no_entries():
    client = Venue(dictionary=FIX42, validation=Validation.STRICT).logged_on()
    client.send("d", 2, "320=Q|322=R|55=XYZ|393=0|146=0")
    assert (client.read(), client.delivered) == ([], [2])


def test_end_seq_no_999999_is_infinity_in_fix_42_alone(dictionary):
    venue = Venue(next_out=999_998, dictionary=dictionary)
    client = venue.logged_on()
    venue.report(2)
    client.read()
    client.send("2", 2, "7=999999|16=999999")
    assert client.drain(34) == ["999999", "1000000"][: 2 if dictionary is FIX42 else 1]


@pytest.mark.parametrize(
    ("credentials", "answer"),
    [
        ("553=ann|554=secret", "A"),
        ("553=ann|95=6|96=secret", "A"),
        ("553=ann|554=secret|95=5|96=other", "A"),
        ("553=ann|554=other|95=6|96=secret", "5"),
        ("553=ann|95=5|96=other", "5"),
        ("95=6|96=secret", "5"),
    ],
)
def test_the_password_stands_in_554_or_else_in_raw_data(dictionary, credentials, answer):
    venue = Venue(dictionary=dictionary, validation=Validation.STRICT, username="ann", password="secret")
    client = venue.connect()
    for _ in range(2):  # the second comes while the session is logged on
        client.send("A", 1, f"{LOGON}|141=Y|{credentials}")
    assert client.read(8, 35) == [f"{dictionary.begin_string} {answer}"] * (2 if answer == "A" else 1)
    assert not any(b"secret" in raw for page in venue.journal.pages for raw in page.frames)


@pytest.mark.parametrize(
    ("options", "answers"),
    [
        ({}, ["5 - -"]),
        ({"validation": Validation.LENIENT}, ["A - -", "2 - 1"]),
        ({"extra_tags": frozenset({789})}, ["A - -", "2 - 1"]),
    ],
)
def test_fix_42_has_no_next_expected(options, answers):
    client = Venue(next_out=5, dictionary=FIX42, **options).connect()
    client.send("A", 3, f"{LOGON}|789=1")
    assert client.read(35, 789, 7) == answers


@pytest.mark.parametrize("logged_on", [False, True])
def test_a_logon_in_the_other_version_is_refused_in_that_version(dictionary, logged_on):
    other = (FIX44 if dictionary is FIX42 else FIX42).begin_string
    venue = Venue(dictionary=dictionary)
    if logged_on:
        venue.logged_on()
    client, before = venue.connect(), venue.numbers
    client.send("A", 1, LOGON, begin_string=other)
    assert (client.read(8, 35, 34), client.ending) == ([f"{other} 5 1"], Cause.WRONG_BEGIN_STRING)
    assert f"this session speaks {dictionary.begin_string}" in client.notices[0].text
    assert venue.numbers == before


@pytest.mark.parametrize(("digits", "fraction"), [(0, ""), (3, ".000"), (6, ".000000"), (9, ".000000000")])
def test_every_timestamp_has_the_dialects_digits(digits, fraction):
    venue, time = Venue(), stamp(START)[:17] + fraction
    venue.report()
    venue.session.reset()
    venue.session.speak("mine", FIX42, SessionOptions(timestamp_digits=digits))
    refused = venue.connect()
    refused.send("A", 1, "98=1|108=30|141=Y")
    client = venue.logged_on()
    venue.report()
    client.send("2", 2, "7=1|16=0")
    assert refused.read(35, 52) == [f"5 {time}"]
    assert client.read(8, 52, 122) == [f"FIX.4.2 {time} {first}" for first in ("-", time, time)]


@pytest.mark.parametrize("allowed", [True, False])
def test_an_empty_value_may_count_as_absent(allowed):
    client = Venue(allow_empty_values=allowed).connect()
    client.send("A", 1, f"{LOGON}|553=")
    client.send("D", 2, f"{ORDER}|1=")
    assert (client.read(35), client.delivered) == ((["A"], [2]) if allowed else (["5"], []))


def test_a_dialect_may_not_serve_the_reset_flag():
    venue = Venue(5, 9, serves_reset_flag=False)
    client = venue.connect()
    client.send("A", 1, f"{LOGON}|141=Y")
    (logout,) = client.messages()
    assert "ResetSeqNumFlag(141)=Y is not served" in logout[58]
    assert logout[58].endswith("MsgSeqNum(34)=5")
    client = venue.logged_on()
    client.send("A", 1, f"{LOGON}|141=Y")
    assert (client.read(35), client.ending, venue.numbers) == (["5"], Cause.INVALID_LOGON, (0, 6, 11))


def test_a_dialects_check_refuses_a_logon():
    venue = Venue(logon_check=needs_sub_id)
    for body, answer in ((LOGON, "5 name the firm"), (f"50=FIRM|{LOGON}", "A -")):
        client = venue.connect()
        client.send("A", 1, body)
        assert client.read(35, 58) == [answer]


def test_a_dialects_check_follows_the_dictionarys_and_sees_application_messages_only():
    client = Venue(check=needs_sub_id).logged_on()
    client.send("0", 2)
    client.send("D", 4, ORDER)  # it is early, so it is checked when its turn comes
    client.send("D", 3, ORDER.replace("54=1", "54=Z"))
    client.send("D", 5, f"50=FIRM|{ORDER}")
    assert (client.read(35, 45, 371, 373), client.delivered) == (["2 - - -", "3 3 54 5", "3 4 50 1"], [5])
