"""Fields by name or tag, and values by name or code, in any letter case."""

import re
from functools import cache

from fixgw.settings.schema import suggestion
from fixgw.settings.values import nearest, shown
from fixgw.wire.standard import FIX44, label

MSG_TYPE = 35

_TAG = re.compile(r"\d{1,9}", re.ASCII)
_LABEL = re.compile(r"([A-Za-z]\w*)\((\d{1,9})\)", re.ASCII)
# Not in FIX 4.4, but options OMSs send them.
FIELD_TAGS = FIX44.tags | {"Rule80A": 47, "CustomerOrFirm": 204, "MaturityDay": 205}
_TAGS_BY_FOLD = {name.casefold(): tag for name, tag in FIELD_TAGS.items()}
_SHORT_FORMS = {
    39: {"cancelled": "4", "partial": "1", "pending_cancel": "6"},
    59: {"gtc": "1", "good_till_cancelled": "1", "opg": "2", "ioc": "3", "fok": "4", "gtx": "5", "gtd": "6"},
    18: {"aon": "G"},
    150: {"cancelled": "4", "replaced": "5", "fill": "F"},
    380: {"unknown_id": "1"},
}


class NamingError(ValueError):
    """A field or a value that FIX 4.4 does not have. str() names the nearest that it has."""


def is_tag_number(key: str | int) -> bool:
    return _TAG.fullmatch(str(key).strip()) is not None


def tag_of(key: str | int) -> int:
    """The tag for ClOrdID, clordid, 11 or ClOrdID(11)."""
    word = str(key).strip()
    if is_tag_number(word):
        return int(word)
    if (both := _LABEL.fullmatch(word)) and _TAGS_BY_FOLD.get(both[1].casefold()) == int(both[2]):
        return int(both[2])
    if tag := _TAGS_BY_FOLD.get(_fold(word)):
        return tag
    raise NamingError(f"FIX 4.4 has no field {shown(word)}{suggestion(word, FIELD_TAGS)}")


def code_of(tag: int, value: str, any_code: bool = False) -> str:
    """What goes on the wire for a value. With `any_code`, one that is not a mistyped name is let through."""
    field = FIX44.fields.get(tag)
    if field is None or not field.values or value in field.values:
        return value
    if field.type == "MULTIPLEVALUESTRING" and len(words := value.split()) > 1:
        return " ".join(code_of(tag, word, any_code) for word in words)
    if code := _codes(tag).get(_fold(value)):
        return code
    if not value or (any_code and (len(value) <= 2 or not nearest(value, value_names(tag)))):
        return value
    # The other letter case of a code is taken only where it cannot be another code, which in MsgType(35) it can.
    if tag != MSG_TYPE and value.upper() in field.values:
        return value.upper()
    hint = suggestion(value, value_names(tag)) or "; give a name or a code from FIX 4.4"
    if len(value) <= 2 or value.isdigit():
        hint += f" (for a code that FIX 4.4 lacks, write the field as {tag})"
    raise NamingError(f"{label(tag)} has no value {shown(value)}{hint}")


def described(tag: int, code: str) -> str:
    """A value as a person reads it: `rejected (8)`."""
    names = FIX44.message_names if tag == MSG_TYPE else FIX44.fields[tag].values if tag in FIX44.fields else {}
    if code not in names:
        return code if code.isprintable() and code == code.strip() and code else repr(code)
    return f"{names[code] if tag == MSG_TYPE else names[code].lower()} ({code})"


@cache
def value_names(tag: int) -> dict[str, str]:
    """The code for each name by which a field's values may be written."""
    if tag == MSG_TYPE:
        return {name: code for code, name in FIX44.message_names.items()}
    names = {name.lower(): code for code, name in FIX44.fields[tag].values.items()}
    if FIX44.fields[tag].type == "BOOLEAN":
        names |= {"true": "Y", "false": "N"}
    return names | _SHORT_FORMS.get(tag, {})


@cache
def _codes(tag: int) -> dict[str, str]:
    standard = {name: code for code, name in FIX44.fields[tag].values.items()}
    return {_fold(name): code for name, code in (standard | value_names(tag)).items()}


def _fold(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).casefold()
