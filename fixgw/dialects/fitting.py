"""Which fields the venue writes and needs, and how a dialect is made to fit a dictionary that lacks some of them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fixgw.dialects import meanings
from fixgw.dialects.bodies import allows
from fixgw.dialects.definition import ENDINGS, Definition, FieldRule, Requirement
from fixgw.dialects.echo import ORDER_TAGS
from fixgw.dialects.executions import DETAIL_TAGS
from fixgw.dialects.notes import ACCOUNT_TAGS
from fixgw.dialects.templates import STATE_TAGS
from fixgw.dialects.writer import CANCEL_REJECT_TAGS
from fixgw.wire.dictionary import all_tags
from fixgw.wire.standard import STANDARDS

# All that an ExecutionReport may have with no word from the dialect.
OWN_TAGS = STATE_TAGS | DETAIL_TAGS | ORDER_TAGS | {20, 150, 797}
UNECHOED_TAGS = OWN_TAGS.difference(ACCOUNT_TAGS)
STATED_TAGS = frozenset({11, 17, 39, 150})  # no rule for a report can take these away
NO_DEFAULT = frozenset({11, 41, 38, 44, 99, 432, 126, 555})  # the venue reads these from each order itself

# The fields without which the venue could not answer, whatever a dictionary says.
_NEEDED = {
    **dict.fromkeys(("D", "AB", "H"), (11,)),
    **dict.fromkeys(("F", "G", "AC"), (11, 41)),
    "q": (11, 530),
    "AF": (584, 585),
    "s": (552,),
}
_ANSWERS = ("0", "1", "2", "3", "4", "5", "A", "8", "9", "j")
_SURE = frozenset({37, 11, 17, 150, 39, 55, 54, 151, 14, 6, 60})  # in every ExecutionReport
_MOSTLY = frozenset({38, 40, 59})  # missing only from the reject of an order that lacked them, and from a leg's report


class Unfit(Exception):
    """The venue cannot speak by this dictionary. The text says what to change."""


def written_tags(definition: Definition, msg_type: str) -> frozenset[int]:
    """All that the venue may write in a message, before the dialect's constants."""
    if msg_type == "8":
        ruled = (tag for rules in definition.reports.values() for tag in rules)
        return OWN_TAGS.union(definition.echo, ruled, definition.meanings.tags(meanings.LIQUIDITIES))
    if msg_type == "9":
        return CANCEL_REJECT_TAGS.union(definition.echo)
    return frozenset().union(
        *(all_tags(each.body_layout(msg_type)) for each in STANDARDS.values() if msg_type in each.messages)
    )


def fit(definition: Definition) -> Definition:
    """What it inherited about fields and codes that its dictionary lacks falls away. Raises Unfit."""
    dictionary = definition.published
    for msg_type in _ANSWERS:
        if msg_type not in dictionary.messages:
            name = STANDARDS["FIX.4.4"].message_label(msg_type)
            raise Unfit(f"the dictionary has no {name}, which the venue must be able to send")
    if missing := sorted({11, 17, 39, 150}.difference(dictionary.body_layout("8").tags)):
        raise Unfit(f"the dictionary's ExecutionReport has no {STANDARDS['FIX.4.4'].label(missing[0])}")
    reports, unreported, warnings = _reports(definition)
    fitting = replace(
        definition,
        not_served=definition.not_served.union(_unservable(definition)).intersection(dictionary.messages),
        requirements={msg_type: tuple(_requirements(definition, msg_type)) for msg_type in dictionary.messages},
        added={
            msg_type: {tag: value for tag, value in fields.items() if _has(definition, msg_type, tag, value)}
            for msg_type, fields in definition.added.items()
            if msg_type in dictionary.messages
        },
        reports=reports,
        unreported=unreported,
        statuses=_statuses(definition),
    )
    return replace(fitting, warnings=(*warnings, *_unmet(fitting)))


def _has(definition: Definition, msg_type: str, tag: int, value: str) -> bool:
    return tag in definition.published.body_layout(msg_type).tags and allows(definition.published, tag, value)


