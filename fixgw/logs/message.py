"""One message of a log, and how its text becomes fields."""

import re
from dataclasses import dataclass, field

from fixgw.script.messages import HOUSEKEEPING_TYPES
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import PASSWORD_TAGS, SOH, has_credentials, mask_run_in_secrets
from fixgw.wire.tags import Tag
from fixgw.wire.timestamps import parse_timestamp
from fixgw.wire.values import value_problem

Fields = list[tuple[int, str]]

_MOST_SEPARATORS_IN_TEXT = 32
_FIELD = re.compile(r" *([0-9]{1,9})=(.*)", re.DOTALL)
_MASKED = re.compile(r"[*#]{3,}|[xX]{4,}|[<\[](?:masked|redacted|hidden)[>\]]", re.IGNORECASE)


@dataclass(slots=True)
class LoggedMessage:
    """One message of a log. Its secrets are masked when it is made, so none can be shown, saved or sent on."""

    line: int
    fields: Fields
    dictionary: Dictionary
    truncated: bool = False
    optional: tuple[int, ...] = ()  # The tags that an answer that it is compared with may lack.
    values: dict[int, str] = field(init=False)  # The first value of each tag.

    def __post_init__(self) -> None:
        self.values = dict(reversed(self.fields))
        credentials = has_credentials(self.get(Tag.MSG_TYPE))
        if credentials or not self.values.keys().isdisjoint(PASSWORD_TAGS):
            self.fields = [(tag, _without_secrets(tag, value, credentials)) for tag, value in self.fields]
            self.values = dict(reversed(self.fields))

    def get(self, tag: int) -> str:
        return self.values.get(tag, "")

    @property
    def is_admin(self) -> bool:
        return self.get(Tag.MSG_TYPE) in HOUSEKEEPING_TYPES

    @property
    def time(self) -> int | None:
        return parse_timestamp(self.get(Tag.SENDING_TIME))

    @property
    def raw(self) -> str:
        return "".join([f"{tag}={value}{SOH}" for tag, value in self.fields])


def _without_secrets(tag: int, value: str, credentials: bool) -> str:
    if tag in PASSWORD_TAGS or (credentials and tag == Tag.RAW_DATA):
        return "*" * len(value)
    return mask_run_in_secrets(f"{SOH}{tag}={value}").partition("=")[2] if credentials else value


def is_masked(value: str) -> bool:
    return _MASKED.fullmatch(value) is not None


def readable(text: str) -> str:
    """Decode text that has one character for each byte: as UTF-8 if it is valid, or else as Windows-1252."""
    if text.isascii():
        return text
    data = text.encode("latin-1")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def checksum_excess(text: str, separator: str) -> int | None:
    """How far CheckSum(10) is above the sum of the bytes, if each separator stands for SOH."""
    summed, _, stated = text.rpartition(f"{Tag.CHECK_SUM}=")
    if not (stated.isascii() and stated.isdigit() and len(stated) <= 3):
        return None
    return (int(stated) - sum(summed.replace(separator, SOH).encode("latin-1"))) % 256


def split_fields(dictionary: Dictionary, text: str, separator: str) -> Fields:
    """The fields of a message's text. A separator that is part of a value stays in it."""
    pieces = text.split(separator)
    text_may_hold_separator = separator != SOH and text.count(f"{separator}{Tag.TEXT}=") == 1
    if text.isascii() and not text_may_hold_separator:  # Nearly always, each piece is one field.
        plain = [(int(match[1]), match[2]) for match in map(_FIELD.fullmatch, pieces) if match]
        if len(plain) == len(pieces) and dictionary.length_tags.keys().isdisjoint(dict(plain)):
            return plain
    fields: Fields = []
    place = 0
    while place < len(pieces):
        match = _FIELD.fullmatch(pieces[place])
        assert match, "a message starts with a field, and each value takes the pieces that are not fields"
        tag, value = int(match[1]), match[2]
        place += 1
        end = place
        if tag in dictionary.length_tags and fields and fields[-1][0] == dictionary.length_tags[tag]:
            end = _end_of_data(pieces, place, len(value), fields[-1][1])
            value = SOH.join([value, *pieces[place:end]])
            place = end
        elif tag == Tag.TEXT and text_may_hold_separator:
            end = _end_of_text(dictionary, pieces, place, text, separator)
        while end < len(pieces) and not _FIELD.match(pieces[end]):
            end += 1
        if end > place:
            value = separator.join([value, *pieces[place:end]])
        fields.append((tag, readable(value)))
        place = end
    return fields


def _end_of_data(pieces: list[str], start: int, length: int, stated: str) -> int:
    """The index of the first piece after a data field, which may hold SOH.

    Masking may have changed the field's length, so the stated length is trusted only if it ends at a separator.
    """
    wanted = int(stated) if re.fullmatch("[0-9]{1,9}", stated) else 0
    end = start
    while length < wanted and end < len(pieces) - 1:
        length += 1 + len(pieces[end])
        end += 1
    return end if length == wanted else start


def _end_of_text(dictionary: Dictionary, pieces: list[str], start: int, text: str, separator: str) -> int:
    """The index of the first piece after Text(58), which may hold the log's separator.

    In `58=bad;44=0`, only CheckSum(10) can tell whether 44 is a field. A `;` that was really in the text was summed as
    `;` and not as SOH, so the excess says how many there were.
    """
    if not (excess := checksum_excess(text, separator)):
        return start
    each = sum(separator.encode("latin-1")) - 1
    for end in range(start + 1, min(start + _MOST_SEPARATORS_IN_TEXT, len(pieces))):
        # Masking changes the sum too, and could fit by chance. So the piece must also be invalid as a field.
        if (end - start) * each % 256 == excess and _is_invalid_field(
            dictionary, pieces[start:end], pieces[:start] + pieces[end:]
        ):
            return end
    return start


def _is_invalid_field(dictionary: Dictionary, candidates: list[str], others: list[str]) -> bool:
    """Whether the last piece that looks like a field repeats a tag, or has a value that its tag cannot have."""
    last = next(filter(None, map(_FIELD.fullmatch, reversed(candidates))), None)
    if last is None:
        return False
    if any(piece.startswith(f"{last[1]}=") for piece in others):
        return True
    return (
        int(last[1]) in dictionary.fields
        and not is_masked(last[2])
        and value_problem(dictionary, int(last[1]), last[2]) is not None
    )
