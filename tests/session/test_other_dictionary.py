"""A session speaks whatever its dictionary says. This one is made up."""

import ast
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fixgw
from fixgw.session import tampering
from fixgw.session.connection import Connection
from fixgw.session.notices import Cause, Kind
from fixgw.session.options import SessionOptions
from fixgw.session.session import Session
from fixgw.wire.decoding import decode, summary
from fixgw.wire.dictionary import Dictionary, Field, MessageType
from fixgw.wire.quickfix_xml import data_dictionary
from fixgw.wire.standard import FIX44
from tests.session.harness import ORDER, START, Venue

VERSION = "TOY.1.0"
TOY = Dictionary(
    VERSION,
    [
        *(FIX44.fields[tag] for tag in (7, 8, 9, 10, 16, 34, 43, 49, 52, 56, 98, 108, 122)),
        Field(35, "MsgType", "STRING", {}),
        Field(7001, "Flavour", "CHAR", {"V": "VANILLA", "M": "MINT"}),
        Field(7002, "RecipeLen", "LENGTH", {}),
        Field(7003, "Recipe", "DATA", {}),
        Field(7004, "Topping", "STRING", {}),
    ],
    [
        MessageType("A", "Logon", True, ["EncryptMethod!", "HeartBtInt!", "Flavour"]),
        MessageType("2", "ResendRequest", True, ["BeginSeqNo!", "EndSeqNo!"]),
        MessageType("U0", "Ping", True, []),
        MessageType("U1", "Scoop", False, ["Flavour!", "RecipeLen", "Recipe", "Topping"]),
    ],
    {
        "Header": "BeginString! BodyLength! MsgType! SenderCompID! TargetCompID! MsgSeqNum! SendingTime!".split(),  # noqa: SIM905
        "Trailer": ["CheckSum!"],
    },
)


def connect(spoken=TOY, offered=(FIX44, TOY)):
    venue = Venue()
    venue.session = Session("OMS", "OMS", "PHLX", SessionOptions(), venue.journal, dictionary=spoken, dialect="mine")
    client = venue.connect()
    client.connection = Connection(venue.find_session, venue.now, venue.limits, dictionaries=offered)
    return client


def send(client, msg_type, seq, body=""):
    client.send(msg_type, seq, body, begin_string=VERSION)


@pytest.fixture
def client():
    client = connect()
    send(client, "A", 1, "98=0|108=30|7001=V")
    assert client.read(8, 35) == [f"{VERSION} A"]
    client.notices.clear()
    return client


def test_its_own_messages_and_fields_are_delivered_and_its_admin_messages_are_not(client):
    send(client, "U0", 2)
    data = b"".join(client.message("U1", seq, "7001=M", begin_string=VERSION) for seq in range(3, 13))
    data += client.message("U1", 13, "7001=V|7002=3|7003=a|b", begin_string=VERSION)
    *repeated, last = client.connection.receive(data, START)
    assert [message.fields[7001] for message in repeated] == ["M"] * 10
    assert (last.fields[7003], client.delivered, client.read()) == ("a\x01b", [], [])


@pytest.mark.parametrize(
    ("msg_type", "body", "reason", "text"),
    [
        ("U1", "7001=X", "5", "Flavour(7001) is 'X'; send one of V (VANILLA), M (MINT)"),
        ("U1", "", "1", "Flavour(7001) is missing; add it to Scoop(U1)"),
        ("U1", f"7001=V|7004={'x' * 513}", "5", "Topping(7004) has 513 bytes"),
        ("D", ORDER, "11", "send a type of TOY 1.0, such as A for Logon"),
    ],
)
def test_rejects_use_its_names(client, msg_type, body, reason, text):
    send(client, msg_type, 2, body)
    [reject] = client.messages()
    assert (reject[8], reject[35], reject[373]) == (VERSION, "3", reason)
    assert text in reject[58]


def test_resends_gap_fills_and_spoiled_frames_have_its_begin_string(client):
    client.venue.session.send("U1", "7001=V\x01", START)
    assert tampering.with_field(client.connection.outbox[0], 7004, "x").startswith(b"8=TOY.1.0\x01")
    send(client, "2", 2, "7=1|16=0")
    assert client.drain(8, 35, 43) == [f"{VERSION} U1 -", f"{VERSION} 4 Y", f"{VERSION} U1 Y"]


def test_reading_goes_on_at_its_begin_string_after_garbled_input(client):
    client.feed(b"junk" + client.message("U1", 2, "7001=V", begin_string=VERSION))
    assert (client.kinds, client.delivered) == ([Kind.GARBLED], [2])
    assert client.notices[0].text.endswith("as in 8=TOY.1.0")


