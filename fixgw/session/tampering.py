"""A frame from `Session.send`, spoiled or repeated on purpose."""

from fixgw.session.resend import poss_dup, take_apart
from fixgw.session.session import Session
from fixgw.wire.encoding import SOH, TRAILER_BYTES
from fixgw.wire.framing import TRAILERS, frame
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import format_timestamp


def msg_type_of(raw: bytes) -> str:
    """Of any frame, in or out."""
    return raw.partition(b"\x0135=")[2].partition(b"\x01")[0].decode("latin-1")


def is_poss_dup(raw: bytes) -> bool:
    return b"\x0143=Y\x01" in raw


def with_field(raw: bytes, tag: int, value: str) -> bytes:
    _, _, text = raw[:-TRAILER_BYTES].decode("latin-1").split(SOH, 2)
    return frame(FIX44.begin_string, f"{text}{tag}={value}\x01")


def with_wrong_checksum(raw: bytes) -> bytes:
    return raw[:-TRAILER_BYTES] + TRAILERS[(int(raw[-4:-1]) + 1) % 256]


def in_pieces(raw: bytes) -> list[bytes]:
    """Cut where a reader is most often wrong: inside BodyLength(9), in the middle, and inside CheckSum(10)."""
    head, middle = len("8=FIX.4.4|9=1"), len(raw) // 2
    return [raw[:head], raw[head:middle], raw[middle:-3], raw[-3:]]


def duplicate(session: Session, raw: bytes, now: int) -> bytes:
    """Journal and return a copy under the same MsgSeqNum(34), with PossDupFlag(43)=Y."""
    session.record(copy := poss_dup(session, take_apart(raw), format_timestamp(now)), "r")
    return copy


def send_as_poss_resend(session: Session, raw: bytes, now: int) -> None:
    kind, _, _, rest = take_apart(raw)
    session.send(kind.removeprefix("35="), rest, now, "97=Y\x01")


def is_poss_resend(raw: bytes) -> bool:
    return b"\x0197=Y\x01" in raw
