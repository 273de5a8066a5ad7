"""One message of a log, and how its text becomes fields."""

import re
from dataclasses import dataclass, field

from fixgw.script.messages import SOH, UPKEEP_TYPES
from fixgw.wire.encoding import PASSWORD_TAGS, has_credentials, mask_run_in_secrets
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import parse_timestamp
from fixgw.wire.values import value_problem

Fields = list[tuple[int, str]]

_MOST_IN_TEXT = 32
_FIELD = re.compile(r" *([0-9]{1,9})=(.*)", re.DOTALL)
_MASKED = re.compile(r"[*#]{3,}|[xX]{4,}|[<\[](?:masked|redacted|hidden)[>\]]", re.IGNORECASE)


@dataclass(slots=True)
class LoggedMessage:
    """Its secrets are masked from the start, so none can be shown, saved or sent on."""

    line: int
    fields: Fields
    truncated: bool = False
    values: dict[int, str] = field(init=False)  # The first value of each tag.

    def __post_init__(self) -> None:
        self.values = dict(reversed(self.fields))
        credentials = has_credentials(self.get(35))
        if credentials or not self.values.keys().isdisjoint(PASSWORD_TAGS):
            self.fields = [(tag, _without_secrets(tag, value, credentials)) for tag, value in self.fields]
            self.values = dict(reversed(self.fields))

    def get(self, tag: int) -> str:
        return self.values.get(tag, "")

    @property
    def is_admin(self) -> bool:
        return self.get(35) in UPKEEP_TYPES

    @property
    def is_before_fix43(self) -> bool:
        return self.get(8).upper() in ("FIX.4.0", "FIX.4.1", "FIX.4.2")

    @property
    def time(self) -> int | None:
        return parse_timestamp(self.get(52))

    @property
    def raw(self) -> str:
        return "".join([f"{tag}={value}{SOH}" for tag, value in self.fields])


def _without_secrets(tag: int, value: str, credentials: bool) -> str:
    if tag in PASSWORD_TAGS or (credentials and tag == 96):
        return "*" * len(value)
    return mask_run_in_secrets(f"{SOH}{tag}={value}").partition("=")[2] if credentials else value


def is_masked(value: str) -> bool:
    return _MASKED.fullmatch(value) is not None


def readable(text: str) -> str:
    """Bytes, held one to a character, as UTF-8 or else as Windows-1252."""
    if text.isascii():
        return text
    data = text.encode("latin-1")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def checksum_excess(text: str, separator: str) -> int | None:
    """How far CheckSum(10) is above the sum of the bytes, if each separator stands for SOH."""
    summed, _, stated = text.rpartition("10=")
    if not (stated.isascii() and stated.isdigit() and len(stated) <= 3):
        return None
    return (int(stated) - sum(summed.replace(separator, SOH).encode("latin-1"))) % 256


def split_fields(text: str, separator: str) -> Fields:
    """The fields of a message's text. A separator that is part of a value stays in it."""
    pieces = text.split(separator)
    text_in_doubt = separator != SOH and text.count(f"{separator}58=") == 1
    if text.isascii() and not text_in_doubt:  # Nearly always, each piece is one field.
        plain = [(int(match[1]), match[2]) for match in map(_FIELD.fullmatch, pieces) if match]
        if len(plain) == len(pieces) and FIX44.length_tags.keys().isdisjoint(dict(plain)):
            return plain
    fields: Fields = []
    place = 0
    while place < len(pieces):
        match = _FIELD.fullmatch(pieces[place])
        assert match, "a message starts with a field, and each value takes the pieces that are not fields"
        tag, value = int(match[1]), match[2]
        place += 1
        end = place
        if tag in FIX44.length_tags and fields and fields[-1][0] == FIX44.length_tags[tag]:
            end = _end_of_data(pieces, place, len(value), fields[-1][1])
            value = SOH.join([value, *pieces[place:end]])
            place = end
        elif tag == 58 and text_in_doubt:
            end = _end_of_text(pieces, place, text, separator)
        while end < len(pieces) and not _FIELD.match(pieces[end]):
            end += 1
        if end > place:
            value = separator.join([value, *pieces[place:end]])
        fields.append((tag, readable(value)))
        place = end
    return fields


def _end_of_data(pieces: list[str], start: int, length: int, stated: str) -> int:
    """A data field may hold SOH. Its stated length counts only if it ends at a separator, since a mask changes it."""
    wanted = int(stated) if re.fullmatch("[0-9]{1,9}", stated) else 0
    end = start
    while length < wanted and end < len(pieces) - 1:
        length += 1 + len(pieces[end])
        end += 1
    return end if length == wanted else start


def _end_of_text(pieces: list[str], start: int, text: str, separator: str) -> int:
    """In `58=bad;44=0`, only CheckSum(10) can tell whether 44 is a field: each separator in the text adds to it."""
    if not (excess := checksum_excess(text, separator)):
        return start
    each = sum(separator.encode("latin-1")) - 1
    for end in range(start + 1, min(start + _MOST_IN_TEXT, len(pieces))):
        # A mask spoils the sum too, and could fit it by chance. So a piece must also be amiss as a field.
        if (end - start) * each % 256 == excess and _is_amiss(pieces[start:end], pieces[:start] + pieces[end:]):
            return end
    return start


def _is_amiss(doubted: list[str], others: list[str]) -> bool:
    """Whether the last piece that looks like a field repeats a tag, or has a value that its tag cannot have."""
    last = next(filter(None, map(_FIELD.fullmatch, reversed(doubted))), None)
    if last is None:
        return False
    if any(piece.startswith(f"{last[1]}=") for piece in others):
        return True
    return (
        int(last[1]) in FIX44.fields
        and not is_masked(last[2])
        and value_problem(FIX44, int(last[1]), last[2]) is not None
    )
