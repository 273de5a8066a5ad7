"""What a field's value may be, as a check that explains itself and as a regular expression."""

import re
from functools import cache
from typing import NamedTuple

from fixgw.wire.dictionary import Dictionary, Field
from fixgw.wire.encoding import clean
from fixgw.wire.message import Problem, RejectReason
from fixgw.wire.tags import Tag

_QUOTED_CHARACTERS = 40
_LISTED_CODES = 20

_YEAR = r"(?!0000)\d{4}"
_MONTH = r"(?:0[1-9]|1[0-2])"
_LEAP_YEAR = r"(?:\d\d(?:0[48]|[2468][048]|[13579][26])|(?:0[48]|[2468][048]|[13579][26])00)"
_MONTH_AND_DAY = rf"(?:{_MONTH}(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)"
_DATE = rf"(?:{_YEAR}{_MONTH_AND_DAY}|{_LEAP_YEAR}0229)"
_TIME = r"(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d\d\d(?:|\d{3}|\d{6}|\d{9})|)"
_FRACTION = "with 0, 3, 6, 9 or 12 fraction digits"


class _Format(NamedTuple):
    pattern: str
    wanted: str


# Digits are bounded, so that no later conversion is slow or fails. Repeats are possessive, which matches faster.
_COUNT = _Format(r"\d{1,18}+", "a whole number of up to 18 digits, with no sign")
_DECIMAL = _Format(
    r"-?(?:\d{1,32}+(?:\.\d{0,64}+|)|\.\d{1,64}+)",
    "a decimal number such as 12.5, with no + sign, exponent or comma, and up to 32 whole and 64 fraction digits",
)
_DAY = _Format(_DATE, "a date as YYYYMMDD")
_TEXT = _Format(r"[^\x01]++", "text")
_FORMATS = {
    "INT": _Format(r"-?\d{1,18}+", "a whole number of up to 18 digits, with no + sign"),
    "CHAR": _Format(r"[^\x01]", "a single character"),
    "BOOLEAN": _Format("[YN]", "Y or N"),
    "UTCTIMESTAMP": _Format(f"{_DATE}-{_TIME}", f"a UTC time as YYYYMMDD-HH:MM:SS, {_FRACTION}"),
    "UTCTIMEONLY": _Format(_TIME, f"a UTC time as HH:MM:SS, {_FRACTION}"),
    "MONTHYEAR": _Format(f"{_YEAR}{_MONTH}(?:w[1-5])?|{_DATE}", "YYYYMM, YYYYMMDD, or YYYYMM and a week, w1 to w5"),
    "DAYOFMONTH": _Format(r"(?:[12]\d|3[01]|0?[1-9])", "a day of the month, 1 to 31"),
    **dict.fromkeys(("LOCALMKTDATE", "UTCDATEONLY", "UTCDATE"), _DAY),
    **dict.fromkeys(("LENGTH", "NUMINGROUP", "SEQNUM"), _COUNT),
    **dict.fromkeys(("FLOAT", "QTY", "PRICE", "PRICEOFFSET", "AMT", "PERCENTAGE"), _DECIMAL),
    **dict.fromkeys(("STRING", "MULTIPLEVALUESTRING", "CURRENCY", "EXCHANGE", "COUNTRY", "DATA"), _TEXT),
}
TYPES = frozenset(_FORMATS)

# The venue computes with these fields, so each must have this format whatever type a dictionary gives it.
_COMPUTED_WITH = {
    **dict.fromkeys((7, 16, 34, 36, 45, 369, 789), "SEQNUM"),
    **dict.fromkeys((108, 205, 264), "INT"),
    **dict.fromkeys((38, 44, 99, 110, 111, 132, 133, 134, 135, 202, 293, 294, 566, 612, 623, 687), "FLOAT"),
    **dict.fromkeys((52, 60, 62, 122, 126, 367), "UTCTIMESTAMP"),
    **dict.fromkeys((432, 541, 611), "LOCALMKTDATE"),
    **dict.fromkeys((200, 610), "MONTHYEAR"),
}
_NARROWER = {("INT", "FLOAT"), ("DAYOFMONTH", "INT"), ("LOCALMKTDATE", "MONTHYEAR")}  # a type, and one that it fits


