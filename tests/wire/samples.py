"""Frames built by the specification's arithmetic, with | for SOH, and ways to read them."""

from hypothesis import settings

from fixgw.wire.framing import Framer
from fixgw.wire.parser import Parser, Validation
from fixgw.wire.standard import FIX44

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

TIME = "20351221-14:30:00.123"
HEADER = f"49=BROKER1|56=PHLX|34=2|52={TIME}|"
HEARTBEAT = f"35=0|{HEADER}"
LOGON = f"35=A|{HEADER}98=0|108=30|"
ORDER = f"35=D|{HEADER}11=A|55=XYZ|54=1|60={TIME}|38=10|40=2|44=1.05|"
SPREAD = f"35=AB|{HEADER}11=A|54=1|55=XYZ|60={TIME}|38=10|40=1|"
CROSS = f"35=s|{HEADER}548=X|549=1|550=0|55=XYZ|60={TIME}|40=2|"


def wire(text):
    return text.replace("|", "\x01").encode("latin-1")


def framed(text, length=None, checksum=None, begin="FIX.4.4"):
    data = wire(f"8={begin}|9={len(text) if length is None else length}|{text}")
    return data + wire(f"10={checksum or f'{sum(data) % 256:03d}'}|")


def cut(stream, read_size, max_size=4096):
    framer = Framer(max_size)
    return [item for at in range(0, len(stream), read_size) for item in framer.feed(stream[at : at + read_size])]


def parse_all(items, parser):
    return [parser.parse(item) if isinstance(item, bytes) else item for item in items]


def trained(frame, level=Validation.STRICT, extra_tags=(), dictionary=FIX44, allow_empty_values=False):
    """A parser that has met this frame often enough to learn its shape."""
    parser = Parser(dictionary, level, frozenset(extra_tags), allow_empty_values)
    for _ in range(5):
        parser.parse(frame)
    return parser


def read(text, level=Validation.STRICT, extra_tags=(), dictionary=FIX44, allow_empty_values=False):
    """Read one message whole, and again a byte at a time by a trained parser. Both must agree."""
    frame = framed(text, begin=dictionary.begin_string)
    [whole] = parse_all(cut(frame, len(frame)), Parser(dictionary, level, frozenset(extra_tags), allow_empty_values))
    assert parse_all(cut(frame, 1), trained(frame, level, extra_tags, dictionary, allow_empty_values)) == [whole]
    return whole
