"""One FIX session can neither see nor change another's orders and quotes."""

import pytest

from fixgw.venue import views
from fixgw.venue.sessions import SAMPLE_COMP_ID
from tests.support.broker import SERIES, Broker, expect
from tests.support.requests import BUY, SPREAD, TIME
from tests.support.trader import HIGHER, Trader

ACCOUNT = "PRIVATE"
# The owner's CompIDs, and the other's. A second pair with the same sender is named SENDER->TARGET.
PAIRS = [
    (("OMS", "PHLX"), ("OTHER", "PHLX")),
    (("OMS", "PHLX"), ("oms", "PHLX")),
    (("OMS", "PHLX"), ("OMS ", "PHLX")),
    (("OMS", "PHLX"), ("OM_", "PHLX")),
    (("OMS", "PHLX"), ("OMS", "NOM")),
    (("OMS", "PHLX"), ("PHLX", "OMS")),
    (("AB", "C"), ("A", "BC")),
    (("FIRST", "NOM"), ("FIRST->NOM", "PHLX")),
    (("FIRST->NOM", "PHLX"), ("FIRST", "NOM")),
    (("007", "PHLX"), ("7", "PHLX")),
]


class Pair(Trader):
    def __init__(self, harness, comp_id, target):
        Broker.__init__(self, harness, comp_id, target)
        expect(self.log_on("141=Y"), "35=A")


def orders(harness):
    return views.orders(harness.venue, None, 100, None, None, None, None, None, False)["items"]


def ask_for_everything(other, known):
    """Every request that names an order, for each of these (ClOrdID, OrderID) pairs, and every one that names all."""
    for number, (cl_ord_id, order_id) in enumerate(known):
        for name in (cl_ord_id, order_id):
            unknown = f"35=9|37=NONE|39=8|102=1|41={name}"
            ids = f"37={order_id}|41={name}|11={number}-{name}"
            expect(other.send_as_typed("F", f"{ids}F|55={SERIES}|54=1|{TIME}"), unknown)
            expect(other.send_as_typed("G", f"{ids}G|{BUY}"), unknown)
            expect(other.send_as_typed("AC", f"{ids}AC|{SPREAD}"), unknown)
            expect(other.status(f"37={order_id}|11={name}"), "35=8|37=NONE|39=8|103=5|1=|38=")
    for kind, scope in ((1, f"55={SERIES}"), (2, "311=XYZ"), (7, "")):
        expect(other.send("AF", f"584=M|585={kind}|1={ACCOUNT}|{scope}"), "35=8|37=NONE|911=0")
        expect(other.mass_cancel(f"11=ALL{kind}|530={kind}|{scope}"), "35=r|533=0")
    for scope in (f"298=1|295=1|55={HIGHER}", "298=3|295=1|55=XYZ", "298=4"):
        expect(other.send_as_typed("Z", f"117=Q|{scope}"), "35=AI|132=")
    expect(other.send_as_typed("S", f"117=Q|55={HIGHER}|132=0|133=0"), "35=AI|297=0")
    assert not any(ACCOUNT in message.values() for message in other.resend(1))


@pytest.mark.parametrize("state", ["as entered", "restarted", "held"])
@pytest.mark.parametrize(("owners", "others"), PAIRS, ids=str)
def test_no_request_reaches_anothers_orders(start, owners, others, state):
    harness = start(comp_id=None)
    Pair(harness, "FIRST", "PHLX")
    owner = Pair(harness, *owners)
    known = [
        (report[11], report[37])
        for report in (
            *owner.order(f"11=WORKING|1={ACCOUNT}"),
            *owner.order(f"11=FINISHED|1={ACCOUNT}|59=3")[:1],
            *owner.spread(f"11=SPREAD|1={ACCOUNT}", price="-0.50"),
        )
    ]
    expect(owner.quote(f"117=Q|1={ACCOUNT}|132=0.90|133=1.20|134=5|135=5", HIGHER), "35=AI|297=0")
    harness.act("sample_order", series=SERIES, side="buy", price="0.50", cl_ord_id="SAMPLE")
    known.append(("SAMPLE", str(orders(harness)[-1]["order_id"])))
    if state == "restarted":
        harness.restart()
        owner = Pair(harness, *owners)
    elif state == "held":
        harness.act("fault", session=owner.link.context.session.name, kind="hold")
        expect(owner.cancel("41=WORKING|11=HELD"), "150=6")
        known.append(("HELD", known[0][1]))
    before = orders(harness), views.book(harness.venue, HIGHER, 10)

    other = Pair(harness, *others)
    ask_for_everything(other, known)

    assert (orders(harness), views.book(harness.venue, HIGHER, 10)) == before
    assert owner.take() == []
    expect(other.order("11=WORKING"), "150=0|1=")  # nor is it told that a ClOrdID is taken
    assert owner.working() == ["WORKING", "SPREAD"]


def test_a_header_cannot_speak_for_another_session(harness):
    owner, other = harness.broker("OWNER"), harness.broker("OTHER")
    owner.order("11=A")
    expect(other.cancel("115=OWNER|50=OWNER|41=A|11=B"), "35=9|102=1")
    expect(other.cancel("49=OWNER|41=A|11=C"), "35=3|373=9", "35=5")
    assert Broker(harness, "OWNER", "PHLX").log_on() == []
    expect(Broker(harness, SAMPLE_COMP_ID, "PHLX").log_on(), "35=5")
    assert owner.take() == []
    assert owner.working() == ["A"]


def test_a_disconnect_cancels_only_the_sessions_own(start):
    harness = start(session_defaults={"cancel_on_disconnect": True})
    owner, other = harness.broker("OMS"), harness.broker("oms")
    owner.order("11=A")
    other.order("11=A")
    other.hang_up()
    assert owner.working() == ["A"]


def test_a_trade_and_market_data_do_not_name_the_other_side(harness):
    owner, other = harness.broker("OWNER"), Trader(harness, "OTHER")
    seen = other.send_as_typed("V", f"262=M|263=1|264=0|265=1|267=3|269=0|269=1|269=2|146=1|55={SERIES}")
    owner.order(f"11={ACCOUNT}-ID|1={ACCOUNT}|50={ACCOUNT}-DESK")
    seen += other.order("11=B|54=2|38=4")
    assert {message[35] for message in seen} == {"W", "X", "8"}
    assert any(message.get(150) == "F" for message in seen)
    assert ACCOUNT not in str(seen)
    assert "OWNER" not in str(seen)
