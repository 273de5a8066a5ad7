"""What the limits do inside the venue, with no sockets."""

from itertools import count

import pytest

from tests.support import harness
from tests.support.broker import SERIES, expect

start = harness.start


def test_turns_of_one_message_give_the_same_answers_as_one_long_turn(start, tmp_path):
    def answers(harness):
        broker = harness.broker()
        first, second, *rest = (broker.encode("D", broker.terms(f"11={name}")) for name in "ABCD")
        tail = [broker.encode("D", "11=bad"), broker.encode("AF", "584=M|585=7"), broker.encode("1", "112=T")]
        tail += [broker.encode("D", broker.terms("11=E|54=2")), broker.encode("5")]
        turns = [broker.send_bytes(b"".join([first, *rest, b"junk", second, *tail]))]
        while broker.connected:
            assert broker.link.connection.behind
            turns.append(broker.send_bytes(b""))
        assert harness.venue.sessions.by_name["BROKER1"].link is None
        return turns

    hurried = start(tmp_path / "hurried")
    hurried.stopwatch = count().__next__
    (whole,), pieces = answers(start()), answers(hurried)
    assert "".join(message[35] for message in whole) == "8" + "2" + "888" + "3" + "8888" + "0" + "888" + "5"
    assert [message for piece in pieces for message in piece] == whole
    assert len([piece for piece in pieces if piece]) == 10


@pytest.mark.parametrize("limits", [{"queued_messages": 2}, {"queued_bytes": 1500}])
def test_only_so_many_requests_are_held_pending(start, limits):
    harness = start(limits=limits)
    broker = harness.broker()
    broker.order("11=A")
    harness.act("fault", session="BROKER1", kind="hold")
    answers = [broker.cancel(f"11={name}|41=A|58={'x' * 500}")[0] for name in "BCD"]
    expect(answers, "150=6", "150=6", "35=9|11=D|39=6")
    assert answers[2][58].startswith("PENDING_LIMIT: ")


def test_logging_on_again_and_again_asks_for_auction_notices_once(start):
    harness = start(session_defaults={"auction_notices": True})
    broker = harness.broker()
    for _ in range(3):
        broker.next_out = 1
        expect(broker.send("A", "98=0|108=0|141=Y"), "35=A")
    harness.act("quote", series=SERIES, bid="2.00", ask="2.20")
    harness.act("start_auction", series=SERIES, side="buy", quantity=10, price="2.15")
    expect(broker.take(), "35=6|34=2")
    broker.hang_up()
    harness.wait(1)  # the auction ends while the client is away, so no notice is kept for it
    expect(broker.log_on(), "35=A|34=3")
