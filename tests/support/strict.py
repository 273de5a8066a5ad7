"""Judges what the venue sends, by the specification's arithmetic and with simplefix to cut the fields."""

import simplefix

from fixgw.wire.parser import Parser, Validation
from fixgw.wire.standard import FIX44


def valid_messages(data, dictionary=FIX44):
    """The pairs of each message in these bytes, all of which must be whole and fit the dictionary."""
    parser, frames, found = simplefix.FixParser(), [], []
    parser.append_buffer(data)
    while (message := parser.get_message()) is not None:
        frames.append(message.encode())  # which works out BodyLength(9) and CheckSum(10) again
        problem = Parser(dictionary, Validation.STRICT).parse(frames[-1]).problem
        assert problem is None, (problem, frames[-1])
        assert message.get(8).decode() == dictionary.begin_string
        found.append([(int(tag), value.decode("latin-1")) for tag, value in message.pairs])
    assert b"".join(frames) == data
    return found