def quoted(value: str | None) -> str:
    """A client's value, fit to stand in Text(58)."""
    if value is None:
        return "missing"
    return f"'{value and clean(value[:_QUOTED_CHARACTERS])}{'...' if len(value) > _QUOTED_CHARACTERS else ''}'"


@cache
def checked_fields(dictionary: Dictionary) -> dict[int, Field]:
    """The fields as their values are checked. Counts, lengths and sequence numbers have no sign, though INT may."""
    fields = {
        tag: field if field.type in TYPES else field._replace(type="STRING") for tag, field in dictionary.fields.items()
    }
    types = _COMPUTED_WITH | dict.fromkeys(dictionary.data_lengths, "LENGTH")
    for tag, type_ in (types | dict.fromkeys(dictionary.count_tags, "NUMINGROUP")).items():
        if field := fields.get(tag):
            codes = {code: name for code, name in field.values.items() if _compiled_format(type_).fullmatch(code)}
            fields[tag] = field._replace(type=field.type if (field.type, type_) in _NARROWER else type_, values=codes)
    if (msg_type := fields.get(Tag.MSG_TYPE)) and msg_type.values:  # vendors add a message and forget its code here
        fields[Tag.MSG_TYPE] = msg_type._replace(values=dictionary.message_names | msg_type.values)
    return fields


def value_problem(dictionary: Dictionary, tag: int, value: str) -> Problem | None:
    """What is wrong with this value for a field of the dictionary, if anything."""
    field, label = checked_fields(dictionary)[tag], dictionary.label
    if not value:
        text = f"{label(tag)} is empty; give it a value or leave the field out"
        return Problem(RejectReason.TAG_SPECIFIED_WITHOUT_A_VALUE, tag, text)
    # A listed code is valid whatever the type says: MiscFeeType(139) is a char, and yet has the code 10.
    if field.type == "DATA" or value in field.values:
        return None
    if not _compiled_format(field.type).fullmatch(value):
        text = f"{label(tag)} is {quoted(value)}; send {_FORMATS[field.type].wanted}"
        return Problem(RejectReason.INCORRECT_DATA_FORMAT_FOR_VALUE, tag, text)
    if field.values and not field.allows_other_values:
        codes = value.split(" ") if field.type == "MULTIPLEVALUESTRING" else [value]
        if not all(code in field.values for code in codes):
            text = f"{label(tag)} is {quoted(value)}; send {_choices(field, dictionary.version)}"
            return Problem(RejectReason.VALUE_IS_INCORRECT, tag, text)
    return None


def value_pattern(field: Field) -> str:
    """A regular expression, with no capturing group, for just the values that have no problem. Not for data fields."""
    choices = [re.escape(code) for code in field.values]
    if not choices or field.allows_other_values:
        return "|".join([*choices, _FORMATS.get(field.type, _TEXT).pattern])
    if field.type == "MULTIPLEVALUESTRING":
        code = "|".join(re.escape(code) for code in field.values if " " not in code) or "(?!)"
        choices = [f"(?:{code})(?: (?:{code}))*", *(re.escape(code) for code in field.values if " " in code)]
    return "|".join(choices)


def timestamp_pattern(sample: str) -> str:
    """A pattern for any valid timestamp. It first tries the date of `sample`, which is faster than the calendar."""
    return f"(?>{sample[:8]}|{_DATE})-{_TIME}"


@cache
def _compiled_format(type_: str) -> re.Pattern[str]:
    return re.compile(_FORMATS[type_].pattern, re.ASCII)


def _choices(field: Field, version: str) -> str:
    if len(field.values) > _LISTED_CODES:
        codes = f"the codes of {version}, such as {', '.join(list(field.values)[:_LISTED_CODES])}"
    else:
        codes = ", ".join(f"{code} ({name})" for code, name in field.values.items())
    if field.type == "MULTIPLEVALUESTRING":
        return f"one or more of {codes}, with one space between them"
    return f"one of {codes}"
