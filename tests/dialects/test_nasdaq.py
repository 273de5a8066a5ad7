"""Each expected value is from Nasdaq's manuals, as docs/dialects.md gives them."""

import pytest

from fixgw.venue import views
from tests.support.broker import SERIES, expect, timestamp
from tests.support.speaker import Speaker, speakers
from tests.support.trader import quote_legs

ALL = pytest.mark.parametrize("dialect", ["phlx", "nom", "bx"])
NOM_AND_BX = pytest.mark.parametrize("dialect", ["nom", "bx"])
LEG = "654={}|600=XYZ|608=OCXXXX|611=20351221|612={}|623={}|624={}"
LEGS = f"555=2|{LEG.format('L1', 50, 1, 1)}|{LEG.format('L2', 55, 2, 2)}"


def order_of(harness, order_id=1):
    return harness.venue.store.orders.find(order_id)


def spread(client, text, legs=LEGS, price="0.20"):
    return client.send("AC" if "41=" in text else "AB", f"50=FIRM|{text}|{legs}|40=2|44={price}|59=0|204=0")


@pytest.mark.parametrize(("dialect", "comp_id"), [("phlx", "PHLX"), ("nom", "NSDQ"), ("bx", "NSDQ")])
def test_the_version_and_the_comp_id(start, dialect, comp_id):
    _, client = speakers(start, dialect)
    expect(client.order("11=A"), f"8=FIX.4.2|49={comp_id}|150=0")
    client.hang_up()
    client.target = "OTHER"
    expect(client.log_on(), f"35=5|58=TargetCompID(56) is 'OTHER', and this venue is {comp_id}")


@ALL
def test_the_venue_files_comp_id_goes_first(start, dialect):
    _, client = speakers(start, dialect, comp_id="MINE")
    expect(client.order("11=A"), "49=MINE|150=0")


def test_the_firm(start):
    harness, phlx, nom = speakers(start, "phlx", "nom")
    expect(phlx.order("11=A|50=ABCD"), "57=ABCD|150=0")
    nom.order("11=B|109=EFGH")
    nom.order("11=C")
    assert [order_of(harness, number).terms.firm for number in (1, 2, 3)] == ["ABCD", "EFGH", "BROKER2"]


@ALL
def test_what_an_order_needs(start, dialect):
    _, client = speakers(start, dialect)
    for tag in (11, 55, 200, 205, 201, 202, 54, 38, 40, 77, *((50, 59, 204) if dialect == "phlx" else ())):
        expect(client.order(f"11=A|{tag}="), f"35=3|373=1|371={tag}")
    expect(client.order("11=A|200=|205="), "35=3|373=1|371=541")
    expect(client.order("11=A|60=|21="), "150=0")
    expect(client.cancel("11=B|41=A|38="), "35=3|373=1|371=38")
    assert client.cancel("11=B|41=A|60=")[-1][150] == "4"


@ALL
def test_the_series(start, dialect):
    _, client = speakers(start, dialect)
    spelled = "150=0|55=XYZ|200=203512|205=21|541=20351221|201=1|202=50"
    expect(client.order("11=A"), spelled)
    expect(client.order("11=B|200=|205=|541=20351221"), spelled)
    expect(client.order("11=C|541=20351221"), spelled)
    expect(client.order("11=D|541=20351222"), "150=8|103=1|58=UNKNOWN SYMBOL")
    expect(client.order(f"11=E|55={SERIES}"), "150=8|103=1|58=UNKNOWN SYMBOL")


RESTS, AT_ONCE = ["150=0|59=0"], ["150=0|59=3", "150=4|59=3"]
UNSUPPORTED = ["150=8|103=0|58=FEATURE NOT SUPPORTED"]


