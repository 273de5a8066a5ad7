import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixgw.wire.encoding import mask_secrets
from fixgw.wire.framing import Framer, split_frames
from fixgw.wire.message import Garbled, Message
from fixgw.wire.parser import Parser
from fixgw.wire.standard import FIX44
from tests.wire.samples import HEARTBEAT, LOGON, ORDER, cut, framed, parse_all, seeded, wire

GOOD = framed(HEARTBEAT)
NESTED = framed(f"{LOGON}95={len(GOOD)}|96={GOOD.decode()}|")
SUM = f"{sum(framed(ORDER)[:-7]) % 256:03d}"

read_sizes = pytest.mark.parametrize("size", [1, 7, 100_000])


@read_sizes
def test_frames_come_out_as_they_went_in(size):
    frames = [GOOD, framed(ORDER), NESTED, framed(ORDER, length=f"{len(ORDER):07d}"), framed(LOGON, begin="FIX.4.2")]
    assert cut(b"".join(frames), size) == frames


@read_sizes
def test_line_ends_between_messages_are_passed_over(size):
    assert cut(GOOD + b"\r\n" + GOOD + b"\n", size) == [GOOD, GOOD]


FAULTS = [
    (b"8=FIX.4.4|", "these fields are separated by | and not by SOH"),
    (b"8=FIX.4.4\x019=5|", "these fields are separated by | and not by SOH"),
    (b"8=FIX.4.4^A", "these fields are separated by ^A and not by SOH"),
    (b"8=FIX.4.4\\x01", "separated by \\x01 and not by SOH"),
    (b"GET / HTTP/1.1\r\n\r\n", "HTTP"),
    (b"\x16\x03\x01\x02\x00\x01", "TLS"),
    (b"hello", "must start with BeginString(8)"),
    (wire("8=|9=5|"), "BeginString(8) must be FIX.4.4"),
    (wire("8=FIX.4.4|35=0|"), "BodyLength(9) must be the second field"),
    (wire("8=FIX.4.4|9=-5|"), "BodyLength(9) must be a whole number"),
    (wire("8=FIX.4.4|9=|"), "BodyLength(9) must be a whole number"),
    (wire("8=FIX.4.4|9=" + "9" * 5000), "BodyLength(9) must be a whole number"),
    (framed(ORDER, length=0), f"BodyLength(9) is 0 but should be {len(ORDER)}"),
    (framed(ORDER, length=30), f"BodyLength(9) is 30 but should be {len(ORDER)}"),
    (framed(ORDER, length=len(ORDER) + 7), f"BodyLength(9) is {len(ORDER) + 7} but should be {len(ORDER)}"),
    (framed(f"{ORDER}354=8|355=|10=000||", length=30), f"but should be {len(ORDER) + 19}"),
    (framed(ORDER, checksum="256"), f"CheckSum(10) is 256 but should be {SUM}"),
    (framed(ORDER, checksum="0"), f"CheckSum(10) is 0 but should be {SUM}"),
    (framed(ORDER, checksum="a\nb"), f"CheckSum(10) is not a number but should be {SUM}"),
]


@read_sizes
@pytest.mark.parametrize(("bad", "text"), FAULTS, ids=[text for _, text in FAULTS])
def test_a_fault_is_named_at_once_and_the_next_message_is_read(bad, text, size):
    [fault] = cut(bad, size)
    assert text in fault.text
    assert not fault.fatal
    before, fault, after = cut(GOOD + bad + GOOD, size)
    assert (before, after) == (GOOD, GOOD)
    assert text in fault.text


@read_sizes
def test_a_body_length_that_runs_into_the_next_message_takes_it_along(size):
    too_long = framed(ORDER, length=len(ORDER) + 14)
    [fault] = cut(too_long, size)
    assert f"should be {len(ORDER)}" in fault.text
    assert cut(too_long + framed(ORDER) + GOOD, size) == [fault, GOOD]