def _unservable(definition: Definition) -> Iterator[str]:
    dictionary = definition.dictionary
    for msg_type, tags in _NEEDED.items():
        if msg_type in dictionary.messages and not all(tag in dictionary.body_layout(msg_type).tags for tag in tags):
            yield msg_type
    if "r" not in dictionary.messages:
        yield "q"
    sides = dictionary.body_layout("s").groups.get(552) if "s" in dictionary.messages else None
    if sides is None or 11 not in sides.required:
        yield "s"


def _requirements(definition: Definition, msg_type: str) -> Iterator[Requirement]:
    listed = definition.requirements.get(msg_type, ())
    if not (listed or msg_type in _NEEDED):
        return
    layout = definition.dictionary.body_layout(msg_type)
    known = definition.dictionary.header_tags.union(layout.tags)
    needed = [Requirement(((tag,),)) for tag in _NEEDED.get(msg_type, ()) if tag not in layout.required]
    for requirement in dict.fromkeys((*needed, *listed)):
        if choices := tuple(choice for choice in requirement.choices if known.issuperset(choice)):
            yield requirement._replace(choices=choices)


def _statuses(definition: Definition) -> dict[str, str]:
    """An order that ends in a way that the dictionary lacks is cancelled."""
    statuses = {name: code for name, code in definition.statuses.items() if allows(definition.published, 39, code)}
    for name in ("new", "partially_filled", "filled", "cancelled", "rejected"):
        if name not in statuses:
            code = definition.statuses[name]
            raise Unfit(f"the dictionary has no OrdStatus(39) of {code}; give the code of `{name}` under `statuses`")
    return dict.fromkeys(ENDINGS, statuses["cancelled"]) | statuses


def _reports(definition: Definition) -> tuple[dict[str, Mapping[int, FieldRule]], frozenset[str], list[str]]:
    layout, unreported, warnings = definition.published.body_layout("8"), set(definition.unreported), []
    # FIX had LastPx(31) and LastQty(32) in every report until 4.1, and some dictionaries still do.
    fillers = {tag: FieldRule("default", "0") for tag in (31, 32) if tag in layout.required}
    reports: dict[str, Mapping[int, FieldRule]] = {}
    for event, rules in definition.reports.items():
        exec_type = rules[150]
        if exec_type.text and not _has(definition, "8", 150, exec_type.text) and event not in unreported:
            lacks = f"the dictionary has no ExecType(150) of {exec_type.text}"
            if event in ("expired", "done_for_day"):
                exec_type = reports[ENDINGS["cancelled"]][150]
                warnings.append(f"{lacks}, so an order that is {event.replace('_', ' ')} is reported as cancelled")
            elif event == "status":
                exec_type = FieldRule("copy", source=39)
            else:
                unreported.add(event)
                warnings.append(f"{lacks}, so the event `{event}` gets no report")
        kept = {
            tag: rule
            for tag, rule in rules.items()
            if tag in layout.tags
            and (allows(definition.published, tag, rule.text) if rule.text else True)
            and not (rule.kind == "none" and tag in layout.required)
        }
        reports[event] = fillers | kept | {150: exec_type}
    return reports, frozenset(unreported), warnings


def _unmet(definition: Definition) -> Iterator[str]:
    """A warning for each field that the dictionary requires, and that only some orders' reports have."""
    dictionary = definition.published
    for msg_type in ("8", "9"):
        sure = {*definition.added.get(msg_type, ()), *(_SURE | _MOSTLY if msg_type == "8" else CANCEL_REJECT_TAGS)}
        sure.update(tag for tag in definition.echo if definition.demands(tag))
        if msg_type == "8":
            sure.update(set.intersection(*(set(rules) for rules in definition.reports.values())))
        for tag in dictionary.body_layout(msg_type).required:
            needs = f"the dictionary requires {dictionary.label(tag)} in {dictionary.message_label(msg_type)}"
            if tag not in sure and tag not in written_tags(definition, msg_type).difference((20,)):
                raise Unfit(f"{needs}, and the venue has no value for it; list it under `add`, `echo` or `optional`")
            if tag not in sure:
                yield f"{needs}, and some reports have no value for it"
