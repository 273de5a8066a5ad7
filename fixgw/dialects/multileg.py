"""The legs of a complex order, as they are read and as its reports give them back."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from fixgw.dialects import codes, instrument
from fixgw.dialects.bodies import Body, in_order, plain
from fixgw.wire.dictionary import Layout
from fixgw.wire.encoding import copied
from fixgw.wire.message import Entry
from fixgw.wire.standard import FIX44, label
from matching.model.legs import Leg, Legs
from matching.model.reasons import Explanation, Reason
from matching.model.series import parse_series

# A leg's tags, and those that say the same of a whole message.
_OWN_TAGS = {600: 55, 602: 48, 603: 22, 608: 461, 609: 167, 610: 200, 611: 541, 612: 202}
_ECHOED = (*_OWN_TAGS, 623, 624, 564, 654)  # in the standard's order
_PUT_OR_CALL = 1358  # it is newer than FIX 4.4, and comes as an extra tag or by a dialect's dictionary
_RATIO = re.compile(r"0*(\d{1,9})(?:\.0*)?", re.ASCII)


def read_legs(entries: list[Entry], by_root: bool) -> Legs | Explanation:
    legs = []
    for number, entry in enumerate(entries, 1):
        leg = _read_leg(entry.fields, by_root)
        if isinstance(leg, Explanation):
            return Explanation(leg.reason, f"in leg {number}, {leg.text}")
        legs.append(leg)
    # An OMS that sizes its legs by LegQty(687) alone would otherwise trade them one to one.
    sized = [(entry.fields[687], leg.ratio) for entry, leg in zip(entries, legs, strict=True) if 687 in entry.fields]
    if len({Decimal(quantity) / abs(ratio) for quantity, ratio in sized if ratio}) > 1:
        return Explanation(
            Reason.INVALID_RATIO, f"{label(687)} is not in proportion to {label(623)}, which sets a leg's size"
        )
    return tuple(legs)


def echo_strategy(fields: Mapping[int, str], entries: list[Entry], by_root: bool) -> str:
    """An order with no Symbol(55) gets FIX's word for none or, with `by_root`, the root of its legs."""
    symbol = root_of(entry.fields for entry in entries) if by_root else "[N/A]"
    return copied({55: symbol, **fields}, (55, 167))


def echo_legs(entries: list[Entry]) -> str:
    group = "".join(copied({600: "[N/A]", **_cfi_code(entry.fields), **entry.fields}, _ECHOED) for entry in entries)
    return f"442=3\x01555={len(entries)}\x01{group}" if entries else "442=3\x01"


def root_of(legs: Iterable[Mapping[int, str]]) -> str:
    """What stands in Symbol(55) for an order that has none."""
    symbol = next((leg[600] for leg in legs if 600 in leg), "[N/A]")
    return series.root if (series := parse_series(symbol)) else symbol


def legs_in_form(legs: list[Body], group: Layout, spelled_out: bool) -> list[Body]:
    """Legs with their instruments in the fields that this group has, and in its order."""
    leg_tags = {own: tag for tag, own in (_OWN_TAGS | {_PUT_OR_CALL: 201}).items()}
    tags = {own for own, tag in leg_tags.items() if tag in group.tags}
    written = []
    for number, leg in enumerate(legs, 1):
        named = instrument.in_form(dict(_as_instrument(plain(leg))), tags, spelled_out)
        entry = {tag: value for tag, value in leg.items() if tag not in leg_tags.values()}
        entry |= {leg_tags[own]: value for own, value in named.items()}
        for tag, value in ((654, str(number)), (623, "1")):
            if tag in (group.first_tag, *group.required):
                entry.setdefault(tag, value)
        written.append(in_order(entry, group))
    return written


def has_position_effects(echo: str) -> bool:
    return echo.count("\x01564=") == echo.count("\x01600=")


def echo_of_leg(echo: str, place: int) -> str:
    """The echo of a leg's own report: the order's account, and the leg in the form that it was sent."""
    account, legs = _split_echo(echo)
    leg = legs[place]
    shared = account | ({77: leg[564]} if leg.get(564) in FIX44.fields[77].values else {})
    reference = f"555=1\x01{copied(leg, _ECHOED)}" if 654 in leg else ""
    named = _as_instrument(leg)
    # LegSecurityIDSource(603) may be any text, but SecurityIDSource(22) has a list of values.
    if 22 in named and named[22] not in FIX44.fields[22].values:
        del named[22]
    return f"{copied(shared, shared)}{instrument.echo(named)}442=2\x01{reference}"


def _read_leg(fields: Mapping[int, str], by_root: bool) -> Leg | Explanation:
    series = instrument.read_series(_as_instrument(fields), by_root)
    if isinstance(series, Explanation):
        return Explanation(series.reason, _in_leg_terms(series.text))
    if fields.get(624) not in codes.SIDES:
        return Explanation(Reason.UNSUPPORTED_ORDER, f"{label(624)} must be 1 (buy) or 2 (sell)")
    ratio = _RATIO.fullmatch(fields.get(623, "1"))
    if ratio is None:
        return Explanation(Reason.INVALID_RATIO, f"{label(623)} is {fields[623]}, and must be a small whole number")
    return Leg(series, int(ratio[1]) * (1 if fields[624] == "1" else -1))


def _as_instrument(leg: Mapping[int, str]) -> dict[int, str]:
    return {own: leg[tag] for tag, own in (*_OWN_TAGS.items(), (_PUT_OR_CALL, 201)) if tag in leg}


def _cfi_code(leg: Mapping[int, str]) -> dict[int, str]:
    """FIX 4.4's way to say what LegPutOrCall(1358) does."""
    return {608: instrument.cfi_code(leg[_PUT_OR_CALL] == "1")} if leg.get(_PUT_OR_CALL) in ("0", "1") else {}


def _in_leg_terms(text: str) -> str:
    """A leg has its own tags, and FIX 4.4 gives it none for PutOrCall(201) or MaturityDay(205)."""
    text = text.replace(f"{label(201)} or ", "").replace(f" or {label(200)} with {label(205)}", "")
    text = text.replace(label(201), f"LegPutOrCall({_PUT_OR_CALL})")
    for tag, own in _OWN_TAGS.items():
        text = text.replace(label(own), label(tag))
    return text


def _split_echo(echo: str) -> tuple[dict[int, str], list[dict[int, str]]]:
    """A complex order's echoed fields: those of its account, which come before Symbol(55), and those of each leg."""
    account: dict[int, str] = {}
    legs: list[dict[int, str]] = []
    part = account
    for field in echo.split("\x01")[:-1]:
        number, _, value = field.partition("=")
        tag = int(number)
        if tag == 55:
            part = {}  # the strategy's own fields, which no leg's report has
        elif tag == 600:
            legs.append(part := {})
        part[tag] = value
    return account, legs
