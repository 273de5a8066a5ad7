"""A frame from `Session.send`, spoiled or repeated on purpose."""

from fixgw.session.resend import poss_dup, take_apart
from fixgw.session.session import Session
from fixgw.wire.decoding import split_fields
from fixgw.wire.encoding import SOH, TRAILER_BYTES, encoded
from fixgw.wire.framing import TRAILERS, begin_string_of, frame
from fixgw.wire.tags import Tag

_MSG_TYPE = b"\x01%d=" % Tag.MSG_TYPE
_POSS_DUP = b"\x01%d=Y\x01" % Tag.POSS_DUP_FLAG
_REPEAT_FLAGS = (encoded((Tag.POSS_DUP_FLAG, "Y")), encoded((Tag.POSS_RESEND, "Y")))
_ONE_MORE_FILLED = {Tag.LAST_QTY: 1, Tag.CUM_QTY: 1, Tag.LEAVES_QTY: -1}
# A length that is too great would make a reader swallow the next message too, or wait for it.
_BYTES_SHORT = 5


def msg_type_of(raw: bytes) -> str:
    """The MsgType(35) of a frame, whether sent or received."""
    return raw.partition(_MSG_TYPE)[2].partition(b"\x01")[0].decode("latin-1")


def is_poss_dup(raw: bytes) -> bool:
    """For a received frame, which is not parsed yet."""
    return _POSS_DUP in raw


def is_repeat(raw: bytes) -> bool:
    """Whether it has PossDupFlag(43) or PossResend(97). It goes by their place, as a data field may hold anything."""
    return take_apart(raw).rest.startswith(_REPEAT_FLAGS)


def with_field(raw: bytes, tag: int, value: str) -> bytes:
    _, _, text = raw[:-TRAILER_BYTES].decode("latin-1").split(SOH, 2)
    return frame(begin_string_of(raw), text + encoded((tag, value)))


def with_value(session: Session, raw: bytes, tag: int, value: str) -> bytes:
    """A field that the message lacks is added at the end of its header, or of its body."""
    fields, header = _fields(session, raw), session.dictionary.header_tags
    tags = [each for each, _ in fields]
    if tag in tags:
        fields[tags.index(tag)] = tag, value
    else:
        fields.insert(sum(each in header for each in tags) if tag in header else len(tags), (tag, value))
    return frame(begin_string_of(raw), encoded(*fields))


def misstated(session: Session, raw: bytes) -> bytes:
    """A report that tells of one more contract filled than there was."""
    fields = (
        (tag, max(0, int(value) + _ONE_MORE_FILLED[tag]) if tag in _ONE_MORE_FILLED and value.isdecimal() else value)
        for tag, value in _fields(session, raw)
    )
    return frame(begin_string_of(raw), encoded(*fields))


def _fields(session: Session, raw: bytes) -> list[tuple[int, str]]:
    """Those that BodyLength(9) counts."""
    return split_fields(raw.decode("latin-1"), session.dictionary)[2:-1]


def with_wrong_length(raw: bytes) -> bytes:
    """Its CheckSum(10) is right, so that only BodyLength(9) shows the fault."""
    begin, _, body = raw[:-TRAILER_BYTES].split(b"\x01", 2)
    data = b"%b\x01%d=%d\x01%b" % (begin, Tag.BODY_LENGTH, len(body) - _BYTES_SHORT, body)
    return data + TRAILERS[sum(data) % 256]


def with_wrong_checksum(raw: bytes) -> bytes:
    return raw[:-TRAILER_BYTES] + TRAILERS[(int(raw[-4:-1]) + 1) % 256]


def in_pieces(raw: bytes) -> list[bytes]:
    """Cut where a reader is most often wrong: inside BodyLength(9), in the middle, and inside CheckSum(10)."""
    head = raw.index(b"=", raw.index(b"\x01")) + 2  # after the first digit of BodyLength(9)
    middle = len(raw) // 2
    return [raw[:head], raw[head:middle], raw[middle:-3], raw[-3:]]


def duplicate(session: Session, raw: bytes, now: int) -> bytes:
    """Journal and return a copy under the same MsgSeqNum(34), with PossDupFlag(43)=Y."""
    session.record(copy := poss_dup(session, take_apart(raw), session.timestamp(now)), "r")
    return copy


def send_as_poss_resend(session: Session, raw: bytes, now: int) -> None:
    kind, _, _, rest = take_apart(raw)
    session.send(kind.partition("=")[2], rest, now, encoded((Tag.POSS_RESEND, "Y")))
