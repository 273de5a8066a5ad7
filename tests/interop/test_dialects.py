"""QuickFIX in each dialect: fix42 with the stock dictionary, and Nasdaq's with the ones that `fixgw init` writes.

One venue and one initiator for each dialect serve all the tests, since a logon takes QuickFIX up to a second.
"""

import pytest

from fixgw.settings.dialects import load_dialect
from fixgw.wire.quickfix_xml import data_dictionary
from tests.interop.initiator import Initiator, assert_match
from tests.interop.messages import BUY, GTC, IOC, SELL, SERIES, UNDERLYING, enter, limit, traded
from tests.support.process import VenueProcess
from tests.support.quickfix import FIX42_XML, FIX44_XML, needs_quickfix

pytestmark = needs_quickfix

ALL = pytest.mark.parametrize("dialect", ["fix42", "phlx", "nom", "bx"])
BY_PARTS = {55: UNDERLYING, 200: "203512", 205: "21", 201: "1", 202: "50"}
NEEDS = {"fix42": {21: "1"}, "phlx": {50: "FIRM", 204: "0", 77: "O"}, "nom": {77: "O"}, "bx": {77: "O"}}
PHLX_ALWAYS = {11, 17, 20, 150, 39, 167, 55, 201, 202, 54, 59, 40, 204, 38, 151, 14, 6, 60}
PHLX_UNLESS_REJECTED = {37, 200, 205, 541}

# By name: the session's settings, the venue's CompID, and the client's dictionary. The first two name no dialect.
SESSIONS = {
    "fix44": ({}, "PHLX", FIX44_XML),
    "fix42": ({}, "PHLX", FIX42_XML),
    "phlx": ({"dialect": "phlx"}, "PHLX", None),
    "nom": ({"dialect": "nom"}, "NSDQ", None),
    "bx": ({"dialect": "bx"}, "NSDQ", None),
    "phlx_asks": ({"dialect": "phlx", "optional_reports": True}, "PHLX", None),
    "copy_fix44": ({"dialect": "fix44", "role": "drop_copy"}, "PHLX", FIX44_XML),
    "copy_fix42": ({"dialect": "fix42", "role": "drop_copy"}, "PHLX", FIX42_XML),
    "copy_phlx": ({"dialect": "phlx", "role": "drop_copy"}, "PHLX", None),
    "copy_nom": ({"dialect": "nom", "role": "drop_copy"}, "NSDQ", None),
}


class Client(Initiator):
    """Its orders are to buy 10 at 1.00 for the day, unless `changes` say otherwise. None leaves a field out."""

    def __init__(self, engine, name, port, folder):
        settings, target, dictionary = SESSIONS[name]
        self.dialect = settings.get("dialect", name)
        if dictionary is None:
            dictionary = folder / f"{name}.xml"
            dictionary.write_text(data_dictionary(load_dialect(self.dialect).published), encoding="utf-8")
        super().__init__(engine, f"D_{name.upper()}", port, folder, dictionary, target=target)

    def order(self, cl_ord_id, changes=(), msg_type="D"):
        fields = limit(cl_ord_id, BUY, 10, "1.00") | BY_PARTS | NEEDS[self.dialect] | dict(changes)
        self.send(msg_type, {tag: value for tag, value in fields.items() if value is not None})

    def market(self, cl_ord_id, side):
        self.order(cl_ord_id, {54: side, 40: "1", 44: None})

    def replace(self, cl_ord_id, orig_cl_ord_id, quantity):
        self.order(cl_ord_id, {41: orig_cl_ord_id, 38: quantity}, "G")

    def cancel(self, cl_ord_id, orig_cl_ord_id):
        self.order(cl_ord_id, {41: orig_cl_ord_id} | dict.fromkeys((21, 40, 44, 59, 77, 204)), "F")

    def status(self, cl_ord_id):
        self.order(cl_ord_id, dict.fromkeys((21, 38, 40, 44, 59, 77, 204)), "H")

    def rest(self, cl_ord_id, changes=()):
        self.order(cl_ord_id, changes)
        return self.expect({11: cl_ord_id, 20: 0, 150: 0, 39: 0})[0]

    def read(self):
        messages = super().read()
        for report in messages if self.dialect == "phlx" else ():
            if report[35] == "8" and report.get(442) != "3" and (report[20], report[39]) != ("3", "8"):
                rejected = report[150] == "8"
                assert report.keys() >= PHLX_ALWAYS, report
                assert PHLX_UNLESS_REJECTED & report.keys() == (set() if rejected else PHLX_UNLESS_REJECTED), report
        return messages

    def on_phlx(self, *patterns):
        return patterns if self.dialect == "phlx" else ()

    def but_on_phlx(self, *patterns):
        return () if self.dialect == "phlx" else patterns


