"""Whatever a client gets wrong, nothing is raised, the numbers stay whole, and a real engine can read the answers."""

import random
import subprocess
import sys

import pytest

from fixgw.wire.parser import Validation
from tests.session.harness import ORDER, START, Venue, decode, encode, stamp
from tests.support.quickfix import FIX44_XML, needs_quickfix

BODIES = [
    ("A", "98=0|108=30|141=Y|789=1"),
    ("A", "98=0|108=30"),
    ("0", "112=x"),
    ("1", "112=x"),
    ("2", "7=1|16=0"),
    ("3", "45=1"),
    ("4", "123=Y|36=9"),
    ("4", "36=9"),
    ("5", "58=bye"),
    ("D", ORDER),
]
TAGS = [7, 16, 34, 35, 36, 43, 49, 50, 52, 56, 108, 112, 115, 122, 123, 141, 789, 0, -1, 5000, 10**12]
VALUES = ["", "0", "1", "2", "-1", "Y", "N", "*", "a\nb", "\xb2", "9" * 30, stamp(START), stamp(START + 999_000)]

# In a process of its own, because the binding aborts on a message that it finds invalid.
VALIDATE = """
import quickfix, sys
dictionary = quickfix.DataDictionary(sys.argv[1])
lines = sys.stdin.read().split("\\n")
for line in lines:
    print(repr(line), file=sys.stderr, flush=True)
    dictionary.validate(quickfix.Message(line, dictionary, True))
print(len(lines))
"""


def mistaken_message(dice, msg_type, body, seq, version):
    fields = dict(field.split("=") for field in f"35={msg_type}|49=OMS|56=PHLX|34={seq}|52={stamp(START)}".split("|"))
    if dice.random() < 0.2:
        fields |= {"43": "Y", "122": stamp(START)}
    fields |= dict(field.split("=") for field in body.split("|"))
    for _ in range(dice.choice([0, 0, 0, 1, 1, 2])):
        tag = str(dice.choice([*TAGS, *fields]))
        fields[tag] = dice.choice(VALUES)
        if dice.random() < 0.2:
            del fields[tag]
    return encode("".join(f"{tag}={value}|" for tag, value in fields.items()), version)


@pytest.fixture(scope="module")
def conversations(dictionary):
    """For each connection, the frames that the venue sent."""
    dice, found, version = random.Random(44), [], dictionary.begin_string
    for _ in range(1500):
        venue = Venue(dictionary=dictionary, validation=dice.choice(list(Validation)))
        client = venue.connect()
        client.feed(mistaken_message(dice, *dice.choice(BODIES[:2]), 1, version))
        for _ in range(10):
            seq = venue.session.next_in + dice.choice([0, 0, 0, 0, 0, 1, 2, -1])
            client.feed(mistaken_message(dice, *dice.choice(BODIES), seq, version))
            client.wait(dice.choice([0, 0, 0, 0, 40_000]))
            venue.report(dice.randrange(2))
        client.notices += client.connection.close()
        assert client.ending
        found.append(client.connection.outbox)
    return found


def test_new_messages_are_numbered_without_a_gap_or_a_repeat(conversations):
    for frames in conversations:
        expected = 1
        for message in map(decode, frames):
            if 43 not in message:
                expected = 1 if 141 in message else expected
                assert int(message[34]) == expected
                expected += 1


@needs_quickfix
def test_quickfix_finds_every_answer_valid(conversations, dictionary):
    # The binding takes UTF-8, which would change the length of anything but ASCII.
    frames = {raw for frames in conversations for raw in frames if raw.isascii()}
    assert {decode(raw)[35] for raw in frames} == set("012345A8")
    stock = FIX44_XML.with_stem(dictionary.begin_string.replace(".", ""))
    command = [sys.executable, "-c", VALIDATE, str(stock)]
    result = subprocess.run(command, input=b"\n".join(sorted(frames)), capture_output=True, check=False)
    assert result.stdout.split() == [b"%d" % len(frames)], result.stderr[-600:]