@pytest.mark.parametrize(
    ("text", "on_phlx", "on_nom_and_bx"),
    [
        ("59=0", RESTS, RESTS),
        ("59=1", ["150=0|59=1"], ["150=0|59=1"]),
        ("59=3", AT_ONCE, AT_ONCE),
        ("59=4", ["150=8|103=0|58=FOK IS INVALID"], ["150=0|59=4", "150=4"]),
        ("59=5", UNSUPPORTED, UNSUPPORTED),
        ("59=6|432=20351220", UNSUPPORTED, AT_ONCE),
        ("59=", ["35=3"], AT_ONCE),
        ("18=G|204=1", UNSUPPORTED, AT_ONCE),
        ("18=f", AT_ONCE, RESTS),
        ("110=5", RESTS, AT_ONCE),
        ("111=5", RESTS, RESTS),
        ("76=SRCH", RESTS, RESTS),
        ("76=FIND", RESTS, UNSUPPORTED),
        ("76=SEEK", UNSUPPORTED, RESTS),
        ("7777=X|1057=Y|553=me", RESTS, RESTS),
    ],
)
def test_instructions(start, text, on_phlx, on_nom_and_bx):
    _, phlx, nom, bx = speakers(start, "phlx", "nom", "bx")
    expect(phlx.order(f"11=A|{text}"), *on_phlx)
    expect(nom.order(f"11=A|{text}"), *on_nom_and_bx)
    expect(bx.order(f"11=A|{text}"), *on_nom_and_bx)


def test_what_the_exchange_cannot_carry_out_is_rejected_for_its_own_cause(start):
    harness, phlx, nom, bx = speakers(start, "phlx", "nom", "bx")
    for client, text in ((phlx, "11=A|18=G|204=1"), (phlx, "11=B|18=G"), (nom, "11=A|76=POST"), (bx, "11=A|76=POST")):
        expect(client.order(text), *UNSUPPORTED)
    whys = [order_of(harness, number).why for number in (1, 2, 3, 4)]
    assert [why.detail for why in whys] == ["all_or_none", "all_or_none", "post_only", "unsupported"]
    assert ["only for" in why.text for why in whys] == [True, False, False, False]


@ALL
def test_routing(start, dialect):
    harness, client = speakers(start, dialect)
    harness.act("away_quote", series=SERIES, market="CBOE", ask="1.00", ask_size=100)
    expect(client.order("11=A"), "150=0", "150=2|30=CBOE|9882=N")
    expect(client.order("11=B|76=SRCH"), "150=0", "150=2|30=CBOE")
    expect(client.order("11=C|76=DNR"), "150=0|76=DNR", "150=4")
    expect(client.order("11=D|18=f"), "150=0", "150=4")


@pytest.mark.parametrize(("dialect", "cl_ord_id", "account"), [("phlx", 30, 10), ("nom", 20, 32), ("bx", 20, 32)])
def test_lengths(start, dialect, cl_ord_id, account):
    _, client = speakers(start, dialect)
    expect(client.order(f"11={'A' * (cl_ord_id + 1)}"), "35=3|373=5|371=11")
    expect(client.order(f"11=A|1={'A' * (account + 1)}"), "35=3|373=5|371=1")
    expect(client.order(f"11={'A' * cl_ord_id}|1={'A' * account}"), "150=0")


def test_a_duplicate(start):
    harness, phlx, nom, bx = speakers(start, "phlx", "nom", "bx")
    phlx.order("11=A")
    expect(phlx.order("11=A"), "150=8|103=6|58=DUPLICATE ORDER ID")
    for client in (nom, bx):
        client.order("11=A")
        assert client.order("11=A") == client.cancel("11=A|41=A") == client.replace("11=A|41=A") == []
    assert len(views.orders(harness.venue, None, 9, None, None, None)["items"]) == 3
    assert {each.session for each in harness.venue.findings.all()} == {"BROKER1", "BROKER2", "BROKER3"}


@pytest.mark.parametrize(("dialect", "first"), [("phlx", "B"), ("nom", "A2"), ("bx", "A2")])
def test_priority_after_a_size_cut(start, dialect, first):
    _, client, seller = speakers(start, dialect, "fix44")
    client.order("11=A")
    client.order("11=B")
    client.replace("11=A2|41=A|38=5")
    seller.order("11=S|54=2|38=1")
    expect(client.take(), f"11={first}|150=1")


@NOM_AND_BX
def test_what_a_replace_inherits(start, dialect):
    harness, client = speakers(start, dialect)
    client.order("11=A|47=F|59=1|1=ACCOUNT")
    harness.restart()
    client = Speaker(harness, dialect, next_out=client.next_out)
    expect(client.replace("11=B|41=A|38=9|59=|47=B|18=G|110=5"), "150=5|47=F|59=1|1=ACCOUNT|151=9")
    expect(client.replace("11=C|41=B|59=0|1=OTHER"), "150=5|47=F|59=0|1=OTHER")


