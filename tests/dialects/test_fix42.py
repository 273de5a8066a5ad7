import pytest
from structlog.testing import capture_logs

from fixgw.dialects.history import History
from fixgw.settings.dialects import load_dialect
from fixgw.venue import views
from fixgw.wire.quickfix_xml import read_dictionary
from tests.support.broker import SERIES, expect
from tests.support.quickfix import FIX42_XML, needs_quickfix
from tests.support.speaker import NEEDS, Speaker, speakers
from tests.support.trader import LEGS, Trader, quote_legs

COPY = {"role": "drop_copy"}


def test_the_two_versions_trade_in_one_book(start):
    harness = start()
    old, new = Speaker(harness, "fix42", "OLD"), Speaker(harness, "fix44", "NEW")
    expect(old.order("11=A|1=ACCOUNT|77=O"), "8=FIX.4.2|20=0|150=0|39=0|1=ACCOUNT|77=O|200=203512|205=21|541=")
    expect(new.order("11=B|54=2|38=4"), "150=0|20=", "8=FIX.4.4|150=F|851=2")
    expect(old.take(), "20=0|150=1|39=1|31=1.00|32=4|6=1.00|851=")
    new.order("11=C|54=2|38=6")
    expect(old.take(), "20=0|150=2|39=2|14=10")
    harness.act("correct", exec_id="T1B", price="0.95")
    harness.act("bust", exec_id="T2B")
    expect(old.take(), "20=2|150=2|39=2|19=T1B|31=0.95", "20=1|150=4|39=4|19=T2B|32=6")
    expect(old.status("11=A"), "20=3|17=0|150=4|39=4")
    expect(old.status("11=Z"), "20=3|150=8|39=8|103=5|37=NONE")
    story = [step["step"] for step in views.order(harness.venue, 1, None)["story"]]
    assert story == ["received", "accepted", "filled", "filled", "corrected", "busted"]


@needs_quickfix
def test_all_that_is_sent_fits_the_stock_dictionary(start):
    listed = [{"comp_id": "OLD", "auction_notices": True}, {"comp_id": "COPY", **COPY}, {"comp_id": "BROKER1"}]
    harness = start(sessions=listed)
    old, copy, new = Speaker(harness, "fix42", "OLD"), Speaker(harness, "fix42", "COPY"), Trader(harness)
    old.dictionary = copy.dictionary = read_dictionary(FIX42_XML.read_bytes())
    expect(old.order("11=A|21="), "35=3|373=1|371=21")
    expect(old.order("11=A|200=|205=|541=20351221|47=F|76=G|109=C|439=1|440=S"), "200=203512|205=21|47=F|439=1")
    expect(old.replace("11=B|41=A|38=9"), "150=5|39=5|47=F|76=G|109=C|439=1|440=S")
    for name, text in enumerate(("54=5", "38=0", "44=1.01")):
        expect(old.order(f"11={name}|{text}"), "150=8|103=0")
    expect(old.cancel("11=B|41=B"), "35=9|102=2|76=G")
    expect(old.order("11=S|40=4|99=2.10|44=2.00"), "150=0|636=")
    expect(copy.order("11=X")[-1:], "35=j|380=0")
    quote_legs(harness)
    new.order("11=N1|55=XYZ|461=OCXXXX|541=20351221|202=50|44=2.20|77=R|528=P|22=J|48=I")
    expect(old.take(), "150=D|378=|636=")
    expect(copy.take()[:1], "11=N1|201=1|461=|200=203512|205=21|47=F|77=|797=")
    new.cross("N2", "N3", price="2.10")
    expect(old.take(), "35=6|58=PRICE_IMPROVEMENT: 10 contracts")
    new.spread("11=N4", side="B", price="1.20")
    harness.wait(1)
    assert [each[442] for each in copy.take() if each[11] == "N4"] == ["3", "3", "2", "2"]
    harness.act("close")
    assert {each[150] for each in old.take() if 150 in each} == {"C"}


@pytest.mark.parametrize("dialect", ["fix44", "fix42"])
def test_capacity_is_read_from_the_first_field_that_has_one(start, dialect):
    harness, client = speakers(start, dialect)
    cases = {
        "": "customer",
        "204=8|47=F|528=W": "professional",
        "204=4": "away_market_maker",
        "47=B|528=P|529=5": "broker_dealer",
        "47=A|528=P": "customer",
        "528=P|529=1 5": "market_maker",
        "528=P": "firm",
        "528=W": "broker_dealer",
    }
    for number, (text, capacity) in enumerate(cases.items(), 1):
        expect(client.order(f"11={number}|{text}"), "150=0")
        assert harness.venue.store.orders.find(number).terms.capacity == capacity, text


def test_a_leg_may_have_put_or_call_as_an_extra_tag(start):
    trader = Trader(start(session_defaults={"extra_tags": [1358]}))
    legs = "555=2|600=XYZ|611=20351221|612=50|1358=1|624=1|600=XYZ|611=20351221|612=55|1358=0|624=2"
    expect(trader.spread("11=A", legs), "150=0|608=OPXXXX|1358=")
    assert [leg.series[9] for leg in trader.harness.venue.store.orders.find(1).terms.legs] == ["C", "P"]


def test_auto_is_settled_by_the_first_logon_that_is_accepted(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}])
    expect(Speaker(harness, "fix44", logon=None).log_on("52=20200101-00:00:00"), "35=5")
    first = Speaker(harness, "fix42", logon="141=Y")
    first.order("11=A")
    harness.crash()
    expect(Speaker(harness, "fix44", logon=None).log_on("141=Y"), "35=5|8=FIX.4.4")
    expect(Speaker(harness, "fix42", next_out=first.next_out).resend(2)[:1], "8=FIX.4.2|43=Y|20=0|150=0")
    assert views.sessions(harness.venue, None, 9)["items"][0]["dialect"] == "fix42"


