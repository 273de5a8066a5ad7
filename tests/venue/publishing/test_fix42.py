"""Quotes and the feeds on a FIX 4.2 session. The client holds each answer against that version's dictionary."""

import pytest

from fixgw.wire.standard import FIX42, FIX44
from tests.support.broker import SERIES, expect
from tests.support.subscriber import PUT
from tests.venue.publishing.client import CALL, Client, texts

OTHER = "ABC360105C00020500"
BOOK = "267=3|269=0|269=1|269=2|146=1"


@pytest.fixture
def client(harness):
    return Client(harness, FIX42)


@pytest.fixture
def lister(start):
    classes = [{"underlying": "XYZ", "series": [SERIES, PUT]}, {"underlying": "ABC", "series": [OTHER]}]
    return Client(start(classes=classes), FIX42)


def mass_quote(second, level=""):
    entries = f"299=E1|{CALL}|132=1.00|134=5|299=E2|200=203512|205=21|201=0|202=50|{second}"
    return f"117=M|{level}|296=1|302=S|311=XYZ|304=2|295=2|{entries}"


def test_a_quote_trades_with_a_fix44_order_and_a_halt_purges_it(harness, broker, client):
    assert texts(client.send("S", f"117=Q|{CALL}|132=1.00|133=1.10|134=20|135=20")) == ["35=b|117=Q|297=0"]
    expect(broker.market("11=A|38=5"), "150=0", "150=F|31=1.10")
    expect(client.take(), f"35=8|11=Q|20=0|150=1|54=2|32=5|151=15|{CALL}")
    harness.act("halt", underlying="XYZ")
    purge = expect(client.take(), "35=b|117=Q|297=1|58=QUOTE_PURGED*")
    assert purge["text"].endswith(f"|296=1|302=Q|311=XYZ|304=1|295=1|299=Q|{CALL}")


@pytest.mark.parametrize(
    ("sent", "answer"),
    [
        ("55=QQQ351221C00050000|132=1|134=1", "300=1|58=UNKNOWN_SERIES*"),
        (f"{CALL}|132=1|134=9999999", "300=3|58=QUANTITY_LIMIT*"),
        (f"{CALL}|132=1|133=1|134=1|135=1", "300=7|58=CROSSED_QUOTE*"),
        (f"{CALL}|132=1.001|134=1", "300=8|58=INVALID_PRICE*"),
        (f"{CALL}|132=1", "300=|58=INVALID_QUANTITY*"),
    ],
)
def test_a_refused_quote(client, sent, answer):
    expect(client.send("S", f"117=Q|{sent}"), f"35=b|117=Q|297=5|296=|{answer}")


def test_a_mass_quote_names_its_bad_entry_and_takes_a_missing_symbol_from_the_set(broker, client):
    refusal = expect(client.send("i", mass_quote("132=1.001|134=5")), "35=b|117=M|297=5|300=8")
    assert refusal["text"].endswith("|296=1|302=S|311=XYZ|304=1|295=1|299=E2|368=8")
    expect(client.send("i", mass_quote("132=1")), "297=5|300=|299=E2|368=")
    assert texts(client.send("i", mass_quote("132=2.00|134=5"))) == ["35=b|117=M|297=0"]
    expect(broker.market(f"11=A|55={PUT}|54=2|38=1"), "150=0", "150=F|31=2.00")
    expect(client.take(), "11=E2|55=XYZ|201=0|32=1")


@pytest.mark.parametrize(
    ("sent", "status", "left"),
    [
        (f"298=1|295=1|{CALL}", 1, ["E2"]),
        ("298=3|295=1|55=[N/A]|311=XYZ", 3, []),
        ("298=3|295=1|55=ABC", 3, ["E1", "E2"]),
        ("298=4|295=1|55=[N/A]", 4, []),
        ("298=2|295=1|55=[N/A]|167=OPT", 5, ["E1", "E2"]),
    ],
)
def test_a_cancel(harness, client, sent, status, left):
    client.send("i", mass_quote("132=2.00|134=5"))
    expect(client.send("Z", f"117=C|{sent}"), f"35=b|117=C|297={status}")
    harness.act("halt", underlying="XYZ")
    assert [purge[117] for purge in client.take()] == left


