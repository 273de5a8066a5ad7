"""Field values that are safe to send, and messages that are safe to keep."""

import re
from collections.abc import Iterable, Mapping

SOH = "\x01"
TRAILER_BYTES = len("10=000|")
PASSWORD_TAGS = frozenset({554, 925})
CREDENTIAL_TYPES = frozenset({"A", "BE"})  # Logon and UserRequest, in which RawData(96) is a secret too
SECRET_MARKS = ("554=", "925=", "96=")  # text that has none of these holds no secret

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# A password may hold a SOH by mistake, so whatever follows it and is no field counts as part of it.
_PASSWORD = re.compile(r"(\x010*+(?:554|925)=)([^\x01]*+(?:\x01(?![0-9]++=)[^\x01]++)*+)")
_RAW_DATA = re.compile(r"(?:\x010*+95=([0-9]{1,18}))?\x010*+96=")
_HAS_CREDENTIALS = re.compile(r"35=(?:A|BE)(?![A-Z])")
_RUN_IN = re.compile(r"(\x01(?!0*+(?:554|925|96)=)[0-9]*+[^\x01]*?(?:554|925|96)=)([^\x01]*)")


def clean(text: str) -> str:
    """Make any text a field value: never empty, latin-1, and with a space for each control character."""
    if text.isascii() and text.isprintable():
        return text or "?"
    return _CONTROL.sub(" ", text).encode("latin-1", "replace").decode("latin-1")


def mask_secrets(raw: str) -> str:
    """Star out Password(554), NewPassword(925), and RawData(96) in CREDENTIAL_TYPES. BodyLength(9) still holds."""
    if _HAS_CREDENTIALS.search(raw):
        raw = mask_run_in_secrets(_mask_raw_data(raw))
    if "554=" in raw or "925=" in raw:
        raw = _PASSWORD.sub(_starred, raw)
    return raw


def masked_frame(text: str) -> bytes | None:
    """A decoded frame with its secrets starred out, or None if it has none."""
    masked = mask_secrets(text)
    return None if masked == text else masked.encode("latin-1")


def has_credentials(msg_type: str) -> bool:
    """Whether it is one of CREDENTIAL_TYPES, even with the next field run into it."""
    return _HAS_CREDENTIALS.match(f"35={msg_type}") is not None


def mask_run_in_secrets(raw: str) -> str:
    """Star out a secret that is inside another field for want of a SOH before it, as in `108=30|554=word`."""
    return _RUN_IN.sub(_starred, raw)


def _starred(match: re.Match[str]) -> str:
    return match[1] + "*" * len(match[2])


def _mask_raw_data(raw: str) -> str:
    trailer = raw.rfind("\x0110=", -TRAILER_BYTES - 1)
    limit = trailer if trailer >= 0 else len(raw)
    parts, done = [], 0
    while match := _RAW_DATA.search(raw, done, limit):
        start = match.end()
        end = raw.find(SOH, min(start + int(match[1] or 0), limit))
        end = limit if end < 0 else end
        parts += [raw[done:start], "*" * (end - start)]
        done = end
    return "".join(parts) + raw[done:]


def copied(fields: Mapping[int, str], tags: Iterable[int]) -> str:
    """Those of these tags that a received message has, for the body of its answer."""
    return "".join(f"{tag}={fields[tag]}\x01" for tag in tags if tag in fields)


def encoded(*pairs: tuple[int, object]) -> str:
    """Tags and values as part of a message's body. A value of None leaves its field out."""
    return "".join(f"{tag}={value}\x01" for tag, value in pairs if value is not None)