def test_its_data_field_may_hold_what_looks_like_the_end_of_a_message(client):
    data = client.message("U1", 2, "7001=V|7002=9|7003=a|10=000|", begin_string=VERSION)
    for at in range(len(data)):
        client.feed(data[at : at + 1])
    assert (client.notices, client.delivered) == ([], [2])


def test_another_begin_string_ends_the_session_though_the_venue_offers_it(client):
    client.send("U1", 2, "7001=V", begin_string="FIX.4.4")
    text = f"BeginString(8) is 'FIX.4.4'; this session speaks {VERSION}, as its dialect is mine"
    assert client.read(8, 58) == [f"{VERSION} {text}"]


@pytest.mark.parametrize(
    ("spoken", "sent", "answered", "wanted"),
    [
        (TOY, "FIX.4.4", "FIX.4.4", f"session speaks {VERSION}, as its dialect is mine"),
        (FIX44, VERSION, VERSION, "session speaks FIX.4.4, as its dialect is mine"),
        (TOY, "FIX.4.0", "FIX.4.4", f"venue speaks FIX.4.4 or {VERSION}"),
    ],
)
def test_a_logon_must_have_the_begin_string_of_its_session(spoken, sent, answered, wanted):
    client = connect(spoken)
    client.send("A", 1, "98=0|108=30", begin_string=sent)
    assert client.read(8, 35, 58) == [f"{answered} 5 BeginString(8) is '{sent}'; this {wanted}"]
    assert client.ending is Cause.WRONG_BEGIN_STRING


@pytest.mark.parametrize("data", ["plain", "a|b=c", "a|10=000|49=X", "|"])
def test_a_logon_with_a_vendors_fields_is_found_by_the_standard_dictionary(data):
    logon = MessageType("A", "Logon", True, ["EncryptMethod!", "HeartBtInt!", "RecipeLen", "Recipe", "@Cones"])
    fields = [*FIX44.fields.values(), *(TOY.fields[tag] for tag in (7001, 7002, 7003))]
    fields.append(Field(7005, "NoCones", "NUMINGROUP", {}))
    cones = {"Cones": ["NoCones", "[", "Flavour", "Username", "]"]}
    client = connect(Dictionary("FIX.4.4", fields, [logon], {**FIX44.components, **cones}), [FIX44])
    client.send("A", 1, f"98=0|108=30|7002={len(data)}|7003={data}|7005=2|7001=V|553=a|7001=M|553=b")
    assert client.read(35) == ["A"]


def test_its_data_field_is_resent_byte_for_byte_and_is_never_taken_for_a_header(client):
    body = "7001=V|7002=19|7003=\xe9|43=Y|97=Y|10=000||".replace("|", "\x01")
    client.venue.session.send("U1", body, START)
    send(client, "2", 2, "7=2|16=2")
    first, again = client.connection.outbox
    assert again[:-7].endswith(b"\x01122=20270115-08:00:00.000\x01" + body.encode("latin-1"))
    assert int(again[-4:-1]) == sum(again[:-7]) % 256
    assert (tampering.is_repeat(first), tampering.is_repeat(again)) == (False, True)


def test_it_is_decoded_and_exported_in_its_own_names():
    raw = "35=U1|7001=M|7002=3|7003=a|b|54=1|".replace("|", "\x01")
    assert [field[1:4] for field in decode(raw, TOY)] == [
        ("MsgType", "U1", "Scoop"),
        ("Flavour", "M", "mint"),
        ("RecipeLen", "3", ""),
        ("Recipe", "a\x01b", ""),
        ("", "1", ""),
    ]
    assert summary("35=U1\x0154=1\x01", TOY) == "Scoop 54=1"
    root = ElementTree.fromstring(data_dictionary(TOY))
    assert (root.get("type"), root.find("fields/field[@number='7001']").get("name")) == ("TOY", "Flavour")


def test_the_session_and_wire_layers_use_fix_44_only_as_a_default():
    root = Path(fixgw.__file__).parent
    for path in {*root.glob("session/*.py"), *root.glob("wire/*.py")} - {root / "wire" / "standard.py"}:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        defaults = {part for node in nodes if isinstance(node, ast.arguments) for part in ast.walk(node)}
        for node in set(nodes) - defaults:
            assert not (isinstance(node, ast.Name) and node.id == "FIX44"), (path, node.lineno)
            assert not (isinstance(node, ast.Constant) and "FIX.4" in str(node.value)), (path, node.lineno)
            if isinstance(node, ast.ImportFrom) and node.module == "fixgw.wire.standard":
                assert not {"FIX42", "label"} & {alias.name for alias in node.names}, path