def test_each_drop_copy_has_its_own_dialect(start):
    dialects = ({"dialect": name, **COPY} for name in ("fix44", "fix42", "nom", "phlx"))
    harness, phlx, plain, fix44, fix42, nom, copy = speakers(start, "phlx", "fix44", *dialects)
    phlx.order("11=A|1=ACCOUNT|204=1|76=DNR|439=123")
    expect(fix44.take(), "17=E1|150=0|1=ACCOUNT|528=G|541=20351221|205=|204=|20=|797=Y")
    expect(fix42.take(), "17=E1|20=0|1=ACCOUNT|47=F|205=21|439=123|76=|204=")
    expect(nom.take(), "17=E1|47=F|109=FIRM|6=0|31=0")
    expect(copy.take(), "17=E1|204=1|76=DNR|1=")
    plain.order("11=B|204=2|440=SUB")
    plain.cancel("11=C|41=B")
    expect(copy.take(), "150=0|55=XYZ|202=50.00|205=21|204=2|440=SUB", "150=6", "150=4")
    phlx.cancel("11=D|41=A")
    expect(fix44.take(), "11=B|528=", "11=C|150=4", "11=D|150=4")
    quote_legs(harness)
    copy.take()
    plain.send("AB", f"11=S|54=2|55=XYZ|{LEGS}|60=20260105-15:00:00|38=1|40=2|44=5")
    expect(copy.take(), "150=0|442=2|202=50.00|54=2|204=0", "150=0|442=2|202=55.00|54=1")


def test_copies_for_a_session_whose_version_was_not_yet_known_are_translated(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}, {"comp_id": "RISK", **COPY}])
    harness.broker().order("11=A")
    harness.act("fill", order_id=1, quantity=4)
    risk = Speaker(harness, "fix42", "RISK")
    expect(risk.resend(1), "20=0|150=0|797=", "20=0|150=1|32=4|851=", "35=4")
    harness.crash()
    expect(Speaker(harness, "fix42", "RISK", next_out=3).resend(1), "150=0", "150=1", "35=4")


@pytest.mark.parametrize("before", NEEDS)
@pytest.mark.parametrize("after", ["fix44", "fix42", "phlx", "nom"])
def test_a_session_may_change_its_dialect_between_two_runs(start, before, after):
    harness, client = speakers(start, before, comp_id="V")
    client.order(f"11=A|{'47=F' if before in ('nom', 'bx') else '204=1'}")
    harness.act("fill", order_id=1, quantity=4)
    client.order("11=B|38=0")
    client.cancel("11=C|41=Z")
    for _ in range(2):
        harness.restart(sessions=[{"comp_id": "BROKER1", "dialect": after}])
    client = Speaker(harness, after, next_out=client.next_out)
    fill = "F" if after == "fix44" else "1"
    expect(client.resend(2), "11=A|150=0", f"11=A|150={fill}|32=4", "11=B|150=8", "35=9|102=1", "35=4")
    harness.act("fill", order_id=1, quantity=1)
    capacity = {"fix44": "528=G", "fix42": "47=F", "phlx": "204=1", "nom": "47=F"}[after]
    expect(client.take(), f"150={fill}|14=5|{'' if before == after else capacity}")
    expect(client.replace("11=D|41=A|38=9")[-1:], "150=5|151=4")
    steps = [step["step"] for step in views.order(harness.venue, 1, None)["story"]]
    assert [step for step in steps if step != "pending"] == [
        *("received", "accepted", "filled", "filled", "replace_requested", "replaced")
    ]


def test_what_the_new_dialect_cannot_say_is_gap_filled_and_logged(start):
    harness, client = speakers(start, "fix44", comp_id="V")
    client.order("11=A")
    harness.act("fill", order_id=1, quantity=4)
    harness.act("bust", exec_id="T1B")
    harness.act("fault", session="BROKER1", kind="hold")
    client.replace("11=B|41=A")
    harness.settings["sessions"] = [{"comp_id": "BROKER1", "dialect": "phlx"}]
    harness.crash()
    client = Speaker(harness, "phlx", next_out=client.next_out)
    with capture_logs() as logs:
        resent = client.resend(2)
    expect(resent, "150=0", "150=1|9882=A", "35=4|36=5", "150=E|39=0", "35=9|11=B|434=2", "35=4")
    assert [each["seq"] for each in logs if each["event"] == "message_not_resent"] == [4]


@pytest.mark.parametrize("text", ["fix44", "fix44?", "phlx fix42+0a1b 2 17", "fix42? - 0 3"])
def test_the_stored_history_is_read_as_it_was_written(text):
    assert str(History.read(text)) == text


@pytest.mark.parametrize("dialect", NEEDS)
def test_the_sample_order(start, dialect):
    harness = start(session_defaults={"dialect": dialect})
    harness.act("sample_order", series=SERIES, side="buy", price="1.00")
    story = views.order(harness.venue, 1, None)
    assert (story["order"]["status"], story["order"]["series"]) == ("new", SERIES)
    assert story["story"][0]["text"] == "Received NewOrderSingle SAMPLE-1: buy 10 at 1.00."
    raw = views.messages(harness.venue, None, 9, None, None)["items"][0]["raw"]
    assert raw.startswith(f"8={load_dialect(dialect).begin_string}")
