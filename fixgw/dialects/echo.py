"""The fields of an order that its reports repeat, as one dialect writes them, whichever dialect the order came in."""

from collections.abc import Mapping

from fixgw.dialects import codes, instrument, meanings, multileg
from fixgw.dialects.bodies import Body, allows, entries, fitted, flat, plain
from fixgw.dialects.definition import Definition, FieldRule
from fixgw.dialects.field_rules import edited
from fixgw.dialects.notes import ACCOUNT_TAGS, Notes, read_echo, read_notes
from fixgw.wire.encoding import encoded
from matching.model.orders import Capacity

# What the reports of any dialect may repeat. 38, 40, 44 and 99 may stand there too, for a value that was unreadable.
ORDER_TAGS = frozenset({*ACCOUNT_TAGS, *instrument.TAGS, 54, 59, 432, 126, 442, 548, 549, 555, 654})

_RESPELLED = (59, 205)  # a dialect may have two ways to write one value, and the order's own way comes back
_CAPACITY_TAGS = (528, 529)
_SIDES = {"B": "1", "C": "2"}  # "as defined" and "opposite" are newer than FIX 4.2
_UNDISCLOSED = "7"
_MOST_KEPT, _LONGEST_KEPT = 65536, 500


class Echoes(dict[tuple[str, str, Capacity], str]):
    """Gives the text for an order's `echo`, `notes` and `capacity`. Orders mostly share them, so it is kept."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._dictionary = definition.published
        self._layout = definition.published.body_layout("8")
        self.tags = frozenset(self._layout.tags).intersection({*ORDER_TAGS, *definition.echo})
        first, *others = (rules for event, rules in definition.reports.items() if event not in definition.unreported)
        # A rule that all reports share is applied here, once for all the orders with the same text.
        self.rules: Mapping[int, FieldRule] = {
            tag: rule
            for tag, rule in first.items()
            if tag in self.tags and rule.kind != "copy" and all(rules.get(tag) == rule for rules in others)
        }
        of_capacity = definition.meanings.tags(meanings.CAPACITIES)
        self._capacity_tags = [tag for tag in of_capacity if tag in (*definition.echo, *_CAPACITY_TAGS)]

    def __missing__(self, key: tuple[str, str, Capacity]) -> str:
        echo, notes, capacity = key
        text = echo if self._definition.base is None and not notes else self._write(echo, read_notes(notes), capacity)
        if len(echo) + len(notes) <= _LONGEST_KEPT:
            if len(self) >= _MOST_KEPT:
                self.clear()
            self[key] = text
        return text

    def _write(self, echo: str, notes: Notes, capacity: Capacity) -> str:
        standard = self.reworded(read_echo(echo))
        own = self.own_fields(notes, capacity)
        if notes.dialect == self._definition.name:
            standard |= {tag: notes.fields[tag] for tag in _RESPELLED if tag in notes.fields and tag in standard}
        body = {tag: value for tag, value in own.items() if tag not in standard} | standard
        return encoded(*edited(flat(fitted(body, self._layout, self._dictionary)), self.rules, self._dictionary))

    def own_fields(self, notes: Notes, capacity: Capacity) -> Body:
        """The fields that the dialect lists under `echo`.

        Of another dialect's order, one that has a meaning here is written from that meaning, and is never copied.
        """
        definition, table = self._definition, self._definition.meanings.table
        is_own = notes.dialect == definition.name
        fields = {
            tag: notes.fields[tag] for tag in definition.echo if tag in notes.fields and (is_own or tag not in table)
        }
        for word, value in () if is_own else notes.parties.items():
            if (tag := definition.meanings.field(word)) and tag in definition.echo:
                fields[tag] = value
        for tag in self._capacity_tags:
            is_due = definition.demands(tag) or not (is_own or capacity == "customer")
            if is_due and tag not in fields and (code := definition.meanings.code(tag, capacity)):
                fields[tag] = code
        return fields

    def reworded(self, standard: Body) -> Body:
        """A FIX 4.4 report's instrument, legs, side and time in force, in this dialect's form."""
        definition, layout, fields = self._definition, self._layout, plain(standard)
        body = instrument.in_form(standard, layout.tags, definition.spells_out_series and fields.get(442) != "3")
        if (legs := entries(body, 555)) and (group := layout.groups.get(555)):
            body[555] = multileg.legs_in_form(legs, group, definition.spells_out_series)
        elif len(legs) == 1 and 654 in legs[0]:
            body[654] = legs[0][654]
        if side := fields.get(54):
            choices = (side, _SIDES.get(side, _UNDISCLOSED), *codes.SIDES)
            body[54] = next((code for code in choices if allows(self._dictionary, 54, code)), side)
        word = codes.TIMES_IN_FORCE.get(fields.get(59, ""))
        if word and word not in definition.meanings.words(59, fields[59]):
            body[59] = definition.meanings.code(59, word) or fields[59]
        return body
