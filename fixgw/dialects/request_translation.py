"""A client's messages, between a dialect and the standard one."""

from collections.abc import Container, Mapping
from decimal import Decimal

from fixgw.dialects import auctions, codes, instrument, meanings, multileg
from fixgw.dialects.bodies import Body, allows, entries, plain
from fixgw.dialects.checks import first_missing
from fixgw.dialects.definition import ASKED, Definition, Requirement
from fixgw.dialects.intent import understand
from fixgw.dialects.requests import COMPLEX_ORDERS, REPLACES, WITH_TERMS
from fixgw.wire.dictionary import Dictionary, Layout
from fixgw.wire.standard import pure_standard
from fixgw.wire.values import checked_fields

# PartyRole(452), as FIX 4.3 replaced the plain tags of 4.2 by it.
_PARTY_ROLES = {"1": "executing_broker", "3": "client_id", "4": "clearing_firm"}
# What an order is. No value can be made up for these.
_ESSENTIAL = frozenset({11, 41, 54, 38, 40, 44, 99, 555, *instrument.TAGS})
_NEUTRAL = {21: "1", 77: "O", 167: "OPT"}  # automated, to open, an option
_SOME_DAY, _SOME_TIME = "20351221", "20351221-00:00:00"
_BY_TYPE = {"BOOLEAN": "N", "LOCALMKTDATE": _SOME_DAY, "UTCDATEONLY": _SOME_DAY, "MONTHYEAR": _SOME_DAY[:6]}
_BY_TYPE |= {"STRING": "FIXGW", "UTCTIMEONLY": "00:00:00"}


class Lacking(Exception):
    """A dialect cannot say something. The text is a whole clause, such as "fix42 has no NewOrderCross(s)"."""


