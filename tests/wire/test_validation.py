import pytest

from fixgw.wire.message import Entry, Garbled, RejectReason
from fixgw.wire.parser import Parser, Validation
from fixgw.wire.standard import FIX44
from tests.wire.samples import CROSS, HEADER, HEARTBEAT, LOGON, ORDER, SPREAD, TIME, framed, read

# A message, SessionRejectReason(373), RefTagID(371), and words that the text must hold.
PROBLEMS = [
    (f"{HEARTBEAT}999=HI|", 0, 999, "tag 999 is not a field of FIX 4.4"),
    (f"{HEARTBEAT}0=HI|", 0, 0, "positive"),
    (f"{HEARTBEAT}-1=HI|", 0, -1, "positive"),
    (f"{HEARTBEAT}0112=HI|", 0, 112, "leading zero"),
    (f"{HEARTBEAT}5000=HI|", 0, 5000, "extra_tags"),
    (HEARTBEAT.replace("56=PHLX|", ""), 1, 56, "TargetCompID(56) is missing"),
    (ORDER.replace("11=A|", ""), 1, 11, "ClOrdID(11) is missing; add it to NewOrderSingle(D)"),
    (SPREAD, 1, 555, "NoLegs(555)"),
    (f"{CROSS}552=2|54=1|54=2|11=B|", 1, 11, "each entry of NoSides(552)"),
    (f"{CROSS}552=2|54=1|11=A|54=2|", 1, 11, "each entry of NoSides(552)"),
    (f"{LOGON}96=abc|", 1, 95, "put RawDataLength(95) just before it"),
    (f"{HEARTBEAT}55=XYZ|", 2, 55, "Symbol(55) is not a field of Heartbeat(0)"),
    (f"{HEARTBEAT}204=0|", 2, 204, "CustomerOrFirm(204)"),
    (f"{ORDER}20=0|", 3, 20, "retired"),
    (HEARTBEAT.replace("PHLX", ""), 4, 56, "TargetCompID(56) is empty"),
    (f"35=|{HEADER}", 4, 35, "MsgType(35) is empty"),
    (f"{ORDER}21=4|", 5, 21, "HandlInst(21) is '4'; send one of 1"),
    (f"{ORDER}167=BOO|", 5, 167, "OPT"),
    (f"{ORDER}18=G T|", 5, 18, "one or more"),
    (f"{ORDER}18=G  1|", 5, 18, "one space"),
    (f"{CROSS}552=3|54=1|11=A|", 5, 552, "NoSides(552)"),
    (f"{LOGON}95=2|96=abc|", 5, 95, "RawData(96) does not end there"),
    (f"{LOGON}95=10|96=abc|", 5, 95, "RawData(96) does not end there"),
    (f"{LOGON}95=2|96=abc|d=e|", 5, 95, "RawData(96) does not end there"),
    (ORDER.replace("38=10", "38=+200.00"), 6, 38, "OrderQty(38) is '+200.00'"),
    (ORDER.replace("54=1", "54=buy"), 6, 54, "a single character"),
    (ORDER.replace("34=2", "34=-2"), 6, 34, "no sign"),
    (ORDER.replace("34=2", "34=" + "9" * 500), 6, 34, "9...'"),
    (f"{ORDER}453=x|448=A|", 6, 453, "whole number"),
    (f"{LOGON}95=x|96=abc|", 6, 95, "whole number"),
    (f"35=*|{HEADER}11=A|", 11, 35, "MsgType(35) is '*'"),
    (f"{ORDER}40=1|", 13, 40, "OrdType(40) is repeated"),
    (f"{ORDER}34=3|", 13, 34, "MsgSeqNum(34) is repeated"),
    (f"{SPREAD}555=1|600=A|624=1|624=2|", 13, 624, "LegSide(624) is repeated"),
    (f"35=1|112=X|{HEADER}", 14, 49, "move it before the body"),
    (f"{HEARTBEAT}93=1|89=x|112=X|", 14, 112, "move it before the trailer"),
    (f"{SPREAD}555=1|624=1|600=A|", 15, 624, "start each with LegSymbol(600)"),
    (f"{SPREAD}555=2|600=A|624=1|624=2|600=B|", 15, 624, "start each with LegSymbol(600)"),
    (f"{SPREAD}555=1|600=A|624=1|623=1|", 15, 623, "move it before LegSide(624)"),
    (f"{ORDER}448=A|", 15, 448, "NoPartyIDs(453)"),
    (f"{ORDER}386=3|336=A|336=B|", 16, 386, "NoTradingSessions(386) is 3 but the entries that follow number 2"),
    (f"{ORDER}386=1|336=A|336=B|", 16, 386, "number 2"),
    (f"{ORDER}386=0|336=A|", 16, 386, "number 1"),
    (f"{ORDER}453=1|448=A|802=2|523=B|", 16, 802, "NoPartySubIDs(802)"),
    (f"{ORDER}58=one|two|", 17, 58, "Text(58)"),
]


@pytest.mark.parametrize(("text", "reason", "tag", "words"), PROBLEMS, ids=[f"{p[1]}-{p[2]}" for p in PROBLEMS])
def test_a_problem_has_its_reason_its_tag_and_advice(text, reason, tag, words):
    message = read(text)
    assert (message.problem.reason, message.problem.tag) == (reason, tag)
    assert words in message.problem.text
    assert message.fields[49] == "BROKER1"


def test_an_order_is_read_into_its_fields():
    message = read(ORDER)
    raw = framed(ORDER)
    assert (message.raw, message.begin_string, message.msg_type) == (raw, "FIX.4.4", "D")
    assert message.fields == {
        int(field.split("=")[0]): field.split("=")[1] for field in raw.decode().split("\x01")[:-1]
    }
    assert (message.groups, message.problem) == ({}, None)


