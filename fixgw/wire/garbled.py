"""Says what is wrong with bytes that do not open a FIX message, and quotes input without its secrets."""

import re

from fixgw.wire.message import Garbled

SAMPLE_BYTES = 200

_TLS = b"\x16\x03"
_HTTP = (b"GET ", b"POST ", b"PUT ", b"HEAD ", b"DELETE ", b"OPTIONS ", b"PATCH ", b"CONNECT ", b"PRI ")
_SEPARATORS = (b"|", b"^A", b"^", b"\\x01", b"\\001", b"\\u0001", b"<SOH>", b";", b",")
_OPENING = re.compile(rb"8=(?:[\w.]{1,16}(?:\x01(?:9(?:=\d{0,18})?)?)?)?")
# Garbled input has no separator to trust, so a sample ends where a secret could begin. The zero bytes
# allow for text that was sent as UTF-16.
_SECRET = re.compile(rb"(?:5\x00*5\x00*4|9\x00*2\x00*5|9\x00*6)\x00*=")


def garbled(text: str, data: bytes | bytearray, fatal: bool = False) -> Garbled:
    """Garbled input, with the first bytes of `data` as its sample."""
    sample = bytes(data[:SAMPLE_BYTES])
    if secret := _SECRET.search(sample):
        sample = sample[: secret.end()] + b"***"
    return Garbled(text, sample, fatal)


def bad_opening(data: bytes, begin_string: str) -> Garbled | None:
    """Why `data` does not open with BeginString(8) and BodyLength(9). None while too little has come to tell."""
    if opening := _OPENING.match(data):
        return _bad_first_fields(data, opening[0], begin_string)
    if data.startswith(_TLS):
        return garbled("this is a TLS handshake, and the FIX port speaks plain TCP; turn TLS off", data[:5])
    if data.startswith(_HTTP):
        method = data.partition(b" ")[0]
        return garbled("this is an HTTP request, and this port speaks FIX; send HTTP to the control port", method)
    if any(known.startswith(data) for known in (b"8=", _TLS, *_HTTP)):
        return None
    return garbled(f"a message must start with BeginString(8), as in 8={begin_string}", data)


def _bad_first_fields(data: bytes, good: bytes, begin_string: str) -> Garbled | None:
    rest = data[len(good) :]
    for separator in _SEPARATORS:
        if rest.startswith(separator):
            text = f"these fields are separated by {separator.decode()} and not by SOH; end each with the byte 0x01"
            return garbled(text, data)
        if separator.startswith(rest):
            return None
    if b"\x019=" in good:
        return garbled("BodyLength(9) must be a whole number followed by SOH, the byte 0x01", data)
    if b"\x01" in good:
        return garbled("BodyLength(9) must be the second field, right after BeginString(8)", data)
    return garbled(f"BeginString(8) must be {begin_string} followed by SOH, the byte 0x01", data)
