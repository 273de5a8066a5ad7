"""The framer, the parser and the decoder. An input is a byte of options, then messages with | for SOH, one a line."""

from functools import partial

from fixgw.wire.decoding import decode, headline, skim
from fixgw.wire.encoding import mask_secrets
from fixgw.wire.framing import split_frames
from fixgw.wire.message import Message
from fixgw.wire.parser import Parser, Shape, Validation, has_shape
from fixgw.wire.reading import Reader
from fixgw.wire.standard import FIX42, FIX44
from tests.support.requests import ADMIN, APPLICATION
from tests.wire.samples import HEADER, cut, framed, wire

EXTRA_TAGS = frozenset({18, 54, 76, 201, 355, 447, 448, 5000})


def seeds():
    for number, request in enumerate([*APPLICATION, *ADMIN]):
        text = request.replace("34=1|", "").replace("|", f"|{HEADER}", 1) + "|"
        yield bytes([number]) + f"{text}\n{text}".encode()
        yield bytes([number]) + (framed(text) * 2).replace(b"\x01", b"|")


def check(data):
    options, text = sum(data[:1]), data[1:].decode("latin-1")
    _check_framing(wire(text), 1 + options % 40)
    dictionary, extra_tags = FIX42 if options & 64 else FIX44, EXTRA_TAGS if options & 4 else frozenset()
    new_parser = partial(Parser, dictionary, list(Validation)[options % 3], extra_tags, bool(options & 8))
    _check_parsing([framed(line) for line in text.split("\n")[:4]], dictionary, new_parser)
    for raw in (data, wire(text)):
        assert skim(raw, dictionary) == headline(decode(raw, dictionary))


def _check_framing(stream, read_size):
    whole, split = (cut(stream, size, max_size=512) for size in (len(stream) + 1, read_size))
    frames = [item for item in whole if isinstance(item, bytes)]
    assert frames == [item for item in split if isinstance(item, bytes)]
    for frame in frames:
        assert frame.endswith(b"\x0110=%03d\x01" % (sum(frame[:-7]) % 256))
        Parser(FIX44).parse(frame)
    stored = [mask_secrets(frame.decode("latin-1")).encode("latin-1") for frame in frames]
    assert split_frames(b"".join(stored)) == stored


def _check_parsing(frames, dictionary, new_parser):
    """The first message's shape must match that message, and read no other unlike a parser that has no shape."""
    careful = [new_parser().parse(frame) for frame in frames]
    parser = new_parser()
    reader = Reader(dictionary, frames[0], parser._tolerance)
    if isinstance(first := reader.read(), Message) and has_shape(dictionary, first, reader.placed):
        shape = Shape(dictionary, first, reader.placed)
        assert shape.pattern.fullmatch(frames[0].decode("latin-1"))
        parser._shapes[frames[0].count(b"=")] = [shape]
        assert [parser.parse(frame) for frame in frames] == careful