@NOM_AND_BX
def test_what_is_not_served(start, dialect):
    _, client = speakers(start, dialect)
    client.order("11=A")
    expect(client.status("11=A"), "35=j|380=3|372=H")
    client.hang_up()
    client.next_out = 1
    assert "141" in expect(client.log_on("141=Y"), "35=5")[58]


@ALL
def test_clearing_fields_are_kept(start, dialect):
    harness, client = speakers(start, dialect)
    expect(client.order("11=A|439=123|440=SUB|79=MM1"), "150=0|439=123|440=SUB")
    notes = order_of(harness).terms.notes
    assert all(each in notes for each in ('"clearing_firm":"123"', '"clearing_account":"SUB"', '"directed_to":"MM1"'))


@pytest.mark.parametrize(
    ("capacity", "on_phlx", "on_nom"),
    [
        ("customer", "204=0", "47=C"),
        ("professional", "204=8", "47=P"),
        ("firm", "204=1", "47=F"),
        ("broker_dealer", "204=2", "47=B"),
        ("market_maker", "204=5|109=BADGE", "47=M|440=SUB"),
        ("away_market_maker", "204=4|440=SUB|207=XCBO", "47=O|440=SUB"),
        ("joint_back_office", "204=7", "47=J"),
    ],
)
def test_capacity(start, capacity, on_phlx, on_nom):
    harness, phlx, nom, bx = speakers(start, "phlx", "nom", "bx")
    for number, (client, text) in enumerate(((phlx, on_phlx), (nom, on_nom), (bx, on_nom)), 1):
        for needed in (field.partition("=")[0] for field in text.split("|")[1:]):
            expect(client.order(f"11=A|{text}|{needed}="), f"35=3|373=1|371={needed}")
        expect(client.order(f"11=A|{text}"), f"150=0|{text}")
        assert order_of(harness, number).terms.capacity == capacity


@NOM_AND_BX
def test_an_order_is_a_customers_by_default(start, dialect):
    harness, client = speakers(start, dialect)
    expect(client.order("11=A|204=1"), "150=0|47=C")
    assert order_of(harness).terms.capacity == "customer"


def test_the_fields_of_phlxs_reports(start):
    harness, client = speakers(start, "phlx")
    reports = client.order("11=A|1=ACCOUNT")
    harness.act("fill", order_id=1, quantity=4)
    reports += client.replace("11=B|41=A|1=ACCOUNT|38=9|204=") + client.cancel("11=C|41=B") + client.status("11=C")
    (reject,) = client.order("11=D|1=ACCOUNT|44=1.01")
    assert [report[150] for report in reports] == ["0", "1", "E", "5", "6", "4", "4"]
    for report in (*reports, reject):
        assert report.keys() >= {11, 17, 20, 150, 39, 167, 55, 201, 202, 54, 59, 40, 204, 38, 151, 14, 6, 60}
        assert report.keys() & {1, 37, 200, 205, 541} == (set() if report is reject else {37, 200, 205, 541})


@ALL
def test_the_average_and_the_last_fill(start, dialect):
    _, buyer, seller = speakers(start, dialect, dialect)
    expect(buyer.order("11=A"), "150=0|6=0|31=0|32=0|9882=")
    expect(seller.order("11=B|54=2|38=4"), "150=0", "20=0|150=2|6=0|31=1.00|32=4|9882=R")
    expect(buyer.take(), "20=0|150=1|6=0|31=1.00|32=4|9882=A")
    expect(buyer.cancel("11=C|41=A")[-1:], "150=4|14=4|6=0|31=0|32=0")


@pytest.mark.parametrize(("dialect", "flag"), [("phlx", "N"), ("nom", "O"), ("bx", "O")])
def test_the_opening(start, dialect, flag):
    harness, client = speakers(start, dialect)
    harness.act("pre_open")
    expect(client.order("11=A|59=2"), "150=0|59=2")
    client.order("11=B|54=2")
    expect(client.order("11=C|59=3"), "150=8|103=0|58=IOC IS INVALID")
    expect(client.order("11=D|59=4"), "150=8|103=0|58=FOK IS INVALID")
    harness.act("open")
    expect(client.take(), f"150=2|9882={flag}", f"150=2|9882={flag}")


def steps(harness, order_id):
    return [(step["step"], step["direction"]) for step in views.order(harness.venue, order_id, None)["story"]]


