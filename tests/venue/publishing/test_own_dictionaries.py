"""Quotes and the feeds under a user's dictionary, which lacks something or leaves it optional."""

from xml.etree import ElementTree

import pytest

from fixgw.wire.quickfix_xml import data_dictionary
from fixgw.wire.standard import FIX42, FIX44, pure_standard
from tests.support.broker import SERIES, expect
from tests.venue.publishing.client import CALL, Client, texts

BOOK = f"267=1|269=0|146=1|55={SERIES}"
QUOTE = f"55={SERIES}|132=1.00|134=5"


class Variant:
    """A standard dictionary as XML, to be edited. Fields and messages go by their names."""

    def __init__(self, standard):
        self.standard = standard
        self.root = ElementTree.fromstring(data_dictionary(pure_standard(standard.begin_string)))

    def drop(self, *names):
        """Take these out of every message, component and group."""
        for parent in self.root.iter():
            if parent.tag != "fields":
                parent[:] = [child for child in parent if child.get("name") not in names]
        return self

    def drop_value(self, tag, code):
        field = self.root.find(f"fields/field[@number='{tag}']")
        field.remove(field.find(f"value[@enum='{code}']"))
        return self

    def loosen(self, *tags):
        """Let these hold any text."""
        for tag in tags:
            field = self.root.find(f"fields/field[@number='{tag}']")
            field[:] = []
            field.set("type", "STRING")
        return self

    def all_optional(self):
        for section in ("messages/message[@msgcat='app']", "components/component"):
            for element in self.root.findall(f"{section}//*[@required]"):
                element.set("required", "N")
        return self


@pytest.fixture
def connect(start, tmp_path):
    def connect(variant, keys=""):
        ElementTree.ElementTree(variant.root).write(tmp_path / "own.xml")
        base = "fix42" if variant.standard is FIX42 else "fix44"
        (tmp_path / "own.yaml").write_text(f"extends: {base}\ndictionary: own.xml\n{keys}", encoding="utf-8")
        sessions = [{"comp_id": "CLIENT", "dialect": str(tmp_path / "own.yaml")}, {"comp_id": "BROKER1"}]
        harness = start(sessions=sessions, classes=[{"underlying": "XYZ", "series": [SERIES]}])
        return harness, Client(harness, harness.venue.sessions.by_name["CLIENT"].dialect.dictionary)

    return connect


def test_requests_with_next_to_no_fields(connect):
    _, client = connect(Variant(FIX44).all_optional())
    for msg_type, sent, answer in [
        ("V", "", "35=Y|262=|281=0"),
        ("V", f"146=1|55={SERIES}", "35=W|262=|268=1"),
        ("x", "", "35=y|320=|146=1"),
        ("e", "", "35=f|324=|326=20"),
        ("g", "", "35=h|335=|340=2"),
        ("g", "336=NIGHT", "35=h|335=|340=6"),
        ("S", QUOTE, "35=AI|117=|297=5|58=UNSUPPORTED_ORDER: QuoteID(117) is missing*"),
        ("i", "", "35=b|297=0"),
        ("i", "117=M|296=1|302=S|295=1|299=E", "35=b|297=5|300=1"),
        ("Z", "", "35=AI|297=5|58=UNSUPPORTED_ORDER: QuoteCancelType(298) is missing*"),
    ]:
        expect(client.send(msg_type, sent), answer)


def test_values_that_the_standard_would_have_refused(connect):
    _, client = connect(Variant(FIX42).loosen(263, 265, 298, 321))
    for msg_type, sent, answer in [
        ("V", f"262=M|263=Z|264=0|{BOOK}", "35=Y|281=4"),
        ("V", f"262=M|263=1|264=0|265=7|{BOOK}", "35=Y|281=6"),
        ("e", "324=E|55=XYZ|263=Z", "35=j|58=UNSUPPORTED_REQUEST*"),
        ("c", "320=L|321=8", "35=d|323=5"),
        ("Z", "117=C|298=X|295=1|55=XYZ", "35=b|297=5"),
    ]:
        expect(client.send(msg_type, sent), answer)