class RequestTranslator:
    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._standard = definition.standard

    def to_standard(self, body: Body) -> Body:
        """An instruction that the dialect ignores is left out, and one that it turns is what it becomes."""
        msg_type, standard = str(body[35]), self._standard
        if msg_type not in standard.dictionary.messages:
            return body
        layout, fields = standard.dictionary.body_layout(msg_type), plain(body)
        body = _instruments_in_form(body, pure_standard(standard.begin_string).body_layout(msg_type))
        if msg_type in WITH_TERMS:
            intent = understand(self._definition, {**_defaults(self._definition, msg_type), **fields})
            stated = (intent.capacity, intent.time_in_force, intent.routing)
            wanted = {word: "" for word in stated if word not in (None, "other")} | intent.instructions
            _respell(body, self._definition, standard, {word: value for word, value in wanted.items() if word})
        if msg_type in COMPLEX_ORDERS:
            legs = multileg.legs_in_form(entries(body, 555), layout.groups[555], spelled_out=False)
            body = {
                **body,
                555: legs,
                54: fields.get(54, "1"),
                55: fields.get(55) or multileg.root_of(map(plain, legs)),
            }
        if msg_type == "6":
            body = auctions.with_quantity(body)
        if 60 in layout.required and 60 not in body and 52 in fields:
            body[60] = fields[52]
        return body

    def from_standard(self, body: Body) -> Body:
        definition, msg_type, fields = self._definition, str(body[35]), plain(body)
        if not definition.serves(msg_type):
            raise self._lacking(f"has no {self._standard.dictionary.message_label(msg_type)}")
        if msg_type == "A" and fields.get(141) == "Y" and not definition.serves_reset_flag:
            raise self._lacking("has no ResetSeqNumFlag(141)")
        layout, sent = definition.published.body_layout(msg_type), set(body)
        names_an_order = msg_type in ("D", "G", "F", "H", "s")
        body = _instruments_in_form(body, layout, definition.spells_out_series and names_an_order)
        if 453 in body and 453 not in layout.tags:
            self._plain_parties(body)
        if msg_type in WITH_TERMS:
            self._respell_order(body, msg_type)
        if msg_type in COMPLEX_ORDERS and 555 in layout.groups:
            self._strategy_in_form(body, layout)
        self._add_required(body, msg_type, sent)
        self._check_fit(body, msg_type)
        return body

    def lacks(self, word: str) -> bool:
        definition = self._definition
        if word in ASKED and definition.policy(word).becomes != self._standard.policy(word).becomes:
            return True
        if word in codes.ORD_TYPE:
            return not allows(definition.dictionary, 40, codes.ORD_TYPE[word])
        tags = _all_tags(definition.dictionary, "D")
        return definition.meanings.spelling(word, tags) is None and definition.meanings.field(word) not in tags

    def _lacking(self, what: str) -> Lacking:
        return Lacking(f"{self._definition.name} {what}")

    def _respell_order(self, body: Body, msg_type: str) -> None:
        fields = {**self._standard.defaults, **plain(body)}
        wanted: dict[str, str] = {}
        for said in self._standard.meanings.said(fields):
            rivals = next((words for words in (meanings.CAPACITIES, meanings.ROUTINGS) if said.word in words), ())
            if not said.is_party and wanted.keys().isdisjoint(rivals):
                wanted[said.word] = said.code
        for word in (*wanted, codes.ORDER_TYPES.get(fields.get(40, ""))):
            if word in ASKED and self.lacks(word):
                raise self._lacking(f"has no {word.replace('_', ' ')} orders")
        if unsaid := _respell(body, self._standard, self._definition, wanted):
            raise self._lacking(f"has no way to say {unsaid[0].replace('_', ' ')}")

    def _plain_parties(self, body: Body) -> None:
        parties = [plain(each) for each in entries(body, 453)]
        tags = [self._standard.meanings.field(_PARTY_ROLES.get(party.get(452, ""), "")) for party in parties]
        if all(tags) and all(448 in party for party in parties):
            del body[453]
            body.update({tag: party[448] for tag, party in zip(tags, parties, strict=True) if tag})

    def _strategy_in_form(self, body: Body, layout: Layout) -> None:
        """With no Side(54), an order sells a strategy by buying its opposite."""
        legs = multileg.legs_in_form(entries(body, 555), layout.groups[555], self._definition.spells_out_series)
        side = codes.STRATEGY_SIDES.get(plain(body).get(54, "")) if 54 not in layout.tags else None
        if side == "sell":
            legs = [
                leg | {624: {"1": "2", "2": "1"}.get(str(leg[624]), leg[624])} if 624 in leg else leg for leg in legs
            ]
            if allows(self._standard.dictionary, 44, price := plain(body).get(44, "")):
                body[44] = f"{0 - Decimal(price):f}"
        if side is not None:
            del body[54]
        body[555] = legs
        for tag in (55, 167):
            if tag not in layout.tags:
                body.pop(tag, None)

    def _add_required(self, body: Body, msg_type: str, sent: Container[int]) -> None:
        """A field that fix44 requires too has been left out on purpose, and so stays out."""
        definition = self._definition
        usual = {*self._standard.dictionary.body_layout(msg_type).required, *self._standard.dictionary.header.required}
        required = (*definition.dictionary.header.required, *definition.dictionary.body_layout(msg_type).required)
        listed = [Requirement(((tag,),)) for tag in required] + list(definition.requirements.get(msg_type, ()))
        for requirement in sorted(listed, key=lambda each: bool(each.when)):
            fields = {**definition.defaults, **plain(body)}
            if any(fields.get(tag) not in values for tag, values in requirement.when):
                continue
            while (tag := first_missing(requirement, body)) is not None and (tag not in usual or tag in sent):
                body[tag] = self.made_up(tag, msg_type, fields)

    def made_up(self, tag: int, msg_type: str, fields: Mapping[int, str]) -> str:
        """A value that changes nothing about the request, for a field that the dialect requires."""
        definition, dictionary = self._definition, self._definition.dictionary
        is_essential = tag in _ESSENTIAL and tag not in _NEUTRAL and (tag, msg_type) != (38, "F")
        if is_essential or tag in dictionary.count_tags or tag in dictionary.length_tags:
            raise self._lacking(f"requires {dictionary.label(tag)} in {dictionary.message_label(msg_type)}")
        field, (least, most) = checked_fields(dictionary)[tag], definition.lengths.get(tag, (1, 64))
        choices = (
            definition.examples.get(tag),
            fields.get(tag),
            *definition.allowed.get(tag, ()),
            *(definition.meanings.code(tag, word) for word in ("customer", "day", "route")),
            fields.get(49, "")[:most] if definition.meanings.field("firm") == tag else None,
            _NEUTRAL.get(tag),
            *field.values,
            (fields.get(52) or _SOME_TIME) if field.type == "UTCTIMESTAMP" else None,
            _BY_TYPE.get(field.type, "1").ljust(least, "1")[:most],
        )
        return next((value for value in choices if value and allows(dictionary, tag, value)), "1")

    def _check_fit(self, body: Body, msg_type: str) -> None:
        """What is right in fix44 must be right here. What is wrong there may be meant to be."""
        definition, dictionary, standard = self._definition, self._definition.dictionary, self._standard.dictionary
        usual, here = _all_tags(standard, msg_type), _all_tags(dictionary, msg_type)
        for tag, value in body.items():
            if tag in usual and tag not in here:
                raise self._lacking(f"has no {standard.label(tag)} in {dictionary.message_label(msg_type)}")
            if tag not in usual or not isinstance(value, str) or not allows(standard, tag, value):
                continue
            least, most = definition.lengths.get(tag, (1, len(value)))
            if not least <= len(value) <= most:
                raise self._lacking(f"takes from {least} to {most} characters in {dictionary.label(tag)}")
            if not allows(dictionary, tag, value) or value not in definition.allowed.get(tag, (value,)):
                raise self._lacking(f"has no {dictionary.label(tag)} of {value}")


