import pytest
import simplefix
from hypothesis import example, given
from hypothesis import strategies as st

from fixgw.wire.encoding import SOH, clean, mask_secrets
from fixgw.wire.framing import checksum, frame
from fixgw.wire.parser import Parser
from fixgw.wire.standard import FIX44
from tests.support.quickfix import FIX44_XML, needs_quickfix
from tests.wire.samples import LOGON, ORDER, framed, seeded, wire


def order_with(text):
    return frame(FIX44.begin_string, f"{ORDER.replace('|', SOH)}58={clean(text)}{SOH}")


@pytest.mark.parametrize("byte", [b"\x7f", b"\x80", b"\xff"])
def test_checksum_is_the_byte_sum_at_every_length(byte):
    assert [checksum(byte * size) for size in range(1100)] == [byte[0] * size % 256 for size in range(1100)]


def test_frame_adds_the_envelope():
    assert frame(FIX44.begin_string, "35=0\x01") == wire("8=FIX.4.4|9=5|35=0|10=163|")
    assert frame(FIX44.begin_string, "35=5\x0158=é€\x01") == framed("35=5|58=é?|")


@pytest.mark.parametrize("filler", ["\x7f", "\x80", "\xff"])
def test_frame_is_right_on_both_sides_of_its_short_cut(filler):
    for size in range(1100):  # with the highest bytes, whose sum overflows first
        assert frame(FIX44.begin_string, filler * size) == framed(filler * size)


@pytest.mark.parametrize(
    ("text", "value"), [("plain|=", "plain|="), ("a\x0111=b\r\n", "a 11=b  "), ("é€\ud800", "é??"), ("", "?")]
)
def test_clean(text, value):
    assert clean(text) == value


@seeded
@given(st.text())
@example("\x0110=000\x01" + "ÿ" * 600)
def test_simplefix_reads_what_we_encode_as_we_do(text):
    raw = order_with(text)
    parser = simplefix.FixParser()
    parser.append_buffer(raw)
    theirs, ours = parser.get_message(), Parser(FIX44).parse(raw)
    assert {tag: value.decode("latin-1") for tag, value in theirs} == ours.fields
    assert theirs.encode() == raw
    assert (ours.fields[58], ours.problem) == (clean(text), None)


@needs_quickfix
def test_quickfix_reads_what_we_encode():
    import quickfix

    dictionary = quickfix.DataDictionary(str(FIX44_XML))

    @seeded
    @given(st.text(st.characters(codec="ascii"), max_size=700))  # QuickFIX's binding passes text as UTF-8.
    def check(text):
        message = quickfix.Message(order_with(text).decode(), dictionary, True)
        dictionary.validate(message)
        assert message.getField(58) == clean(text)

    @seeded
    @given(st.text(st.characters(codec="utf-8", min_codepoint=2), min_size=1, max_size=300))
    @example("€" * 200)
    def check_echo(text):
        """A client's UTF-8 is held a byte to a character, and must go back as it came."""
        raw = frame(FIX44.begin_string, f"{ORDER.replace('|', SOH)}58={text.encode().decode('latin-1')}{SOH}")
        assert quickfix.Message(raw.decode(), dictionary, True).getField(58) == text

    check()
    check_echo()


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        (f"{LOGON}553=me|554=abc|925=de|", f"{LOGON}553=me|554=***|925=**|"),
        (f"{LOGON}95=5|96=a|b=c|553=me|", f"{LOGON}95=5|96=*****|553=me|"),
        (f"{LOGON}95=1|96=abc|553=me|", f"{LOGON}95=1|96=***|553=me|"),
        (f"{LOGON}95=99|96=a|b|", f"{LOGON}95=99|96=***|"),
        (f"{LOGON}96=abc|", f"{LOGON}96=***|"),
        ("35=BE|554=abc|95=2|96=de|", "35=BE|554=***|95=2|96=**|"),
        ("35=D|0554=abc|", "35=D|0554=***|"),
        ("35=A|108=30;554=abc|553=me925=de|1554=f|", "35=A|108=30;554=***|553=me925=**|1554=f|"),
        ("35=AB|95=1|96=a|58=b;554=c|", "35=AB|95=1|96=a|58=b;554=c|"),
        ("35=B|95=1|96=a|1554=b|58=554=c|", "35=B|95=1|96=a|1554=b|58=554=c|"),
    ],
)
def test_mask_secrets(text, masked):
    assert mask_secrets(framed(text, checksum="000").decode()) == framed(masked, checksum="000").decode()
