"""Fields by name or tag, and values by name or code, in any letter case."""

import re
from functools import cache

from fixgw.settings.schema import suggestion
from fixgw.settings.values import nearest, shown
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.tags import Tag

_TAG = re.compile(r"\d{1,9}", re.ASCII)
_LABEL = re.compile(r"([A-Za-z]\w*)\((\d{1,9})\)", re.ASCII)
# FIX 4.4 dropped these, but options OMSs still send them.
_RETIRED_FIELDS = {"Rule80A": Tag.RULE80_A, "CustomerOrFirm": Tag.CUSTOMER_OR_FIRM, "MaturityDay": Tag.MATURITY_DAY}
_SHORT_FORMS = {
    Tag.ORD_STATUS: {"cancelled": "4", "partial": "1", "pending_cancel": "6"},
    Tag.TIME_IN_FORCE: {
        "gtc": "1",
        "good_till_cancelled": "1",
        "opg": "2",
        "ioc": "3",
        "fok": "4",
        "gtx": "5",
        "gtd": "6",
    },
    Tag.EXEC_INST: {"aon": "G"},
    Tag.EXEC_TYPE: {"cancelled": "4", "replaced": "5", "fill": "F"},
    Tag.BUSINESS_REJECT_REASON: {"unknown_id": "1"},
}


class NamingError(ValueError):
    """A field or a value that the dictionary does not have. str() names the nearest that it has."""


def is_tag_number(key: str | int) -> bool:
    return _TAG.fullmatch(str(key).strip()) is not None


def tag_of(dictionary: Dictionary, key: str | int) -> int:
    """The tag for ClOrdID, clordid, 11 or ClOrdID(11)."""
    word = str(key).strip()
    if is_tag_number(word):
        return int(word)
    if (both := _LABEL.fullmatch(word)) and _tags_by_folded_name(dictionary).get(both[1].casefold()) == int(both[2]):
        return int(both[2])
    if tag := _tags_by_folded_name(dictionary).get(_fold(word)):
        return tag
    raise NamingError(f"{dictionary.version} has no field {shown(word)}{suggestion(word, field_tags(dictionary))}")


def code_of(dictionary: Dictionary, tag: int, value: str, any_code: bool = False) -> str:
    """The code that goes on the wire for a value given by name or code.

    With `any_code`, a code that the dictionary lacks is accepted, unless it looks like a mistyped name.
    """
    field = dictionary.fields.get(tag)
    if field is None or not field.values or value in field.values:
        return value
    if field.type == "MULTIPLEVALUESTRING" and len(words := value.split()) > 1:
        return " ".join(code_of(dictionary, tag, word, any_code) for word in words)
    if code := _codes(dictionary, tag).get(_fold(value)):
        return code
    if not value or (any_code and (len(value) <= 2 or not nearest(value, value_names(dictionary, tag)))):
        return value
    # A code may be in lower case, except in MsgType(35), where `d` and `D` are different messages.
    if tag != Tag.MSG_TYPE and value.upper() in field.values:
        return value.upper()
    hint = suggestion(value, value_names(dictionary, tag)) or f"; give a name or a code from {dictionary.version}"
    if len(value) <= 2 or value.isdigit():
        hint += f" (for a code that {dictionary.version} lacks, write the field as {tag})"
    raise NamingError(f"{dictionary.label(tag)} has no value {shown(value)}{hint}")


def described(dictionary: Dictionary, tag: int, code: str) -> str:
    """A value as a person reads it: `rejected (8)`."""
    names = (
        dictionary.message_names
        if tag == Tag.MSG_TYPE
        else dictionary.fields[tag].values
        if tag in dictionary.fields
        else {}
    )
    if code not in names:
        return code if code.isprintable() and code == code.strip() and code else repr(code)
    return f"{names[code] if tag == Tag.MSG_TYPE else names[code].lower()} ({code})"


@cache
def field_tags(dictionary: Dictionary) -> dict[str, int]:
    """The tag for each name by which a field may be written."""
    return dictionary.tags | {name: tag for name, tag in _RETIRED_FIELDS.items() if name not in dictionary.tags}


@cache
def _tags_by_folded_name(dictionary: Dictionary) -> dict[str, int]:
    return {name.casefold(): tag for name, tag in field_tags(dictionary).items()}


@cache
def value_names(dictionary: Dictionary, tag: int) -> dict[str, str]:
    """The code for each name by which a field's values may be written."""
    if tag == Tag.MSG_TYPE:
        return {name: code for code, name in dictionary.message_names.items()}
    names = {name.lower(): code for code, name in dictionary.fields[tag].values.items()}
    if dictionary.fields[tag].type == "BOOLEAN":
        names |= {"true": "Y", "false": "N"}
    return names | {name: code for name, code in _SHORT_FORMS.get(tag, {}).items() if code in names.values()}


@cache
def _codes(dictionary: Dictionary, tag: int) -> dict[str, str]:
    standard = {name: code for code, name in dictionary.fields[tag].values.items()}
    return {_fold(name): code for name, code in (standard | value_names(dictionary, tag)).items()}


def _fold(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).casefold()