def test_fields_that_are_lacking_are_left_out(connect):
    variant = Variant(FIX42).drop("NumberOfOrders", "MDEntryPositionNo", "MaturityDay", "MDUpdateType", "Text")
    harness, client = connect(variant)
    assert texts(client.send("V", f"262=M|263=1|264=0|{BOOK}")) == [
        f"35=W|262=M|55={SERIES}|268=1|269=0|270=0.00|271=0"
    ]
    harness.broker().order("11=A")
    expect(client.take(), "35=W|270=1.00|271=10")
    assert texts(client.send("S", f"117=Q|55={SERIES}|132=1.001|134=1")) == ["35=b|117=Q|297=5|300=8"]


def test_codes_that_are_lacking_become_the_nearest(connect):
    variant = Variant(FIX42).drop_value(300, "7").drop_value(326, "17").drop_value(326, "20").drop_value(323, "4")
    _, client = connect(variant)
    expect(client.send("S", f"117=Q|{CALL}|132=1|133=1|134=1|135=1"), "297=5|300=8|58=CROSSED_QUOTE*")
    expect(client.send("e", "324=E|55=XYZ|263=0"), "35=f|326=3")
    expect(client.send("e", "324=E|55=QQQ|263=0"), "35=j|58=UNKNOWN_SERIES*")
    expect(client.send("c", "320=L|321=3"), "35=d|323=1|146=1")


def test_messages_that_are_lacking(connect):
    lacking = "SecurityStatus", "MarketDataIncrementalRefresh", "MarketDataRequestReject", "QuoteStatusReport"
    harness, client = connect(Variant(FIX44).drop(*lacking, "SecurityListRequest"))
    expect(client.send("e", "324=E|55=XYZ|263=0"), "35=j|380=3|58=UNSUPPORTED_REQUEST*")
    expect(client.send("V", f"262=M|263=1|264=0|265=1|{BOOK}"), "35=j|379=M|58=UNSUPPORTED_REQUEST*")
    expect(client.send("c", "320=L|321=3"), f"35=d|323=1|55={SERIES}|541=20351221")
    expect(client.send("S", f"117=Q|{QUOTE}"), "35=b|117=Q|297=0")
    harness.act("halt", underlying="XYZ")
    expect(client.take(), f"35=b|297=6|299=Q|55={SERIES}")


def test_with_no_answer_to_quotes_only_a_refusal_is_told(connect):
    harness, client = connect(Variant(FIX42).drop("QuoteAcknowledgement"))
    expect(client.send("S", f"117=Q|55={SERIES}|132=1"), "35=j|372=S|379=Q|58=INVALID_QUANTITY*")
    assert client.send("S", f"117=Q|{QUOTE}") == []
    harness.act("halt", underlying="XYZ")
    assert client.take() == []


def test_a_group_comes_in_the_dictionarys_order(connect):
    variant = Variant(FIX42)
    for group in variant.root.iterfind(".//group[@name='NoMDEntries']"):
        group[1:] = reversed(group[1:])
    _, client = connect(variant)
    assert client.send("V", f"262=M|263=0|264=0|{BOOK}")[0]["text"].endswith("|269=0|290=1|346=0|271=0|270=0.00")


def test_a_list_has_put_or_call_only_for_want_of_a_cfi_code(connect):
    _, client = connect(Variant(FIX44).drop("CFICode"))
    expect(client.send("x", "320=L|559=4"), "35=y|461=|201=1")


@pytest.mark.parametrize(("digits", "time"), [(0, "15:00:00"), (6, "15:00:00.000000")])
def test_times_have_the_dialects_digits(connect, digits, time):
    harness, client = connect(Variant(FIX44), f"timestamp_digits: {digits}\n")
    expect(client.send("e", "324=E|55=XYZ|263=0"), f"60=20260105-{time}")
    expect(client.send("S", f"117=Q|{QUOTE}"), f"60=20260105-{time}")
    harness.broker().order("11=A|54=2|38=1")
    client.take()
    expect(client.send("V", f"262=M|263=0|264=0|267=1|269=2|146=1|55={SERIES}"), f"273={time}")
    harness.act("halt", underlying="XYZ")
    expect(client.take(), f"297=6|60=20260105-{time}")
