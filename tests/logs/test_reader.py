import codecs
import gzip
import tracemalloc
from itertools import chain, repeat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixgw.logs.reader import LONGEST_MESSAGE, Scanner, read_log
from fixgw.logs.source import LogSource
from fixgw.settings.errors import InputError
from fixgw.wire.standard import FIX44
from tests.logs.samples import framed

SEPARATORS = ["\x01", "|", " | ", "^A", "<SOH>", "[SOH]", ";", "<soh>", "\\x01", "\\001", "\\u0001", "\t"]
ORDER = framed("35=D|49=A|56=B|11=one|44=1.10")
BODY = [(35, "D"), (49, "A"), (56, "B"), (11, "one"), (44, "1.10")]


def scan(text):
    """The log is also read a byte at a time, which must change nothing."""
    text = text.encode().decode("latin-1")
    messages = list(Scanner([text], FIX44))
    assert list(Scanner(text, FIX44)) == messages
    return messages


def read(tmp_path, data):
    (tmp_path / "fix.log").write_bytes(data)
    return read_log(LogSource(tmp_path / "fix.log"), FIX44)


@pytest.mark.parametrize("separator", [*SEPARATORS, "␁"])
@pytest.mark.parametrize("between", ["\n", "\r\n", "\r", "", " "])
@pytest.mark.parametrize("last_separator", [True, False])
def test_any_separator_and_anything_between_messages(separator, between, last_separator):
    text = (ORDER if last_separator else ORDER[:-1]).replace("\x01", separator)
    messages = scan(between.join([text] * 3))
    assert [(message.fields[2:-1], message.truncated) for message in messages] == [(BODY, False)] * 3
    assert {message.get(10) for message in messages} == {ORDER[-4:-1]}
    assert [message.line for message in messages] == ([1, 1, 1] if between in ("", " ") else [1, 2, 3])


@pytest.mark.parametrize(
    "line",
    [
        "20240304-15:00:00.123 : {}",
        "2024-03-04 15:00:00,123 [QFJ Message Processor] INFO  quickfixj.msg.outgoing - FIX.4.4:A->B: {}",
        "<20240304-15:00:00, FIX.4.4:A->B, outgoing> ({})",
        'OUT >> "{}" took 3=ms',
    ],
)
def test_prefixes_suffixes_and_other_lines_are_passed_over(line):
    (message,) = scan(f"Session 8=FIX.4.4 is starting\n\n{line.format(ORDER)}\n\tat Main.run(Main.java:10)\n")
    assert (message.line, message.fields[2:-1]) == (3, BODY)


@pytest.mark.parametrize("separator", SEPARATORS[1:])
@pytest.mark.parametrize("text", ["no{0}way{0}", "bad price{0}44=0", "one{0}two{0}38=lots"])
def test_a_separator_inside_text_stays_there(separator, text):
    text = text.format(separator)
    (message,) = scan(framed(f"35=8|44=1|58={text.replace('|', '¦')}|103=0").replace("\x01", separator))
    assert message.fields[2:-1] == [(35, "8"), (44, "1"), (58, text), (103, "0")]


def test_no_wrong_checksum_makes_a_sound_field_part_of_the_text():
    for checksum in range(256):
        (message,) = scan(f"8=FIX.4.4|9=20|35=8|58=no|103=0|9001=x|10={checksum:03}|")
        assert message.fields[3:-1] == [(58, "no"), (103, "0"), (9001, "x")]


@pytest.mark.parametrize("text", ["two\nlines", "refused 8=FIX.4.4¦9=5¦35=0¦10=163¦"])
def test_text_may_hold_a_line_break_or_a_quoted_message(text):
    first, second = scan(framed(f"35=3|58={text}|45=2") + "\n" + ORDER)
    assert (first.get(58), first.get(45), second.line) == (text.replace("¦", "|"), "2", 2 + text.count("\n"))


@pytest.mark.parametrize("separator", ["\x01", "|", "<SOH>"])
def test_a_data_field_may_hold_a_trailer(separator):
    (message,) = scan(framed("35=B|354=10|355=a|10=123|b|148=x").replace("\x01", separator))
    assert (message.get(355), message.get(148)) == ("a\x0110=123\x01b", "x")


def test_masks_that_break_length_and_checksum_lose_no_field():
    (message,) = scan("8=FIX.4.4|9=900|35=A|95=40|96=***|554=***|58=hi|108=30|10=XXX|\n")
    assert message.fields[3:] == [(95, "40"), (96, "***"), (554, "***"), (58, "hi"), (108, "30"), (10, "XXX")]
    assert not message.truncated


@pytest.mark.parametrize("between", ["\n", ""])
def test_a_truncated_message_does_not_swallow_the_next(between):
    cut = ORDER[: ORDER.index("ne\x01")]
    messages = scan(between.join([cut, ORDER, cut]))
    assert [(message.truncated, message.get(11)) for message in messages] == [(True, "o"), (False, "one"), (True, "o")]


@given(st.lists(st.sampled_from(["8=FIX.4.4", "|", "\x01", "9=", "35=", "10=", "58=", "95=", "96=", "1", "\n", "²"])))
def test_no_text_stops_a_later_message_from_being_read(parts):
    assert scan("".join(parts) + "\n" + ORDER)[-1].fields[2:-1] == BODY


@pytest.mark.parametrize("start", ["", "8=FIX.4.4|9=5|35=0|58="])
def test_a_huge_line_takes_little_memory(start):
    tracemalloc.start()
    *_, last = Scanner(chain([start], repeat("x" * 65536, 500), [ORDER]), FIX44)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert last.fields[2:-1] == BODY
    assert peak < 10 * LONGEST_MESSAGE


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: gzip.compress(data[:9]) + gzip.compress(data[9:])])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_reads_the_same_packed_or_not(tmp_path, encoding, pack):
    text = f"{framed('35=5|58=café €5')}\r\n" * 2
    messages = read(tmp_path, pack(text.encode(encoding)))
    assert [(message.line, message.get(58)) for message in messages] == [(1, "café €5"), (2, "café €5")]


def test_gzip_that_inflates_to_many_pieces_loses_nothing(tmp_path):
    assert sum(not each.truncated for each in read(tmp_path, gzip.compress(f"{ORDER}\n".encode() * 5000))) == 5000


def test_cut_gzip_gives_what_it_has_and_then_an_error(tmp_path):
    messages = read(tmp_path, gzip.compress(f"{ORDER}\n".encode())[:-4])
    assert next(messages).get(11) == "one"
    with pytest.raises(InputError, match="gzip data is damaged"):
        next(messages)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no FIX message"),
        (codecs.BOM_UTF16_LE, "no FIX message"),
        (b"Started\nStopped\n", "no FIX message"),
        (ORDER.replace("\x01", "").encode(), "can drop the SOH"),
        (b"PK\x03\x04....", "zip file"),
    ],
)
def test_a_log_with_no_message_is_an_error(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        list(read(tmp_path, data))
