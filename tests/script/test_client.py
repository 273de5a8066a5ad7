import pytest

from fixgw.script.client import Client, ClientError
from fixgw.script.composing import to_fields
from fixgw.script.messages import build, take_frame
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import load_settings
from fixgw.wire.standard import FIX44
from tests.script.acceptor import acceptor, frame

LOGON = "35=A|98=0|108=30|"
NEWS = "35=B|148=hello|"
ORDER = {"MsgType": "NewOrderSingle", "ClOrdID": "A", "Side": "buy", "OrdType": "limit", "Price": 0.5, "OrderQty": 3}


@pytest.fixture
def venue():
    with EmbeddedVenue(load_settings("phlx-2018")) as venue:
        yield venue


@pytest.fixture
def client(venue):
    with Client(venue.host, venue.port, series="XYZ351221C00050000", timeout=30) as client:
        client.log_on()
        yield client


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (frame(2, NEWS, checksum=1), r"CheckSum\(10\) \d+, but its bytes sum to"),
        (frame(2, NEWS, length=-1), r"BodyLength\(9\) 58, but its body has 59 bytes"),
        (frame(2, NEWS, length=1), r"BodyLength\(9\) 60, but its body has 59 bytes"),
        (frame(3, NEWS), r"MsgSeqNum\(34\) 3, but 2 is next"),
        (frame(1, NEWS), r"MsgSeqNum\(34\) 1, but 2 is next"),
        (frame(3, "35=B|43=Y|"), r"MsgSeqNum\(34\) 3, but 2 is next"),
        (frame("x", NEWS), r"no valid MsgSeqNum\(34\)"),
        (frame(2, "35=B|x=1|"), "cannot be parsed"),
        (b"HTTP/1.1 400 Bad Request\r\n", "does not start with 8=FIX.4.4"),
    ],
)
def test_what_is_not_good_fix_is_an_error(data, complaint):
    with (
        acceptor(lambda _: frame(1, LOGON) + data) as (port, _),
        Client("127.0.0.1", port, manual=True) as client,
        pytest.raises(ClientError, match=complaint),
    ):
        _log_on_and_read_to_the_end(client)


def _log_on_and_read_to_the_end(client):
    client.log_on()
    client.hang_up()


def test_duplicates_gap_fills_and_resets_are_in_sequence():
    rest = frame(1, "35=B|43=Y|") + frame(2, "35=4|43=Y|123=Y|36=5|") + frame(1, "35=4|36=9|") + frame(9, NEWS)
    with acceptor(lambda _: frame(1, LOGON) + rest) as (port, _), Client("127.0.0.1", port, manual=True) as client:
        _log_on_and_read_to_the_end(client)
    assert [message[34] for message in client.inbox] == ["1", "2", "1", "9"]
    assert client.sequence.next_in == 10


def test_a_frame_may_come_a_byte_at_a_time():
    data, buffer, frames = frame(1, NEWS), bytearray(), []
    for byte in data:
        buffer.append(byte)
        frames.append(take_frame(FIX44, buffer))
    assert frames == [None] * (len(data) - 1) + [data]


def test_framing_fields_are_sent_as_given():
    assert build(FIX44, [(35, "0")]).raw == b"8=FIX.4.4\x019=5\x0135=0\x0110=163\x01"
    assert build(FIX44, [(35, "0"), (9, "99"), (10, "x"), (8, None)]).raw == b"9=99\x0135=0\x0110=x\x01"


def test_a_mapping_puts_the_header_first_and_a_group_in_the_standard_order():
    fields = {"MsgType": "D", "NoPartyIDs": [{"PartyRole": 3, "PartyID": "P"}], "PossDupFlag": True, "Price": 1e-05}
    assert to_fields(FIX44, fields) == [(35, "D"), (43, "Y"), (453, "1"), (448, "P"), (452, "3"), (44, "0.00001")]


def test_a_fill_while_away_is_recovered_at_logon(venue, client):
    client.send(ORDER)
    order_id = client.receive()["OrderID"]
    client.hang_up()
    venue.perform("fill", {"order_id": order_id})
    client.log_on()
    assert [(each["ExecType"], each["PossDupFlag"], each["LastQty"]) for each in client.drain()] == [("F", "Y", "3")]


def test_it_fills_a_gap_of_its_own_and_sends_the_order_again(client):
    client.send({**ORDER, "MsgSeqNum": 9})
    assert [(each["ClOrdID"], each["ExecType"]) for each in client.drain()] == [("A", "0")]


def test_a_refused_logon_gives_the_venues_reason(venue):
    with (
        Client(venue.host, venue.port) as client,
        pytest.raises(ClientError, match=r"refused the Logon.*EncryptMethod"),
    ):
        client.log_on({"EncryptMethod": 1})