@pytest.mark.parametrize("dictionary", [FIX42, FIX44], ids=lambda each: each.version)
@pytest.mark.parametrize(("level", "answered"), [("", "05"), ("0", ""), ("1", "5"), ("2", "05")])
def test_each_response_level_is_kept_and_echoed_in_b(harness, dictionary, level, answered):
    client, asked = Client(harness, dictionary), level and f"301={level}"
    for price, status in (("1.00", "0"), ("1.001", "5")):
        side = f"55={SERIES}|132={price}|134=5"
        for msg_type, text in (("S", side), ("i", f"296=1|302=S|311=XYZ|304=1|295=1|299=E|{side}")):
            in_b = dictionary is FIX42 or msg_type == "i"
            wanted = f"35=b|297={status}|301={level}" if in_b else f"35=AI|297={status}|301="
            expect(client.send(msg_type, f"117=Q|{asked}|{text}"), *[wanted] * (status in answered))
    cancelled = f"297=3|301={level if dictionary is FIX42 else ''}"
    expect(client.send("Z", f"117=C|298=3|{asked}|295=1|55=ABC"), *[cancelled] * ("0" in answered))
    harness.act("halt", underlying="XYZ")
    expect(client.take(), "58=QUOTE_PURGED*")


def test_market_data_names_the_series_by_its_terms(harness, broker, client):
    broker.order("11=A")
    snapshot = client.send("V", f"262=M|263=1|264=0|265=1|{BOOK}|{CALL}")
    assert texts(snapshot) == [f"35=W|262=M|{CALL}|268=1|269=0|270=1.00|271=10|346=1|290=1"]
    fill = broker.order("11=B|54=2|38=4")[-1]
    sale = f"269=2|278=1|{CALL}|270=1.00|271=4|272=20260105|273=15:00:00.000"
    assert texts(client.take()) == [f"35=X|262=M|268=2|279=0|{sale}|279=1|269=0|{CALL}|270=1.00|271=6|346=1"]
    harness.act("bust", exec_id=fill[17])
    assert texts(client.take()) == [f"35=X|262=M|268=1|279=2|285=0|{sale}"]
    broker.cancel("11=C|41=A")
    assert f"|279=2|269=0|{CALL}|270=1.00|279=0|" in client.take()[0]["text"]


def test_an_osi_symbol_comes_back_with_the_terms(client):
    answer = client.send("V", f"262=M|263=0|264=1|{BOOK}|55={OTHER}")
    expect(answer, f"35=W|55={OTHER}|167=OPT|200=203601|205=05|201=1|202=20.50")


@pytest.mark.parametrize(
    ("sent", "answer"),
    [
        (f"263=0|264=0|{BOOK}|55=XYZ", "281=0|58=UNKNOWN_SERIES*"),
        (f"263=0|264=-1|{BOOK}|{CALL}", "281=5"),
        (f"263=1|264=0|{BOOK}|{CALL}", "281=6"),
        (f"263=0|264=0|{BOOK}|{CALL}|336=NIGHT", "281=|58=UNKNOWN_TRADING_SESSION*"),
    ],
)
def test_a_refused_request_for_market_data(client, sent, answer):
    expect(client.send("V", f"262=M|{sent}"), f"35=Y|262=M|{answer}")


def test_a_class_status_comes_only_when_its_code_changes(start):
    harness = start(opening={"seconds": 2})
    client = Client(harness, FIX42)
    expect(client.send("e", f"324=E|{CALL}|263=1"), f"35=f|324=E|{CALL}|541=|326=17|325=N|58=")
    harness.act("halt", underlying="XYZ")
    expect(client.take(), "326=2|325=Y")
    harness.act("circuit_breaker", level=1)
    harness.act("resume", underlying="XYZ")
    assert client.take() == []
    harness.wait(1000)
    expect(client.take(), "326=3", "326=14", "326=17")