@read_sizes
@pytest.mark.parametrize(("lost", "survivors"), [(7, 2), (20, 1)])
def test_a_message_cut_short(size, lost, survivors):
    fault, *rest = cut(framed(ORDER)[:-lost] + GOOD + GOOD, size)
    assert "the next message starts before this one has ended" in fault.text
    assert rest == [GOOD] * survivors


@read_sizes
def test_the_size_limit_is_of_the_whole_frame(size):
    assert cut(GOOD, size, max_size=len(GOOD)) == [GOOD]
    [fault] = cut(GOOD + GOOD, size, max_size=len(GOOD) - 1)
    assert fault.fatal
    assert f"limit of {len(GOOD) - 1} bytes" in fault.text


@read_sizes
def test_a_message_that_never_ends_is_fatal_at_the_limit(size):
    first, fault = cut(GOOD + wire("8=FIX.4.4|9=5|35=0|58=") + b"x" * 5000 + GOOD, size)
    assert first == GOOD
    assert fault.fatal


def test_endless_junk_is_reported_once_and_not_kept():
    framer = Framer(256)
    assert len([item for _ in range(1000) for item in framer.feed(b"junk 8=FIX " * 100)]) == 1
    assert len(framer._pending) < 256
    assert framer.feed(GOOD) == [GOOD]


def test_a_large_message_in_small_reads():
    large = framed(f"{ORDER}58={'é' * 1_000_000}|")
    assert cut(large, 50, max_size=2_000_000) == [large]


@read_sizes
@pytest.mark.parametrize("secret", ["554=hunter2|", "925=hunter2|", "95=9|96=a|hunter2|", "554=a|hunter2=b|"])
def test_garbled_input_is_quoted_without_passwords(secret, size):
    logon = LOGON + secret
    streams = [
        framed(logon, checksum="999"),
        framed(logon, length=9),
        framed(logon, length=99999),
        framed(logon).replace(b"\x01", b"|"),
        framed(logon).replace(b"\x01", b""),
        framed(f"34=1|{logon}"),
        framed(f"{logon}x=1|"),
        b"GET /?token=hunter2 HTTP/1.1\r\n",
    ]
    for stream in streams:
        [fault] = parse_all(cut(stream, size), Parser(FIX44))
        assert isinstance(fault, Garbled)
        assert "hunter2" not in repr(fault)


def test_split_frames_goes_by_length_even_after_masking():
    masked = mask_secrets(framed(f"{LOGON}554=hunter2|").decode()).encode()
    assert split_frames(GOOD + NESTED + masked) == [GOOD, NESTED, masked]
    assert split_frames(b"") == []
    with pytest.raises(ValueError, match=f"byte {len(GOOD)}"):
        split_frames(GOOD + GOOD[:-1])


pieces = st.one_of(
    st.sampled_from([GOOD, NESTED, framed(ORDER), framed(f"{ORDER}10=000|58=x|")]),
    st.sampled_from([bad[:300] for bad, _ in FAULTS]),
    st.integers(0, 400).map(lambda length: framed(ORDER, length=length)),
    st.integers(0, len(NESTED)).map(lambda end: NESTED[:end]),
    st.binary(max_size=20),
)


@seeded
@given(st.lists(pieces, max_size=8), st.lists(st.integers(1, 60), min_size=1, max_size=9))
def test_any_split_of_a_stream_gives_the_same_messages(parts, sizes):
    def messages(items):
        return [item for item in parse_all(items, Parser(FIX44)) if isinstance(item, Message)]

    stream = b"".join(parts)
    framer, items, rest = Framer(4096), [], stream
    while rest:
        for size in sizes:
            items += framer.feed(rest[:size])
            rest = rest[size:]
    assert messages(items) == messages(Framer(4096).feed(stream)) == messages(cut(stream, 1))


@seeded
@given(st.binary(max_size=300))
def test_junk_never_raises_and_never_passes_for_a_message(junk):
    assert all(isinstance(item, Garbled) for item in [*cut(junk, 3), Parser(FIX44).parse(junk)])
