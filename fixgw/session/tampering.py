"""A frame from `Session.send`, spoiled or repeated on purpose."""

from fixgw.session.resend import take_apart
from fixgw.session.session import Session
from fixgw.wire.encoding import SOH, TRAILERS, frame
from fixgw.wire.timestamps import format_timestamp

_TRAILER = len(TRAILERS[0])


def msg_type_of(raw: bytes) -> str:
    """Of any frame, in or out."""
    return raw.partition(b"\x0135=")[2].partition(b"\x01")[0].decode("latin-1")


def is_poss_dup(raw: bytes) -> bool:
    return b"\x0143=Y\x01" in raw


def with_field(raw: bytes, tag: int, value: str) -> bytes:
    _, _, text = raw[:-_TRAILER].decode("latin-1").split(SOH, 2)
    return frame(f"{text}{tag}={value}\x01")


def with_wrong_checksum(raw: bytes) -> bytes:
    return raw[:-_TRAILER] + TRAILERS[(int(raw[-4:-1]) + 1) % 256]


def in_pieces(raw: bytes) -> list[bytes]:
    """Cut where a reader is most often wrong: inside BodyLength(9), in the middle, and inside CheckSum(10)."""
    head, middle = len("8=FIX.4.4|9=1"), len(raw) // 2
    return [raw[:head], raw[head:middle], raw[middle:-3], raw[-3:]]


def duplicate(session: Session, raw: bytes, now: int) -> bytes:
    """Journal and return a copy under the same MsgSeqNum(34), with PossDupFlag(43)=Y."""
    kind, seq, first_sent, rest = take_apart(raw)
    stamp = format_timestamp(now)
    header = f"{kind}\x01{session.comp_ids}34={seq}\x0152={stamp}\x0143=Y\x01122={min(first_sent, stamp)}\x01"
    session.record(copy := frame(header + rest), "r")
    return copy


def send_as_poss_resend(session: Session, raw: bytes, now: int) -> None:
    kind, _, _, rest = take_apart(raw)
    session.send(kind.removeprefix("35="), rest, now, "97=Y\x01")


def is_poss_resend(raw: bytes) -> bool:
    return b"\x0197=Y\x01" in raw