def test_only_the_first_problem_is_told_and_later_fields_are_still_read():
    message = read(f"35=D|{HEADER}115=JCD|116=|11=A|40=w|40=1|54=1|")
    assert (message.problem.reason, message.problem.tag) == (RejectReason.TAG_SPECIFIED_WITHOUT_A_VALUE, 116)
    assert [message.fields.get(tag) for tag in (115, 116, 40, 54)] == ["JCD", None, "w", "1"]


@pytest.mark.parametrize(
    ("tag", "good", "bad"),
    [
        (38, ["0", "-1", "1.5", "002000.00", "1.", ".5"], ["1e3", "1,000", ".", "-", " 1", "1\n", "²", "NaN", "1_0"]),
        (423, ["1"], ["+1", "1.0"]),
        (114, ["Y", "N"], ["y", "1"]),
        (541, ["20360229", "20000229", "20351231"], ["20350229", "21000229", "20350431", "00000101", "2035-12-21"]),
        (200, ["203512", "20351221", "203512w3"], ["203513", "203512w6", "2035"]),
        (
            126,
            [TIME[:17], TIME, f"{TIME}456", f"{TIME}456789", f"{TIME}456789012", "20161231-23:59:60"],
            [TIME[:18], TIME[:19], f"{TIME}4", f"{TIME}456789012345", "20351221-24:00:00", f"{TIME}Z", TIME[:8]],
        ),
    ],
)
def test_formats(tag, good, bad):
    base = ORDER.replace("38=10|", "")
    assert [value for value in good if read(f"{base}{tag}={value}|").problem] == []
    assert [read(f"{base}{tag}={value}|").problem.reason for value in bad] == [6] * len(bad)


@pytest.mark.parametrize(
    "text",
    [
        ORDER.replace("38=10|", ""),
        f"{ORDER}47=C|204=0|200=203512|205=21|",
        f"{ORDER}18=G 1|58=a=b é|454=0|",
        f"35=0|627=2|628=A|628=B|{HEADER}93=3|89=a|b|",
    ],
)
def test_valid_messages(text):
    assert read(text).problem is None


@pytest.mark.parametrize(
    ("field", "rejected_by"),
    [
        ("5000=x", {"strict"}),
        ("9730=", {"strict"}),
        ("4999=x", {"strict", "standard"}),
        ("20=0", {"strict", "standard"}),
        ("112=x", {"strict", "standard"}),
        ("0=x", {"strict", "standard", "lenient"}),
    ],
)
@pytest.mark.parametrize("level", Validation)
def test_levels(level, field, rejected_by):
    message = read(f"{ORDER}{field}|", level)
    assert (message.problem is not None) == (level in rejected_by)
    assert int(field.partition("=")[0]) not in message.fields


@pytest.mark.parametrize("level", Validation)
@pytest.mark.parametrize("tag", [20, 112, 999, 5000])
def test_an_extra_tag_passes_anywhere(level, tag):
    message = read(f"35=AB|{tag}=a|{SPREAD[6:]}555=2|600=A|{tag}=b|624=1|600=B|{tag}=|", level, {tag})
    assert message.problem is None
    assert message.fields[tag] == "a"
    assert message.groups == {555: [Entry({600: "A", tag: "b", 624: "1"}, {}), Entry({600: "B"}, {})]}


def test_lenient_still_checks_the_fields_of_the_message():
    assert read(f"{ORDER}59=x|", Validation.LENIENT).problem.tag == 59


def test_only_strict_minds_the_order_within_an_entry():
    message = read(f"{SPREAD}555=1|600=A|624=1|5001=x|623=2|", Validation.STANDARD)
    assert (message.problem, message.groups) == (None, {555: [Entry({600: "A", 624: "1", 623: "2"}, {})]})


def test_nested_groups():
    message = read(f"{ORDER}453=2|448=A|452=1|802=2|523=a|803=1|523=b|448=B|58=after|")
    inner = {802: [Entry({523: "a", 803: "1"}, {}), Entry({523: "b"}, {})]}
    assert message.groups == {453: [Entry({448: "A", 452: "1", 802: "2"}, inner), Entry({448: "B"}, {})]}
    assert (message.fields[453], message.fields[58], message.problem) == ("2", "after", None)
    assert 448 not in message.fields


def test_a_capacity_tag_may_stand_anywhere_in_a_side_and_after_the_sides():
    message = read(f"{CROSS}552=2|54=1|204=0|11=A|54=2|11=B|204=1|204=2|")
    assert [side.fields[204] for side in message.groups[552]] == ["0", "1"]
    assert (message.fields[204], message.problem) == ("2", None)


@pytest.mark.parametrize("data", ["|", "a|10=000|b", "8=FIX.4.4|9=5|", "\x00\xff="])
def test_a_data_field_holds_any_bytes(data):
    message = read(f"{ORDER}354={len(data)}|355={data}|1=after|")
    assert (message.fields[355], message.fields[1], message.problem) == (data.replace("|", "\x01"), "after", None)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (framed(f"34=2|{HEARTBEAT}"), "first three fields"),
        (framed(f"{HEARTBEAT}4garbled9=TW|"), "after SendingTime(52) is not a number"),
        (framed(f"{HEARTBEAT}=x|"), "is not a number"),
        (framed(f"{HEARTBEAT}10=000|112=x|"), "must be the last field"),
        (framed(HEARTBEAT)[:-1], "must end the message"),
        (b"", "first three fields"),
    ],
)
def test_garbled_frames(frame, words):
    result = Parser(FIX44).parse(frame)
    assert isinstance(result, Garbled)
    assert words in result.text
