import pytest

from fixgw.session.session import reverse_route
from fixgw.wire.message import Message
from tests.session.harness import ORDER, Venue


def message(fields):
    return Message(b"", "FIX.4.4", "D", fields, {}, frozenset(fields))


@pytest.mark.parametrize(("one", "other"), [(50, 57), (142, 143), (115, 128), (116, 129), (144, 145)])
def test_routing_fields_are_reversed(one, other):
    assert reverse_route(message({one: "A\nB"})) == f"{other}=A B\x01"
    assert reverse_route(message({other: "A", 55: "XYZ"})) == f"{one}=A\x01"


def test_a_message_without_routing_fields_has_no_route():
    assert reverse_route(message({49: "OMS", 56: "PHLX"})) == ""


@pytest.mark.parametrize(
    ("next_in", "next_out", "numbers"),
    [(2, None, (0, 2, 9)), (None, 20, (0, 5, 20)), (None, 3, (1, 5, 3)), (None, None, (0, 5, 9))],
)
def test_only_lowering_the_outgoing_number_starts_an_epoch(next_in, next_out, numbers):
    venue = Venue(5, 9)
    venue.session.set_seqnums(next_in, next_out)
    (page,) = venue.journal.pages
    assert venue.numbers == numbers
    assert (page.epoch, page.first_seq) == (numbers[0], numbers[2])


def test_each_change_after_a_commit_opens_a_page():
    venue = Venue()
    client = venue.logged_on()
    changes = [
        lambda: client.send("D", 2, ORDER),
        lambda: client.send("D", 3, ORDER),
        venue.report,
        venue.session.reset,
    ]
    for change in changes:
        venue.session.page = None
        change()
    pages = [(page.epoch, page.first_seq, "".join(page.kinds)) for page in venue.journal.pages]
    assert pages == [(0, 1, "io"), (0, 2, "i"), (0, 2, "i"), (0, 2, "o"), (1, 1, "")]