def test_a_maturity_date_comes_back_as_a_month_and_a_day(client):
    expect(client.send("e", "324=E|55=XYZ|201=1|202=50|541=20351221|263=0"), "35=f|200=203512|205=21|541=")


def test_the_market_status(harness, client):
    expect(client.send("g", "335=G|263=1"), "35=h|335=G|336=1|340=2|58=OPEN*")
    harness.act("circuit_breaker", level=1)
    expect(client.take(), "340=1|325=Y|58=CIRCUIT_BREAKER_1*")


@pytest.mark.parametrize(
    ("msg_type", "sent", "answer"),
    [
        ("e", "324=E|55=QQQ|263=1", "35=f|55=QQQ|326=20"),
        ("g", "335=G|336=NIGHT|263=1", "35=j|372=g|379=G|380=0|58=UNKNOWN_TRADING_SESSION*"),
        ("g", "335=G|263=2", "35=j|379=G|380=1|58=UNKNOWN_REQUEST_ID*"),
    ],
)
def test_a_refused_request_for_a_status(client, msg_type, sent, answer):
    expect(client.send(msg_type, sent), answer)


@pytest.mark.parametrize(
    ("sent", "listed"),
    [
        ("321=3", [OTHER, PUT, SERIES]),
        ("321=3|55=[N/A]|167=OPT|336=1", [OTHER, PUT, SERIES]),
        ("321=3|55=XYZ", [PUT, SERIES]),
        ("321=0|55=XYZ|167=OPT", [PUT, SERIES]),
        (f"321=3|55={PUT}", [PUT]),
        ("321=3|201=1", [OTHER, SERIES]),
        ("321=3|200=203601|205=5", [OTHER]),
        ("321=3|202=20.5", [OTHER]),
        ("321=3|55=QQQ", []),
        ("321=3|167=FUT", []),
        ("321=3|336=NIGHT", []),
    ],
)
def test_a_security_definition_request_selects_series(lister, sent, listed):
    answer = expect(lister.send("c", f"320=L|{sent}"), f"35=d|320=L|323={4 if listed else 6}|393={len(listed)}")
    assert [value for tag, value in answer["pairs"] if tag == 309] == listed


def test_the_entries_of_a_list_and_of_the_types(lister):
    assert texts(lister.send("c", "320=L|321=3|55=ABC") + lister.send("c", "320=T|321=2")) == [
        f"35=d|320=L|322=L2|323=4|393=1|146=1|311=ABC|309={OTHER}|305=8|310=OPT|313=203601|314=05|315=1|316=20.50",
        "35=d|320=T|322=L3|323=3|393=1|167=OPT|146=1|311=[N/A]|310=OPT",
    ]


def test_a_long_list_comes_in_parts(start):
    many = [f"XYZ351221C{strike:05}000" for strike in range(1, 151)]
    client = Client(start(classes=[{"underlying": "XYZ", "series": many}]), FIX42)
    expect(client.send("c", "320=L|321=3"), "393=150|146=100", "393=150|146=50")


@pytest.mark.parametrize(
    ("sent", "answer"),
    [
        (f"321=0|{CALL}", f"323=1|393=1|{CALL}|48={SERIES}|22=8"),
        (f"321=1|55={SERIES}", f"323=1|55={SERIES}|200=203512|205=21|201=1|202=50.00"),
        ("321=0|55=QQQ351221C00050000", "323=5|393=0|58=UNKNOWN_SERIES*"),
        ("321=0|55=XYZ|202=50", "323=5|55=XYZ|202=50|58=UNKNOWN_SERIES*"),
        ("321=3|55=not a root", "323=5|58=UNKNOWN_SERIES*"),
        ("321=1|55=XYZ|146=1|311=XYZ", "323=5|58=UNKNOWN_SERIES: strategies*"),
    ],
)
def test_the_definition_of_one_series_lists_nothing(client, sent, answer):
    expect(client.send("c", f"320=D|{sent}"), f"35=d|320=D|{answer}")
    expect(client.send("c", "320=L|321=3"), "323=6")


def test_fix44_has_the_security_list_instead(broker):
    expect(broker.send("c", "320=L|321=3"), "35=j|380=3")
