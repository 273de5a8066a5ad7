import pytest

from fixgw.dialects.translation import Lacking, Translator
from fixgw.settings.dialects import load_dialect
from fixgw.wire.standard import FIX44
from matching.model.reasons import Reason
from tests.support.broker import SERIES, expect, fields
from tests.support.speaker import Speaker, pairs, speakers, typed
from tests.support.trader import HIGHER, LEGS, quote_legs

TIME = "60=20260105-15:00:00.000"
ORDER = f"55={SERIES}|54=1|{TIME}|38=10|40=2|44=1.00"
PARTS = "55=XYZ|200=203512|205=21|201=1|202=50.00"
OTHERS = pytest.mark.parametrize("dialect", ["fix42", "phlx", "nom", "bx"])


def translator(dialect):
    return Translator(load_dialect(dialect))


def talk(start, directory, dialect):
    """One conversation in FIX 4.4's terms, and the answers in those terms too."""
    harness = start(directory, comp_id="V", session_defaults={"dialect": dialect})
    client, words = Speaker(harness, dialect), translator(dialect)

    def send(text):
        message = words.from_standard(pairs(text))
        client.send(message[0][1], typed(message[1:]))

    harness.act("away_quote", series=HIGHER, market="CBOE", ask="1.00", ask_size=100)
    send(f"35=D|11=A|{ORDER}|59=1|77=C")
    send(f"35=D|11=B|{ORDER}|77=O".replace("54=1", "54=2").replace("38=10", "38=4"))
    send(f"35=G|11=C|41=A|{ORDER}|77=C".replace("38=10", "38=12"))
    send(f"35=D|11=D|{ORDER}|77=O".replace(SERIES, HIGHER))
    send(f"35=D|11=E|{ORDER}|77=O|100=DNR".replace(SERIES, HIGHER))
    send(f"35=D|11=F|{ORDER}|77=O".replace("38=10", "38=0"))
    send(f"35=F|11=G|41=C|55={SERIES}|54=1|{TIME}")
    send(f"35=F|11=H|41=Z|55={SERIES}|54=1|{TIME}")
    send(f"35=F|11=I|41=B|55={SERIES}|54=2|{TIME}")
    return [
        (dict(words.to_standard(message)), words.reasons_of(message))
        for message in client.received[1:]
        if not (dict(message)[35] == "8" and words.event_of(message).startswith("pending"))
    ]


@OTHERS
def test_a_conversation_says_the_same_in_each_dialect(start, tmp_path, dialect):
    usual, theirs, words = (
        talk(start, tmp_path / "a", "fix44"),
        talk(start, tmp_path / "b", dialect),
        translator(dialect),
    )
    assert len(usual) == len(theirs) == 13
    for (wanted, reasons), (got, possible) in zip(usual, theirs, strict=True):
        compared = {11, 35, 41, 150, 39, 54, 38, 44, 59, 77, 151, 14, 31, 32, 30, 103, 102, 434, 55}
        compared |= {tag for tag in (6, 851) if not words.lacks_field("fill", tag)}
        compared -= {55} if got.get(150) == "8" and words.lacks_field("rejected", 55) else set()
        assert {tag: got.get(tag) for tag in compared} == {tag: wanted.get(tag) for tag in compared}
        assert reasons == possible
        assert got.keys() <= {*FIX44.header_tags, 10, *FIX44.body_layout(got[35]).tags}


@pytest.mark.parametrize(
    ("dialect", "given", "wanted"),
    [
        ("fix42", "", f"21=1|55={SERIES}|59="),
        ("fix42", "453=2|448=G|452=1|448=123|452=4", "76=G|439=123|453="),
        ("phlx", "", f"50=FIXGW|{PARTS}|59=0|204=0|77=O"),
        ("phlx", "528=P|100=DNR|439=1|79=MM", "204=1|528=|76=DNR|100=|439=1|79=MM"),
        ("phlx", "529=5", "204=5|109=FIXGW|529="),
        ("nom", "", f"{PARTS}|59=0|77=O|47="),
        ("nom", "204=8|59=4", "47=P|204=|59=4"),
        ("bx", "47=O", "47=O|440=FIXGW"),
    ],
)
def test_an_order_gains_what_the_dialect_needs(start, dialect, given, wanted):
    message = translator(dialect).from_standard(pairs(f"8=FIX.4.4|35=D|11=A|{ORDER}|{given}"))
    expect([dict(message)], f"8=FIX.4.2|{wanted}")
    _, client = speakers(start, dialect)
    expect(client.send("D", typed(message[2:]))[:1], "150=0")


@pytest.mark.parametrize(
    ("dialect", "given", "text"),
    [
        ("fix42", f"35=q|11=A|530=7|{TIME}", "fix42 has no OrderMassCancelRequest(q)"),
        ("fix42", f"35=H|11=A|790=R|55={SERIES}|54=1", "fix42 has no OrdStatusReqID(790) in OrderStatusRequest(H)"),
        ("fix42", f"35=D|11=A|{ORDER}|77=R", "fix42 has no OpenClose(77) of R"),
        ("phlx", f"35=D|11=A|{ORDER}|59=4", "phlx has no fok orders"),
        ("phlx", f"35=D|11=A|{ORDER}|110=5", "phlx has no minimum quantity orders"),
        ("phlx", f"35=D|11=A|{ORDER}".replace("|38=10", ""), "phlx requires OrderQty(38) in NewOrderSingle(D)"),
        ("phlx", f"35=D|11=A|{ORDER}|1=ELEVENCHARS", "phlx takes from 1 to 10 characters in Account(1)"),
        ("nom", f"35=D|11=A|{ORDER}|59=6|432=20351220", "nom has no gtd orders"),
        ("nom", f"35=H|11=A|55={SERIES}|54=1", "nom has no OrderStatusRequest(H)"),
        ("nom", "35=A|98=0|108=30|141=Y", "nom has no ResetSeqNumFlag(141)"),
    ],
)
def test_what_a_dialect_lacks_is_named(dialect, given, text):
    with pytest.raises(Lacking) as raised:
        translator(dialect).from_standard(pairs(given))
    assert str(raised.value) == text


