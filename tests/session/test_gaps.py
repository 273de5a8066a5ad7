import random

import pytest

from fixgw.session.notices import Cause, Kind
from fixgw.session.options import ConnectionLimits
from tests.session.harness import ORDER, START, Venue, stamp


@pytest.fixture
def client(dictionary):
    return Venue(dictionary=dictionary).logged_on()


def test_early_messages_wait_behind_one_resend_request(client):
    client.send("D", 4, ORDER)
    client.send("D", 5, ORDER)
    assert (client.read(35, 7, 16), client.kinds, client.delivered) == (["2 2 0"], [Kind.GAP], [])
    for seq in (2, 3, 4, 5):
        client.send_again("D", seq, ORDER)
    assert (client.read(), client.delivered) == ([], [2, 3, 4, 5])
    client.send("D", 7, ORDER)
    assert client.read(35, 7) == ["2 6"]


def test_the_queue_is_bounded_and_the_resend_brings_the_rest():
    client = Venue(limits=ConnectionLimits(queued_messages=3)).logged_on()
    for seq in range(3, 10):
        client.send("D", seq, ORDER)
    client.send_again("D", 2, ORDER)
    assert client.delivered == [2, 3, 4, 5]
    for seq in range(3, 10):
        client.send_again("D", seq, ORDER)
    assert (client.delivered, client.read(35)) == (list(range(2, 10)), ["2"])


def test_a_resend_that_stalls_is_asked_for_again(client):
    client.send("D", 5, ORDER)
    client.send_again("D", 2, ORDER)
    client.wait(0)
    assert client.read(35, 7) == ["2 2"]
    client.wait(29_999)
    assert client.read() == []
    client.wait(1)
    assert client.read(35, 7) == ["2 3"]


def test_a_gap_fill_passes_over_queued_messages(client):
    client.send("D", 4, ORDER)
    client.send("D", 6, ORDER)
    client.send("4", 2, "43=Y|123=Y|36=6")
    assert client.delivered == [6]


def test_a_gap_fill_that_goes_nowhere_is_rejected_and_counted(client):
    client.send_again("4", 2, "123=Y|36=2")
    assert (client.read(35, 371, 373), client.venue.session.next_in) == (["3 36 5"], 3)


@pytest.mark.parametrize("seq", [0, 1, 2, 99])
@pytest.mark.parametrize(("new_seq", "next_in", "answers"), [(9, 9, []), (2, 2, []), (1, 2, ["3 36 5"])])
def test_a_sequence_reset_ignores_its_own_number_and_only_moves_forward(client, seq, new_seq, next_in, answers):
    client.send("4", seq, f"36={new_seq}")
    assert (client.read(35, 371, 373), client.venue.session.next_in) == (answers, next_in)


@pytest.mark.parametrize(("seq", "next_in"), [(1, 2), (2, 3)])
def test_poss_dup_needs_orig_sending_time(client, seq, next_in):
    client.send("D", seq, f"43=Y|{ORDER}")
    assert (client.read(35, 371, 373), client.delivered, client.venue.session.next_in) == (["3 122 1"], [], next_in)


def test_orig_sending_time_cannot_be_after_sending_time(client):
    client.send("D", 2, f"43=Y|122={stamp(START + 1)}|{ORDER}")
    assert (client.read(35, 371, 373), client.ending) == (["3 122 10", "5 - -"], Cause.SENDING_TIME)


def test_when_both_sides_have_a_gap_the_clients_request_is_served_first_and_once(client):
    client.venue.report()
    client.read()
    client.send("2", 3, "7=2|16=0")
    assert client.read(35, 34, 43, 7) == ["8 2 Y -", "2 3 - 2"]
    client.send_again("D", 2, ORDER)
    assert (client.read(), client.venue.session.next_in) == ([], 4)


@pytest.mark.parametrize("seed", range(20))
def test_over_a_lossy_line_every_order_is_delivered_once_and_in_order(seed):
    dice = random.Random(seed)
    client = Venue(limits=ConnectionLimits(queued_messages=dice.choice([0, 2, 100]))).logged_on()
    for seq in range(2, 120):
        if seq > 100 or dice.random() > 0.2:
            client.send("D" if seq <= 100 else "0", seq, ORDER if seq <= 100 else "")
        client.wait(5_000)
        for request in client.messages():
            for again in range(int(request.get(7, seq + 1)), seq + 1):
                if seq > 100 or dice.random() > 0.1:
                    client.send_again("D" if again <= 100 else "0", again, ORDER if again <= 100 else "")
    assert client.delivered == list(range(2, 101))