def _all_tags(dictionary: Dictionary, msg_type: str) -> frozenset[int]:
    """Those outside the body's groups."""
    body = dictionary.body_layout(msg_type).tags if msg_type in dictionary.messages else ()
    return dictionary.header_tags.union(body)


def _defaults(definition: Definition, msg_type: str) -> dict[int, str]:
    """A replace has no default for a field that it inherits."""
    inherited = (*definition.inherits, *definition.inherits_if_absent) if msg_type in REPLACES else ()
    return {tag: value for tag, value in definition.defaults.items() if tag not in inherited}


def _instruments_in_form(body: Body, layout: Layout, spelled_out: bool = False) -> Body:
    changed = instrument.in_form(body, layout.tags, spelled_out) if 55 in layout.tags else dict(body)
    for tag, group in layout.groups.items():
        if tag != 555 and entries(changed, tag):
            changed[tag] = [_instruments_in_form(entry, group) for entry in entries(changed, tag)]
    return changed


def _respell(body: Body, source: Definition, target: Definition, wanted: Mapping[str, str]) -> list[str]:
    """Make an order say the wanted words, and its parties, as the target says them. Gives those that it cannot say.

    `wanted` has the quantity of each instruction that takes one.
    """
    msg_type = str(body[35])
    tags, unsaid, parties = _all_tags(target.dictionary, msg_type), [], {}
    for said in list(source.meanings.said(plain(body))):
        is_same = said.tag in tags and source.meanings.table[said.tag] == target.meanings.table.get(said.tag)
        if said.is_party and not is_same:
            parties[said.word] = said
        if not (is_same and (said.is_party or said.word in (*wanted, *meanings.CAPACITIES))):
            others = [code for code in str(body.pop(said.tag, "")).split() if code != said.code]
            if others and said.code.count(" ") == 0:
                body[said.tag] = " ".join(others)
    for word, said in parties.items():
        if (tag := target.meanings.field(word) or (said.tag not in target.meanings.table and said.tag)) in tags:
            body[tag] = said.code
        else:
            unsaid.append(word)
    for word, value in wanted.items():
        says = [each.word for each in target.meanings.said({**_defaults(target, msg_type), **plain(body)})]
        capacity = next((each for each in says if each in meanings.CAPACITIES), None)
        if word == capacity or (word in says and word not in meanings.CAPACITIES):
            continue
        if (whole := target.meanings.field(word)) in tags and word in meanings.SIZED_INSTRUCTIONS:
            body[whole] = value
        elif spelling := target.meanings.spelling(word, tags):
            tag, code = spelling
            is_list = tag in body and target.dictionary.fields[tag].type == "MULTIPLEVALUESTRING"
            body[tag] = f"{body[tag]} {code}" if is_list else code
        elif word != "customer":
            unsaid.append(word)
    return unsaid
