import pytest

from fixgw.script.matchers import Pattern
from fixgw.script.variables import Scope
from fixgw.settings.reader import parse_yaml
from fixgw.wire.standard import FIX44

REPORT = "35=8|11=010|150=F|44=1.10|58=NO_OFFER: none|453=2|448=P|452=3|802=1|523=S|448=Q|452=1|54=1|43=Y"
PAIRS = [(int(tag), value) for tag, value in (field.split("=") for field in REPORT.split("|"))]


def compare(text, values=None):
    differences = Pattern.read(FIX44, parse_yaml(text, "test"), Scope({})).compare(
        PAIRS, {} if values is None else values
    )
    return [(each.field, each.expected, each.actual) for each, _ in differences]


@pytest.mark.parametrize(
    "text",
    [
        "{MsgType: ExecutionReport, exectype: TRADE, 54: buy, PossDupFlag: Y, ClOrdID(11): 010}",
        "{Price: 01.1000}",
        "150=F | 44=1.1",
        "448=P|448=Q",
        "{StopPx: {absent: true}, Price: {present: true}, Account: {present: false}}",
        r"{Text: {contains: OFFER, regex: '^NO_\w+: '}}",
        "{ExecType: {one_of: [new, trade]}}",
        "{NoPartyIDs: [{PartyID: P, NoPartySubIDs: [{PartySubID: S}]}, {PartyRole: 1, Side: {absent: true}}]}",
        "{NoLegs: []}",
    ],
)
def test_what_matches(text):
    assert compare(text) == []


@pytest.mark.parametrize(
    ("text", "mismatch"),
    [
        ("{ExecType: new}", ("ExecType(150)", "new (0)", "trade (F)")),
        ("{ClOrdID: 10}", ("ClOrdID(11)", "10", "010")),
        ("{Price: 1.11}", ("Price(44)", "1.11", "1.10")),
        ("{StopPx: 1}", ("StopPx(99)", "1", "absent")),
        ("{Price: {absent: true}}", ("Price(44)", "absent", "1.10")),
        ("{StopPx: {capture: stop}}", ("StopPx(99)", "present", "absent")),
        ("{Text: {contains: offer}}", ("Text(58)", "contains 'offer'", "NO_OFFER: none")),
        ("{Text: {contains: NO, regex: ^none}}", ("Text(58)", "contains 'NO' and matches /^none/", "NO_OFFER: none")),
        ("{Side: {one_of: [sell, 5]}}", ("Side(54)", "sell (2) or sell_short (5)", "buy (1)")),
        ("{NoPartyIDs: [{PartyID: P}]}", ("NoPartyIDs(453)", "1", "2")),
        ("{NoPartyIDs: []}", ("NoPartyIDs(453)", "0", "2")),
        ("{NoPartyIDs: [{}, {PartyID: P}]}", ("NoPartyIDs(453)[2].PartyID(448)", "P", "Q")),
        ("448=P|448=P", ("PartyID(448)", "P", "Q")),
    ],
)
def test_what_does_not_match(text, mismatch):
    assert compare(text) == [mismatch]


def test_only_a_message_that_matches_is_captured_from():
    values = {}
    compare("{Price: {capture: price}, Side: sell}", values)
    compare("{ClOrdID: {capture: ID}}", values)
    assert values == {"id": "010"}