def test_what_phlx_does_not_report_is_in_the_story(start):
    harness, client = speakers(start, "phlx")
    entered = [("received", "in"), ("accepted", "out")]
    expect(client.market("11=A|54=2"), "150=0|40=1")
    expect(client.order("11=B|40=4|99=0.05|44=0.05|38=4"), "150=0|40=4")
    expect(client.order("11=C|44=0.05|38=1"), "11=C|150=0", "11=C", "11=A|150=1|40=2|44=0.05", "11=B|150=2", "11=A")
    harness.act("bust", exec_id="T1B")
    harness.act("correct", exec_id="T2B", price="0.10")
    harness.act("close")
    assert client.take() == []
    fill, unsent = ("filled", "out"), [(name, None) for name in ("converted", "busted", "corrected", "expired")]
    assert steps(harness, 1) == [*entered, unsent[0], fill, unsent[1], fill, *unsent[2:]]
    assert steps(harness, 2) == [*entered, ("elected", None), fill, ("corrected", None)]


def test_the_story_of_a_reject_with_no_order_id(start):
    harness, client = speakers(start, "phlx")
    harness.act("luld", underlying="XYZ", state="straddle")
    client.market("11=A")
    client.market("11=A")
    assert steps(harness, 1) == [("received", "in"), ("rejected", "out")]
    assert views.order(harness.venue, 1, None)["story"][1]["reason"] == "LULD_STRADDLE_STATE"


def test_pending_reports(start):
    _, client = speakers(start, "phlx")
    client.order("11=A")
    replace = client.replace("11=B|41=A|38=8")
    expect(replace, "150=E|39=0|11=B|41=A|38=10|151=10|57=FIRM", "150=5|11=B|41=A|38=8|151=8")
    cancel = client.cancel("11=C|41=B")
    expect(cancel, "150=6|39=6|11=C|41=B|151=8", "150=4|39=4|11=C|41=B|151=0|103=")
    assert len({report[17] for report in replace + cancel}) == 4


@ALL
def test_a_cancel_that_is_already_pending(start, dialect):
    harness, client = speakers(start, dialect)
    client.order("11=A")
    harness.act("fault", session="BROKER1", kind="hold")
    expect(client.cancel("11=B|41=A"), "150=6")
    expect(client.cancel("11=C|41=A"), "35=9|102=3|58=TARGET CANCEL PENDING|39=6")
    harness.act("fault", session="BROKER1", kind="release")
    expect(client.take(), "150=4|11=B")


def test_an_end_by_phlx(start):
    harness, plain, asking = speakers(start, "phlx", {"dialect": "phlx", "optional_reports": True})
    for client in (plain, asking):
        for name in "ABC":
            client.order(f"11={name}")
    harness.act("cancel_order", order_id=1)
    expect(plain.take(), "150=4|39=4|103=0|41=")
    expect(plain.market("11=M"), "150=0", "150=4|103=16|58=BUY MKT NO OFFER|41=")
    harness.act("done_for_day", order_id=2)
    harness.act("done_for_day", order_id=4)
    harness.act("close")
    assert plain.take() == []
    expect(asking.take(), "11=A|150=3|39=3", "11=B|150=3|39=3", "11=C|150=3|39=3")


def test_a_multileg_order_is_reported_by_its_legs(start):
    harness, client = speakers(start, "phlx")
    quote_legs(harness)
    first, second = "442=2|654=L1|55=XYZ|202=50|201=1|54=1", "442=2|654=L2|55=XYZ|202=55|541=20351221|54=2"
    acks = spread(client, "11=A|38=10", price="-0.10")
    expect(acks, f"150=0|{first}|38=10|40=2|59=0|204=0", f"150=0|{second}|38=20|151=20")
    harness.wait(1)
    expect(spread(client, "11=B|41=A|38=5"), "150=E|38=10", "150=E|38=20", f"150=5|{first}", "150=5|38=10|41=A")
    harness.wait(1)
    expect(client.take(), f"150=2|{first}|32=5|31=2.20", f"150=2|{second}|32=10|31=1.00")
    spread(client, "11=C|38=1", price="-0.20")
    expect(client.send("F", "50=FIRM|11=D|41=C|38=1"), "150=6|654=L1", "150=6", f"150=4|{first}", f"150=4|{second}")
    ids = [dict(message)[17] for message in client.received[1:]]
    assert len(set(ids)) == len(ids)
    story = views.order(harness.venue, int(acks[0][37]), None)["story"]
    assert [step["step"] for step in story] == [
        *("received", "accepted", "replace_requested", "pending", "replaced", "filled", "filled")
    ]
    assert story[4]["text"] == "Replaced by B: buy 5 at 0.20."


