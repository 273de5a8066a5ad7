"""What the venue sends of its own accord in FIX 4.4 fits the FIX44.xml of each QuickFIX engine.

The venue's dictionary is QuickFIX's, and the client checks against that. The others' files are not in this project.
Below is what they were read to lack, or to require besides, among the messages and fields that the venue sends.
"""

import pytest

from fixgw.wire.standard import FIX44
from tests.support.broker import SERIES, timestamp
from tests.venue.publishing.client import Client

# A field with no value is one that the messages lack altogether.
LACKS = {
    "QuickFIX/J": {(368, "99"), (567, "99")},
    "QuickFIX/n": {(201, None), (315, None), (300, "99"), (368, "99"), (378, "10"), (378, "99"), (567, "99")},
    "QuickFIX/Go": {(201, None), (315, None)},
}
NEED_A_SYMBOL = {"8", "6", "AI", "W", "f"}  # in QuickFIX/J and /n, whose Instrument requires Symbol(55)


@pytest.fixture
def sent(harness):
    """A message of each type, with each reject that has no code of its own."""
    client, now = Client(harness, FIX44), f"60={timestamp(harness.now)}"
    order = f"55={SERIES}|54=1|{now}|40=2|44=1.00"
    requests = [
        ("V", f"262=M|263=1|264=0|265=1|267=1|269=0|146=1|55={SERIES}"),
        ("V", "262=M|263=2|264=0|267=1|269=0|146=1|55=XYZ"),
        ("V", "262=M|263=2|264=0|267=1|269=0|146=1|55=XYZ"),
        ("V", f"262=N|263=1|264=0|265=1|267=1|269=0|146=1|55={SERIES}"),
        ("x", "320=L|559=4"),
        ("e", "324=E|55=XYZ|263=0"),
        ("g", "335=G|263=2"),
        ("i", f"117=M|296=1|302=S|304=1|295=1|299=E|55={SERIES}|132=1"),
        ("S", f"117=Q|55={SERIES}|132=0.50|134=1"),
        ("Z", "117=C|298=4"),
        ("D", f"11=A|38=1|{order}"),
        ("D", f"11=B|38=0|{order}"),
        ("F", f"11=C|41=NONE|55={SERIES}|54=1|{now}"),
        ("q", f"11=D|530=7|{now}"),
        ("AF", "584=S|585=7"),
        ("c", "320=D|321=3"),
    ]
    messages = [message for request in requests for message in client.send(*request)]
    assert {message[35] for message in messages} == {*"WXYyfhb89rj", "AI"}
    return messages


@pytest.mark.parametrize("engine", LACKS)
def test_nothing_is_sent_that_an_engine_lacks(sent, engine):
    used = {each for message in sent for tag, value in message["pairs"] for each in ((tag, value), (tag, None))}
    assert used & LACKS[engine] == set()


def test_an_instrument_always_has_a_symbol(sent):
    assert [message for message in sent if message[35] in NEED_A_SYMBOL and 55 not in message] == []
