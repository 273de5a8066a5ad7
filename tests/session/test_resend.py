import pytest

from fixgw.session.resend import CHUNK
from tests.session.harness import REPORT, START, Venue, stamp


def with_reports(count):
    """A client that has read a Logon and then `count` reports."""
    client = Venue().logged_on()
    client.venue.report(count)
    client.read()
    return client


def test_reports_for_a_client_that_is_away_reach_it_by_resend():
    venue = Venue()
    venue.logged_on().connection.close()
    venue.session.send("8", REPORT + "354=3\x01355=a=b\x01", START, "57=DESK\x01")
    venue.now += 5_000
    client = venue.logged_on()
    client.send("2", 3, "7=2|16=0")
    assert client.read(35, 34, 43, 52, 122, 57, 355, 36) == [
        f"8 2 Y {stamp(START + 5_000)} {stamp(START)} DESK a=b -",
        f"4 3 Y {stamp(START + 5_000)} {stamp(START + 5_000)} - - 4",
    ]
    assert venue.session.next_out == 4
    assert venue.session.page.kinds[-2:] == ["r", "r"]


@pytest.mark.parametrize(
    ("wanted", "answers"),
    [
        ("7=1|16=0", ["4 1 Y 3", "8 3 - -", "3 4 - -", "4 5 Y 6"]),
        ("7=1|16=999999", ["4 1 Y 3", "8 3 - -", "3 4 - -", "4 5 Y 6"]),
        ("7=1|16=1", ["4 1 Y 2"]),
        ("7=2|16=3", ["4 2 Y 3", "8 3 - -"]),
    ],
)
def test_session_messages_other_than_rejects_are_gap_filled(wanted, answers):
    client = with_reports(0)
    client.send("1", 2, "112=a")
    client.venue.report()
    client.send("1", 3)
    client.send("1", 4, "112=b")
    assert client.read(35) == ["0", "8", "3", "0"]
    client.send("2", 5, wanted)
    assert client.read(35, 34, 123, 36) == answers


@pytest.mark.parametrize(("wanted", "tag"), [("7=0|16=0", 7), ("7=5|16=0", 7), ("7=3|16=2", 16)])
def test_a_range_that_was_never_sent_is_rejected(wanted, tag):
    client = with_reports(3)
    client.send("2", 2, wanted)
    assert client.read(35, 371, 373) == [f"3 {tag} 5"]


def test_a_long_resend_goes_in_chunks_and_new_messages_follow_it():
    client = with_reports(3 * CHUNK)
    venue, last = client.venue, 3 * CHUNK + 1
    client.send("2", 2, "7=2|16=0")
    venue.report(2 * CHUNK)
    assert len(client.connection.outbox) == CHUNK
    assert client.drain(34, 43) == [f"{seq} {'Y' if seq <= last else '-'}" for seq in range(2, last + 2 * CHUNK + 1)]
    assert venue.journal.largest_read == CHUNK
    venue.report()
    assert client.read(34) == [str(last + 2 * CHUNK + 1)]


def test_a_message_that_waited_goes_out_with_the_time_of_its_sending():
    client = with_reports(CHUNK + 1)
    client.send("2", 2, "7=2|16=0")
    client.venue.report()
    client.venue.now += 600_000
    assert client.drain(52, 43)[-1] == f"{stamp(START + 600_000)} -"


@pytest.mark.parametrize("reports", [CHUNK - 1, 2 * CHUNK])
def test_a_read_full_of_requests_does_not_fill_the_outbox(reports):
    client = with_reports(reports)
    client.feed(b"".join(client.message("2", seq, "7=2|16=0") for seq in range(2, 50)))
    assert len(client.connection.outbox) < 2 * CHUNK
    assert client.drain(34)[-reports:] == [str(seq) for seq in range(2, reports + 2)]


def test_a_second_request_does_not_lose_the_rest_of_the_first():
    client = with_reports(2 * CHUNK)
    client.send("2", 2, "7=10|16=0")
    client.send("2", 3, "7=2|16=3")
    assert {int(seq) for seq in client.drain(34)} == set(range(2, 2 * CHUNK + 2))


def test_one_gap_fill_spans_chunks():
    client = with_reports(0)
    for _ in range(2 * CHUNK):
        client.venue.session.send("0", "", START)
    client.read()
    client.send("2", 2, "7=1|16=0")
    assert client.drain(35, 34, 36) == [f"4 1 {2 * CHUNK + 2}"]


def test_numbers_skipped_by_hand_are_gap_filled():
    client = with_reports(1)
    client.venue.session.set_seqnums(None, 1_000_000)
    client.venue.report(3 * CHUNK)
    client.read()
    client.send("2", 2, "7=2|16=0")
    assert client.drain(35, 34, 36) == ["8 2 -", "4 3 1000000"] + [f"8 {1_000_000 + n} -" for n in range(3 * CHUNK)]


def test_a_logout_is_not_held_up_by_a_resend():
    client = with_reports(2 * CHUNK)
    client.send("2", 2, "7=2|16=0")
    client.send("5", 3)
    assert (client.read(35)[CHUNK:], client.connection.backlog) == (["5"], False)


def test_a_reset_ends_a_resend():
    client = with_reports(2 * CHUNK)
    client.send("2", 2, "7=2|16=0")
    client.read()
    client.venue.session.reset()
    client.venue.report()
    assert client.drain(34, 43) == ["1 -"]