def test_only_a_reject_covers_a_whole_multileg_order(start):
    _, client = speakers(start, "phlx")
    seven = "555=7|" + "|".join(LEG.format(number, 50 + number, 1, 1) for number in range(7))
    expect(spread(client, "11=A|38=1", f"555=1|{LEG.format(1, 50, 1, 1)}"), "150=8|442=3|103=0|58=INVALID NUM LEGS")
    expect(spread(client, "11=B|38=1", seven), "150=8|442=3|103=0|58=INVALID NUM LEGS")
    expect(spread(client, "11=C|38=1", LEGS.replace("623=2", "623=4")), "442=3|103=0|58=INVALID LEG RATIO QTY")
    expect(spread(client, "11=D|38=1", LEGS.replace("654=L1|", "")), "35=3")


@pytest.mark.parametrize(
    ("filled", "wanted"), [(25, "150=5|39=1|38=40|14=25|151=15"), (40, "35=9|102=2"), (80, "35=9|102=2")]
)
@ALL
def test_an_order_for_100_that_is_replaced_to_40(start, dialect, filled, wanted):
    harness, client = speakers(start, dialect)
    client.order("11=A|38=100")
    harness.act("fill", order_id=1, quantity=filled)
    answer = expect(client.replace("11=B|41=A|38=40")[-1:], wanted)
    assert filled == 25 or (answer[58], order_of(harness).leaves) == ("CANCEL BAD LEAVES VOLUME", 100 - filled)


@ALL
def test_reasons(start, dialect):
    harness, client = speakers(start, dialect, classes=[{"underlying": "XYZ"}])
    expect(client.order("11=A|55=ABC"), "150=8|103=1|58=UNKNOWN SYMBOL")
    expect(client.order("11=B|38=1000000"), "150=8|103=3|58=UNACCEPTABLE VOLUME")
    expect(client.order("11=C|38=0"), "150=8|103=0|58=INVALID VOLUME")
    expect(client.order("11=D|44=1.01"), "150=8|103=0|58=INVALID LIMIT PRICE")
    expect(client.order("11=E|54=5|59=3"), *UNSUPPORTED)
    for state in ("limit", "straddle"):
        harness.act("luld", underlying="XYZ", state=state)
        expect(client.market(f"11={state}"), f"150=8|103={17 if dialect == 'phlx' else 0}|58=MKT INVALID DURING LULD")
    harness.act("close")
    expect(client.order("11=F"), "150=8|103=2|58=NOT OPEN FOR TRADING")


def test_a_bad_stop_price_on_phlx(start):
    harness, client = speakers(start, "phlx")
    expect(client.order("11=A|40=4|99=1.01"), "150=8|103=0|58=INVALID STOP PRICE")
    expect(client.order("11=B|40=4"), "150=8|103=0|58=INVALID STOP PRICE")
    harness.restart()
    expect(Speaker(harness, "phlx", next_out=client.next_out).status("11=A"), "20=3|150=8|58=INVALID STOP PRICE")


@ALL
def test_a_refused_cancel(start, dialect):
    harness, client = speakers(start, dialect)
    for name in "ABC":
        client.order(f"11={name}")
    harness.act("fill", order_id=1)
    client.cancel("11=B2|41=B")
    expect(client.cancel("11=X1|41=A"), "35=9|102=0|58=TARGET FILLED")
    unknown = "NONE" if dialect == "phlx" else "Unknown"
    expect(client.cancel("11=X2|41=Z"), f"35=9|102=1|58=TARGET NOT FOUND|37={unknown}")
    expect(client.cancel("11=X3|41=B2"), "35=9|102=2|58=TARGET CANCELLED")
    expect(client.cancel("11=X4|41=C|54=2"), "35=9|102=2|58=CANCEL BUY SELL MISMATCH")
    expect(client.replace("11=X5|41=C|202=55"), f"35=9|102=2|58=CANCEL SYMBOL MISMATCH|60={timestamp(harness.now)}")


def test_the_venue_files_reasons_go_first(start):
    _, client = speakers(start, "phlx", reasons={"INVALID_PRICE": {"text": "No"}, "INVALID_QUANTITY": {"code": 8}})
    expect(client.order("11=A|44=1.01"), "103=0|58=No")
    expect(client.order("11=B|38=0"), "103=8|58=INVALID VOLUME")
