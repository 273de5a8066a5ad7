"""The fast way to read must agree with the careful one."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixgw.wire import parser as parsing
from fixgw.wire.parser import Parser, Validation
from fixgw.wire.standard import FIX44
from fixgw.wire.values import value_pattern, value_problem
from tests.wire.samples import CROSS, HEARTBEAT, LOGON, ORDER, SPREAD, TIME, framed, seeded, trained

EXTRA_TAGS = frozenset({18, 76, 132, 447})
VALID = [
    HEARTBEAT,
    f"{LOGON}95=1|96=x|",
    f"{ORDER}18=G 1|541=20351221|114=Y|",
    f"{ORDER}132=1.5|",
    f"{ORDER}18=G f|453=2|448=A|447=P|132=1|448=B|447=D|132=2|",
    f"{ORDER}58=a=b=c|",
    f"{ORDER}132=x|132=2|",
    f"{ORDER}76=A|76=B|5000=x|5001=|",
    f"{ORDER}76=|453=2|448=A|802=1|523=a|448=B|454=0|",
    f"{SPREAD}555=2|600=A|623=1|624=1|600=B|623=1|624=2|",
    f"{CROSS}552=2|54=1|11=A|204=0|54=2|11=B|",
]
VALUES = ["", "0", "1", "2", "01", "-1", "1.5", "D", "Y", "G 1", "G ", "1\n", "é", "a|b", "1|10=1", "20350229", TIME]
VALUES += ["a=b", "35=A 554=secret"]
TAGS = [0, 9, 10, 11, 34, 35, 54, 76, 95, 96, 204, 448, 453, 523, 555, 600, 802, 999, 5000]


def spy_on(monkeypatch, name):
    calls, real = [], getattr(parsing, name)
    monkeypatch.setattr(parsing, name, lambda *args: calls.append(args) or real(*args))
    return calls


def test_a_repeated_shape_is_read_without_the_careful_reader(monkeypatch):
    parsers = {text: trained(framed(text), Validation.STANDARD, EXTRA_TAGS) for text in VALID if "|96=" not in text}
    slow_reads = spy_on(monkeypatch, "Reader")
    for text, parser in parsers.items():
        assert parser.parse(framed(text.replace("34=2", "34=1000"))).fields[34] == "1000"
    assert slow_reads == []


@pytest.mark.parametrize("field", ["554=", "925=", "58=35=A 554="])
def test_a_secret_is_masked_in_a_message_that_is_read_by_its_shape(monkeypatch, field):
    parser = trained(framed(f"{ORDER}{field}first|"), Validation.LENIENT)
    slow_reads = spy_on(monkeypatch, "Reader")
    frame = framed(f"{ORDER}{field}hunter2|")
    assert (parser.parse(frame).masked, slow_reads) == (frame.replace(b"hunter2", b"*******"), [])


def test_ever_new_shapes_are_seldom_compiled_and_few_are_kept(monkeypatch):
    compiled = spy_on(monkeypatch, "Shape")
    parser = Parser(FIX44)
    for tag in range(5000, 10_000):
        assert parser.parse(framed(f"{HEARTBEAT}{tag}=x|")).problem is None
    assert 8 < len(compiled) < 20
    assert sum(map(len, parser._shapes.values())) == 8


@seeded
@given(st.sampled_from(VALID), st.sampled_from(Validation), st.sampled_from(VALUES) | st.text("019.-: G\x01\xff"))
def test_both_ways_agree_whichever_value_is_changed(text, level, value):
    parser = trained(framed(text), level, EXTRA_TAGS)
    fields = text.split("|")
    for at, field in enumerate(fields[:-1]):
        frame = framed("|".join([*fields[:at], f"{field.partition('=')[0]}={value}", *fields[at + 1 :]]))
        assert parser.parse(frame) == Parser(FIX44, level, EXTRA_TAGS).parse(frame)


@seeded
@given(
    st.sampled_from(VALID),
    st.sampled_from(Validation),
    st.lists(
        st.tuples(st.integers(1, 25), st.integers(0, 1), st.sampled_from(TAGS), st.sampled_from(VALUES)), max_size=4
    ),
)
def test_both_ways_agree_when_fields_are_added_or_replaced(text, level, edits):
    fields = text.split("|")[:-1]
    for at, replaced, tag, value in edits:
        fields[at : at + replaced] = [f"{tag}={value}"]
    frame = framed("|".join(fields) + "|")
    careful = Parser(FIX44, level, EXTRA_TAGS).parse(frame)
    assert trained(framed(text), level, EXTRA_TAGS).parse(frame) == careful
    assert trained(frame, level, EXTRA_TAGS).parse(frame) == careful


def test_every_fields_pattern_takes_just_the_values_that_have_no_problem():
    for tag, field in FIX44.fields.items():
        if field.type != "DATA":
            pattern = re.compile(value_pattern(FIX44.fields[tag]), re.ASCII)
            for value in [*field.values, *VALUES]:
                assert bool(pattern.fullmatch(value)) == (value_problem(FIX44, tag, value) is None), (tag, value)
