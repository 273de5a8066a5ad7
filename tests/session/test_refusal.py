"""A refused Logon never costs a client a report, whatever its engine makes of the Logout."""

import random

import pytest

from fixgw.session.refusal import LOOK_BACK, WITHHELD
from fixgw.session.resend import CHUNK
from tests.session.harness import START, Venue, stamp

GOOD = "98=0|108=30|554=secret"
WRONG = "98=0|108=30|554=guess"
COUNTS_A_LOGOUT = {
    "QuickFIX and QuickFIX/n": lambda seq, expected: True,
    "QuickFIX/J": lambda seq, expected: seq == expected,
    "QuickFIX/Go": lambda seq, expected: False,
}


def log_on(venue, body=GOOD, seq=None, **header):
    client = venue.connect()
    client.send("A", seq or venue.session.next_in, body, **header)
    return client


def after_a_report(ending):
    venue = Venue(password="secret")
    client = log_on(venue)
    venue.report()
    client.send(ending, 2)
    client.connection.close()
    return venue


@pytest.mark.parametrize("engine", COUNTS_A_LOGOUT)
def test_every_report_arrives_once_whatever_is_refused_in_between(engine, dictionary):
    dice, venue = random.Random(12), Venue(dictionary=dictionary, password="secret")
    refusals = [
        {"body": WRONG},
        {"body": "98=1|108=30"},
        {"body": f"{GOOD}|55=XYZ"},
        {"sent": stamp(START - 3_600_000)},
        {"seq": 2},
    ]
    expected, made, got, explained = 1, [], [], 0
    for visit in range(300):
        for _ in range(dice.randrange(4) if visit > 2 else 0):
            if dice.random() < 0.3:
                made.append(venue.session.next_out)
                venue.report()
            for logout in log_on(venue, **dice.choice(refusals)).messages():
                expected += COUNTS_A_LOGOUT[engine](int(logout[34]), expected)
                explained += 1
        client = log_on(venue)
        assert int(client.messages()[0][34]) >= expected
        client.send("2", venue.session.next_in, f"7={expected}|16=0")
        got += [int(message[34]) for message in client.messages() if message[35] == "8"]
        if dice.random() < 0.7:
            client.send("5", venue.session.next_in)
        expected = venue.session.next_out
        if visit < 299 and not client.connection.closed:  # this one is written, and lost with the connection
            made.append(expected)
            venue.report()
        client.connection.close()
    assert got == made
    assert explained > 100


def test_after_an_orderly_logout_the_refusal_is_explained_under_a_number_of_its_own():
    venue = after_a_report("5")
    assert [log_on(venue, body).read(35, 34) for body in (WRONG, WRONG, GOOD)] == [["5 4"], ["5 5"], ["A 6"]]


def test_after_a_lost_connection_only_the_log_explains_it():
    venue = after_a_report("0")
    client = log_on(venue, WRONG)
    assert (client.read(), venue.numbers) == ([], (0, 3, 3))
    assert "Password(554)" in client.notices[0].text
    assert client.notices[0].text.endswith(WITHHELD)


@pytest.mark.parametrize(("next_expected", "answers"), [(2, []), (3, ["5 3"])])
def test_next_expected_tells_whether_a_report_is_owed(next_expected, answers):
    assert log_on(after_a_report("0"), f"{WRONG}|789={next_expected}").read(35, 34) == answers


@pytest.mark.parametrize(("reports_since", "answers"), [(0, ["5 3"]), (1, [])])
def test_a_client_that_has_lost_its_numbers_is_told_unless_reports_wait_for_it(reports_since, answers):
    venue = after_a_report("0")
    venue.report(reports_since)
    assert (log_on(venue, seq=1).read(35, 34), venue.session.next_out) == (answers, 3 + reports_since)


def test_a_logout_in_the_middle_of_a_resend_is_no_proof_that_all_arrived():
    venue = Venue(password="secret")
    venue.report(2 * CHUNK)
    client = log_on(venue)
    client.send("2", 2, "7=1|16=0")
    client.send("5", 3)
    assert log_on(venue, WRONG).read() == []


def test_refusals_use_up_a_bounded_count_of_numbers_and_read_little_of_the_journal():
    venue = after_a_report("5")
    for _ in range(2 * LOOK_BACK):
        log_on(venue, WRONG)
    assert (venue.session.next_out, venue.journal.largest_read) == (4 + LOOK_BACK, LOOK_BACK)


def test_a_malformed_logon_takes_no_number_from_the_connection_that_is_logged_on():
    venue = Venue()
    first = venue.logged_on()
    assert (log_on(venue, "98=1|108=30").read(), first.read(), venue.numbers) == ([], [], (0, 2, 2))