@pytest.fixture(scope="module")
def floor(engine, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dialects")
    sessions = [{"comp_id": f"D_{name.upper()}", **settings} for name, (settings, _, _) in SESSIONS.items()]
    config = {"extends": "phlx-2018", "classes": [{"underlying": UNDERLYING}], "sessions": sessions}
    with VenueProcess(folder, config) as venue:
        clients = {name: Client(engine, name, venue.port, folder) for name in SESSIONS}
        for client in clients.values():
            client.wait_for_logon()
        yield venue, clients
        for client in clients.values():
            client.log_out()


@pytest.fixture
def clients(floor):
    """Every drop copy gets every test's reports, so each test also fails if an engine rejects one of those."""
    venue, clients = floor
    venue.perform("reset")
    for client in clients.values():
        client.read()
        client.sent.clear()
    yield clients
    for client in clients.values():
        client.read()
    assert {name: client.rejects for name, client in clients.items() if client.rejects} == {}


@pytest.fixture
def venue(floor, clients):
    return floor[0]


@pytest.fixture
def client(clients, dialect):
    return clients[dialect]


@ALL
def test_a_client_trades_against_a_fix44_one(client, clients, dialect):
    contra = clients["fix44"]
    client.order("A", {1: "ACCOUNT", 439: "123", 440: "SUB"})
    account = None if dialect == "phlx" else "ACCOUNT"
    client.expect({8: "FIX.4.2", 20: 0, 150: 0, 39: 0, 151: 10, 1: account, 439: "123", 440: "SUB"} | BY_PARTS)
    enter(contra, limit("S1", SELL, 4, "1.00"), traded("S1", 4, "1.00", leaves=0) | {8: "FIX.4.4", 20: None})
    enter(contra, limit("S2", SELL, 9, "1.00"), traded("S2", 6, "1.00", leaves=3))
    own = {6: "1.00", 9882: None} if dialect == "fix42" else {6: 0, 9882: "A"}
    fill = {20: 0, 31: "1.00", 851: None, 57: "FIRM" if dialect == "phlx" else None} | own
    client.expect(fill | {150: 1, 39: 1, 32: 4, 151: 6}, fill | {150: 2, 39: 2, 32: 6, 14: 10, 151: 0})
    client.order("I", {59: IOC})
    client.expect({150: 0}, {150: 1, 32: 3, 9882: own[9882] and "R"}, {150: 4, 39: 4, 41: None, 14: 3, 151: 0})


@ALL
def test_rejects(client, venue, dialect):
    client.rest("A")
    client.order("A")
    client.expect(*[{150: 8, 103: 6}] * (dialect in ("fix42", "phlx")))
    client.order("SERIES", {55: "QQQ"})
    client.order("PRICE", {44: "1.001"})
    client.order("SIZE", {38: 0})
    client.order("HUGE", {38: 10**9})
    client.order("SIDE", {54: "5"})
    client.order("TYPE", {40: "5"})
    client.order("TIME", {59: "5"})
    client.expect(*({150: 8, 39: 8, 103: code} for code in (1, 0, 0, 3, 0, 0, 0)))
    client.order("NONE", {54: None})
    client.send("C", {164: "T", 94: 0, 147: "Hello", 33: [{58: "Hello"}]})
    client.expect({35: "j", 372: "C", 380: 3})
    assert_match([each for each in client.admin if each[35] == "3"][-1:], [{371: 54, 373: 1}])
    venue.perform("close")
    client.read()
    client.order("LATE")
    client.expect({150: 8, 103: 2})


@pytest.mark.parametrize(
    ("dialect", "code", "text"),
    [
        ("fix42", 0, "LULD_LIMIT_STATE"),
        ("phlx", 17, "MKT INVALID DURING LULD"),
        ("nom", 0, "MKT INVALID DURING LULD"),
        ("bx", 0, "MKT INVALID DURING LULD"),
    ],
)
def test_a_market_order_in_a_limit_state(client, venue, code, text):
    venue.perform("luld", underlying=UNDERLYING, state="limit")
    client.market("M", BUY)
    client.expect({150: 8, 39: 8, 103: code, 58: text})


@ALL
def test_replaces_cancels_and_their_rejects(client, venue, dialect):
    ack = client.rest("A")
    client.replace("B", "A", 8)
    client.expect(*client.on_phlx({150: "E", 39: 0}), {150: 5, 39: 5, 11: "B", 41: "A", 151: 8})
    venue.perform("fill", order_id=ack[37], quantity=3)
    client.replace("C", "B", 5)
    # In FIX 4.2's order state matrices, Partially Filled outranks Replaced.
    client.expect({150: 1}, *client.on_phlx({150: "E", 39: 1}), {150: 5, 39: 1, 38: 5, 14: 3, 151: 2})
    client.replace("D", "C", 3)
    client.expect({35: 9, 434: 2, 102: 2, 39: 1})
    client.cancel("E", "C")
    client.expect(*client.on_phlx({150: 6, 39: 6}), {150: 4, 39: 4, 11: "E", 41: "C", 14: 3, 151: 0})
    client.cancel("F", "E")
    client.cancel("G", "NEVER")
    client.expect(
        {35: 9, 434: 1, 39: 4, 102: 0 if dialect == "fix42" else 2},
        {35: 9, 434: 1, 102: 1, 37: "NONE" if dialect in ("fix42", "phlx") else "Unknown"},
    )


@ALL
def test_held_requests(client, venue, dialect):
    client.rest("A")
    venue.perform("fault", session=client.comp_id, kind="hold")
    client.replace("B", "A", 8)
    client.cancel("C", "B")
    client.expect({150: "E", 39: 0 if dialect == "phlx" else "E"}, {150: 6, 39: 6})
    venue.perform("fault", session=client.comp_id, kind="release")
    client.expect({150: 5, 11: "B", 39: 6}, {150: 4, 11: "C", 39: 4})


@ALL
def test_status(client, dialect):
    client.rest("A")
    client.status("A")
    client.status("NEVER")
    if dialect in ("nom", "bx"):
        client.expect(*[{35: "j", 372: "H", 380: 3}] * 2)
    else:
        client.expect({20: 3, 17: 0, 150: 0, 39: 0, 151: 10}, {20: 3, 150: 8, 39: 8, 103: 5})


@ALL
def test_a_correction_a_bust_and_a_cancel_by_the_venue(client, clients, venue):
    ack = client.rest("A")
    venue.perform("fill", order_id=ack[37], quantity=4)
    (fill,) = client.expect({150: 1})
    venue.perform("correct", exec_id=fill[17], quantity=3, price="0.95")
    client.expect(*client.but_on_phlx({20: 2, 150: 1, 39: 1, 19: fill[17], 32: 3, 31: "0.95", 14: 3}))
    correction = clients["copy_fix44"].read()[-1]
    venue.perform("bust", exec_id=correction[17])
    client.expect(*client.but_on_phlx({20: 1, 150: 0, 39: 0, 19: correction[17], 14: 0}))
    venue.perform("cancel_order", order_id=ack[37])
    client.expect({150: 4, 39: 4, 41: None, 103: 0 if client.dialect == "phlx" else None})


@ALL
def test_a_zero_bid_conversion_a_stop_and_a_routed_fill(client, venue, dialect):
    client.market("M", SELL)
    client.expect({150: 0, 40: 1}, *client.but_on_phlx({150: "D", 378: 3, 40: 2, 44: "0.05"}))
    client.cancel("C", "M")  # the wrong side
    client.expect({35: 9, 102: 2})
    client.order("B", {44: "0.05"})
    client.expect({150: 0}, {150: 2, 31: "0.05"}, {150: 2, 31: "0.05"})
    client.rest("STOP", {40: "4", 99: "1.00", 44: "1.05"})
    venue.perform("quote", series=SERIES, bid="1.00", ask="1.50")
    client.expect(*client.but_on_phlx({11: "STOP", 150: "D", 378: None, 636: None}))
    venue.perform("away_quote", series=SERIES, market="CBOE", ask="1.20", ask_size=10)
    client.order("R", {44: "1.20"})
    client.expect({150: 0}, {150: 2, 30: "CBOE", 9882: None if dialect == "fix42" else "N"})


@ALL
def test_the_close_and_the_next_opening(client, clients, venue, dialect):
    client.rest("DAY")
    client.rest("GTC", {59: GTC})
    clients["phlx_asks"].rest("DAY")
    venue.perform("close")
    client.expect(*client.but_on_phlx({11: "DAY", 150: "C", 39: "C", 151: 0}))
    clients["phlx_asks"].expect({150: 3, 39: 3, 151: 0})
    venue.perform("pre_open")
    enter(clients["fix44"], limit("S", SELL, 10, "1.00"))
    venue.perform("open")
    client.expect({11: "GTC", 150: 2, 9882: {"fix42": None, "phlx": "N"}.get(dialect, "O")})


def test_a_spread_on_phlx(clients, venue):
    def spread(cl_ord_id, quantity, ratio=1, more=()):
        legs = [
            {654: "L1", 600: UNDERLYING, 608: "OC", 611: "20351221", 612: 50, 623: 1, 624: BUY, 564: "O"},
            {654: "L2", 600: UNDERLYING, 608: "OC", 611: "20351221", 612: 55, 623: ratio, 624: SELL, 564: "C"},
        ]
        terms = {50: "FIRM", 11: cl_ord_id, 555: legs, 38: quantity, 40: "2", 44: "0.40", 59: "0", 204: "0"}
        client.send("AC" if more else "AB", terms | dict(more))

    def each_leg(pattern):
        return [pattern | {442: 2, 654: "L1", 54: BUY, 202: 50}, pattern | {442: 2, 654: "L2", 54: SELL, 202: 55}]

    client = clients["phlx"]
    spread("BAD", 2, ratio=9)
    client.expect({150: 8, 442: 3, 58: "INVALID LEG RATIO QTY"})
    spread("A", 2)
    ack, _ = client.expect(*each_leg({150: 0}))
    venue.perform("advance", seconds=5)  # past its auction
    spread("B", 3, more={41: "A"})
    client.expect(*each_leg({150: "E"}), *each_leg({150: 5, 38: 3}))
    venue.perform("take_spread", order_id=ack[37])
    client.expect(*each_leg({150: 2, 32: 3, 151: 0}))
    spread("C", 2)
    client.expect(*each_leg({150: 0}))
    venue.perform("advance", seconds=5)
    client.send("F", {50: "FIRM", 11: "D", 41: "C", 38: 2})
    client.expect(*each_leg({150: 6}), *each_leg({150: 4}))


def test_each_drop_copy_has_its_own_dialect(clients, venue):
    ack = clients["phlx"].rest("A", {204: "1"})
    venue.perform("fill", order_id=ack[37])
    (fill,) = clients["phlx"].expect({150: 2})
    venue.perform("bust", exec_id=fill[17])
    same = {11: "A", 17: fill[17], 32: 10}
    clients["copy_fix44"].expect({150: 0}, same | {150: "F", 528: "G", 797: "Y"}, {150: "H"})
    clients["copy_fix42"].expect({150: 0}, same | {150: 2, 6: "1.00", 797: None}, {20: 1})
    clients["copy_phlx"].expect({150: 0}, same | {150: 2, 204: 1, 6: 0})
    clients["copy_nom"].expect({150: 0}, same | {150: 2, 47: "F", 6: 0}, {20: 1})


def test_copies_of_fix44s_own_kinds_of_order_fit_each_dialect(clients, venue):
    broker = clients["fix44"]
    legs = [{600: SERIES, 623: "1", 624: BUY}, {600: "XYZ351221C00055000", 623: "1", 624: SELL}]
    broker.send("AB", limit("S", "B", 2, "0.40", series="[N/A]") | {555: legs})
    venue.perform("take_spread", order_id=broker.read()[0][37])
    broker.send("D", limit("GTD", BUY, 1, "1.00", "6") | {432: "20991231", 528: "P", 529: "5", 1: "A" * 40})
    broker.send("D", limit("CLOSE", "G", 1, "1.00", "7"))  # FIX 4.2 has neither this side nor this time in force
    broker.send("q", {11: "M", 530: "7"})
    broker.read()
    for name in ("copy_fix42", "copy_nom"):
        spread = [{150: 0, 442: 3}, {150: 2, 442: 3}, {150: 2, 442: 2}, {150: 2, 442: 2}]
        clients[name].expect(*spread, {150: 0, 59: 6}, {150: 8, 11: "CLOSE"}, {150: 4, 11: "GTD"})


def test_a_resend_after_a_restart_is_in_each_sessions_dialect(clients, venue):
    away = [clients[dialect] for dialect in NEEDS]
    acks = [client.rest("A") for client in away]
    for client in away:
        client.log_out()
    for client, ack in zip(away, acks, strict=True):
        client.wait_for_logout()
        venue.perform("fill", order_id=ack[37], quantity=4)
    others = [client for client in clients.values() if client not in away]
    venue.restart(kill=True)
    for client in others:
        client.wait_for_logout()
    for client in away:
        client.log_on(wait=False)
    for client in clients.values():
        client.wait_for_logon()
    for client in away:
        client.expect({8: "FIX.4.2", 43: "Y", 20: 0, 150: 1, 32: 4, 6: "1.00" if client.dialect == "fix42" else 0})