def test_a_fault_that_was_meant_stays():
    words = translator("fix42")
    assert 54 not in dict(words.from_standard(pairs(f"35=D|11=A|{ORDER}".replace("|54=1", ""))))
    assert dict(words.from_standard(pairs(f"35=D|11=A|{ORDER}|9999=X|59=Z"))).items() >= fields("9999=X|59=Z").items()
    repeated = pairs(f"35=D|11=A|11=B|{ORDER}")
    assert words.from_standard(repeated) == repeated


def test_a_spread_that_is_sold_is_bought_in_reverse(start):
    harness, client = speakers(start, "phlx")
    quote_legs(harness)
    words = translator("phlx")
    message = words.from_standard(pairs(f"35=AB|11=A|54=2|55=XYZ|{LEGS}|{TIME}|38=1|40=2|44=0.90"))
    leg = "654={}|600=XYZ|608=OCXXXX|611=20351221|612={}|624={}"
    assert f"555=2|{leg.format(1, '50.00', 2)}|{leg.format(2, '55.00', 1)}|{TIME}|38=1|40=2|44=-0.90" in typed(message)
    client.send("AB", typed(message[1:]))
    harness.wait(1)
    fills = [dict(words.to_standard(each)) for each in client.received[-2:]]
    expect(fills, f"150=F|55={SERIES}|54=2|31=2.00|654=1", f"150=F|55={HIGHER}|54=1|31=1.10|654=2")
    expect([dict(words.to_standard(message))], "54=1|55=XYZ|44=-0.90")


@pytest.mark.parametrize(
    ("dialect", "given", "wanted"),
    [
        ("nom", f"35=D|{PARTS}|47=P|76=DNR|18=G", "204=8|47=|100=DNR|76=|59=3|18=|541=20351221|205="),
        ("nom", f"35=D|{PARTS}", "59=3|204=0"),
        ("phlx", f"35=D|{PARTS}|59=0|204=4|110=5|76=SRCH", "204=4|110=|59=0|100=ROUTE"),
        ("fix42", "35=8|37=1|17=T1B-X|20=1|150=1|39=1|19=T1B", "150=H|39=1|20="),
        ("fix42", "35=8|37=1|17=T1B-C1|20=2|150=2|39=2", "150=G"),
        ("fix42", "35=8|37=1|17=0|20=3|150=4|39=4", "150=I|39=4"),
        ("fix42", "35=8|37=1|17=E1|20=0|150=D|39=0|58=STOP_ELECTED: so", "150=D|378=8"),
        ("phlx", "35=8|17=E1|20=0|150=8|39=8|103=17|58=MKT INVALID DURING LULD|31=0|32=0", "37=NONE|103=0|31=|32="),
        ("phlx", "35=8|37=1|17=E1-P|20=0|150=E|39=1", "150=E|39=E"),
        ("phlx", "35=8|37=1|17=E1|20=0|150=3|39=3|58=EXPIRED: so", "150=C|39=C"),
        ("nom", "35=8|37=1|17=T1B|20=0|150=2|39=2|151=0|9882=O", "150=F|851=|9882="),
    ],
)
def test_to_standard(dialect, given, wanted):
    expect([dict(translator(dialect).to_standard(pairs(given)))], wanted)


def test_what_a_report_may_stand_for():
    words = translator("phlx")
    luld = {Reason.LULD_LIMIT_STATE, Reason.LULD_STRADDLE_STATE}
    assert words.reasons_of(pairs("35=8|103=17|58=MKT INVALID DURING LULD")) == luld
    assert words.reasons_of(pairs("35=8|103=17")) == luld
    assert words.reasons_of(pairs("35=9|102=2|58=TARGET CANCELLED")) == {Reason.TOO_LATE}
    assert words.reasons_of(pairs("35=8|58=anything")) == set()
    assert words.symbols_of(pairs(PARTS)) == {SERIES, "XYZ   351221C00050000", "XYZ"}


def test_what_a_dialect_lacks_or_adds():
    phlx, nom = translator("phlx"), translator("nom")
    words = ("market", "stop", "day", "gtc", "opening", "ioc", "fok", "gtd", "do_not_route")
    assert [[word for word in words if each.lacks(word)] for each in (phlx, nom)] == [["fok", "gtd"], ["gtd"]]
    assert phlx.definition.unreported == {"restated", "busted", "corrected"}
    assert (phlx.definition.pending_reports, nom.definition.pending_reports) == ({"cancel", "replace"}, set())
    assert [load_dialect(name).has_avg_px for name in ("fix44", "fix42", "phlx", "nom")] == [True, True, False, False]
    assert [(phlx.lacks_field("fill", tag), nom.lacks_field("fill", tag)) for tag in (1, 6, 31, 636)] == [
        *((True, False), (True, True), (False, False), (True, True))
    ]
