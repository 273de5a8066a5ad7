"""Changes whole fields. A byte-level fuzzer seldom hits on a tag of the message type with a value that it may have."""

import re

from fixgw.wire.dictionary import all_tags
from fixgw.wire.standard import FIX44

_FIELD = re.compile(rb"([0-9]{1,9})=([^|\x01\n]*)([|\x01]?)")
_NUMBERS = ["0", "1", "2", "7", "-1", "01", "0.05", "1.05", "1.00001", ".5", "5.", "-0", "999999", "9" * 18, "9" * 32]
_DAYS = ["00010101", "19691231", "20260105", "20351221", "20360229", "99991231"]
_TIMES = [f"{day}-{time}" for day in _DAYS for time in ("00:00:00", "15:00:01.000", "23:59:60.999999")]
_TEXTS = ["", " ", "A", "XYZ", "XYZ   351221P00050000", "a\x01b", "\r\x1b[2J", "\xb2", "\xff" * 300, "${x}", "***"]
_BY_TYPE = {
    "UTCTIMESTAMP": _TIMES,
    "LOCALMKTDATE": _DAYS,
    "MONTHYEAR": [*_DAYS, "203512", "203512w3"],
    "STRING": _TEXTS,
}


def with_a_field_changed(data, dice):
    """One field is dropped, repeated or given another value, or another is put before it."""
    fields = list(_FIELD.finditer(data))
    if not fields:
        return data
    field = dice.choice(fields)
    tag, end = int(field[1]), field[3]
    msg_type = next((each[2] for each in reversed(fields) if each[1] == b"35" and each.end() <= field.end()), b"")
    match dice.randrange(8):
        case 0:
            new = b""
        case 1:
            new = dice.choice(fields)[0] + field[0]
        case 2 | 3 | 4:
            new = _any_field(tag, dice) + end
        case _:
            new = _any_field(_any_tag(msg_type.decode("latin-1"), dice), dice) + (end or b"|") + field[0]
    return data[: field.start()] + new + data[field.end() :]


def _any_tag(msg_type, dice):
    if msg_type not in FIX44.messages or not FIX44.messages[msg_type].words or dice.random() < 0.2:
        return dice.choice(sorted(dice.choice([FIX44.fields, FIX44.header_tags])))
    layout = FIX44.body_layout(msg_type)
    return dice.choice(sorted(all_tags(layout) if dice.random() < 0.2 else layout.tags))


def _any_field(tag, dice):
    values = _NUMBERS + _TEXTS + _TIMES[:3]
    if tag in FIX44.fields and dice.random() < 0.8:
        values = list(FIX44.fields[tag].values) or _BY_TYPE.get(FIX44.fields[tag].type, _NUMBERS)
    return f"{tag}={dice.choice(values)}".encode("latin-1")
