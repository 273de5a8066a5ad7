"""A dialect's rules of engagement as Markdown, made from its data."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from fixgw.dialects import codes, meanings
from fixgw.dialects.definition import ASKED, EVENTS, STATUSES, Definition, FieldRule
from fixgw.dialects.dialect import Dialect
from fixgw.dialects.intent import CARRIED_OUT
from fixgw.dialects.requests import OrderDefaults
from fixgw.dialects.wordings import Wordings
from fixgw.session.options import SessionOptions
from fixgw.wire.dictionary import all_tags
from fixgw.wire.parser import Validation
from fixgw.wire.standard import STANDARDS
from matching.model.reasons import Reason

# All that Markdown may read as markup. An underscore inside a word is none, and a colon or a dot only in an address.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.", re.IGNORECASE)
_ACRONYMS = ("gtc", "gtd", "ioc", "fok")
_FIELD_WORDS = {
    "minimum_quantity": "The least quantity to trade",
    "reserve": "The quantity to show",
    "firm": "The firm",
    "directed_to": "The firm that the order is directed to",
    "clearing_firm": "The clearing firm",
    "clearing_account": "The clearing account",
    "executing_broker": "The executing broker",
    "client_id": "The client",
}
_VALIDATIONS = {
    Validation.STRICT: "Any tag that the dictionary does not give the message is rejected",
    Validation.STANDARD: "An unknown tag of 5000 or more is ignored, and any other is rejected",
    Validation.LENIENT: "Unknown tags are ignored",
}
_LEG_REPORTS = {
    "order_and_legs": "A complex order is reported as a whole, and each fill also for each leg.",
    "order": "A complex order is reported as a whole, and never by its legs.",
    "legs": "A complex order is reported for each leg. Only a reject covers the whole order.",
}
_OWN_TEXT = "The reason's name, and a sentence with the values"


def rules_of_engagement(definition: Definition, venue_comp_id: str, client_comp_id: str) -> str:
    """The whole page, for a session between these CompIDs."""
    return "\n\n".join(filter(None, _Page(definition).blocks(venue_comp_id, client_comp_id))) + "\n"


class _Page:
    """Its parts are plain text until `_text` escapes them, so that nothing in a dialect's files becomes markup."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._dictionary = definition.dictionary
        self._label = definition.dictionary.label
        dialect = Dialect(definition, OrderDefaults("", "", True, False, False), (), False, lambda *_: None)
        feeds = dialect.publishing
        self._served = [
            code
            for code in self._dictionary.messages
            if code in dialect.readers
            or (definition.serves(code) and feeds.serves(code) and not feeds.unanswerable(code))
        ]

    def blocks(self, venue_comp_id: str, client_comp_id: str) -> Iterator[str]:
        definition = self._definition
        yield f"# Rules of engagement: {_text(definition.name)}"
        if definition.description:
            yield _text(f"The interface: {definition.description.rstrip('.')}.")
        yield (
            "This is how fixgw, a simulator, speaks the dialect. It is made from the dialect's data, and is no "
            "exchange's own document. A venue file's `comp_id`, `validation` and `reasons` go before it."
        )
        yield from _section("The session", self._session(venue_comp_id, client_comp_id))
        yield from _section("Requests and their required fields", *self._requests())
        yield from _section("Lengths, allowed values and defaults", self._bounds())
        yield from _section("Fields and values beyond the standard", self._own_fields())
        yield from _section("What tags and values mean", *self._meanings())
        yield from _section("Order types and instructions", self._instructions())
        yield from _section("Cancels and replaces", self._amendments())
        yield from _section("Reports", *self._reports())
        yield from _section("Reasons", *self._reasons())
        yield from _section("Not served", self._not_served())

    def _session(self, venue_comp_id: str, client_comp_id: str) -> str:
        definition = self._definition
        rows = [
            (self._label(8), definition.begin_string),
            (self._label(49), f"Yours, such as {client_comp_id}"),
            (self._label(56), venue_comp_id),
            *((self._label(tag), "Required in each order") for tag in definition.required_header),
            (self._label(141), "Served" if definition.serves_reset_flag else "Not served"),
            ("Validation", _VALIDATIONS[definition.validation or SessionOptions().validation]),
            ("A field with no value", "Counts as absent" if definition.allow_empty_values else "Is rejected"),
            ("Timestamps from the venue", f"UTC, with {definition.timestamp_digits} fraction digits"),
        ]
        return _table(("Subject", "Rule"), rows)

    def _requests(self) -> Iterator[str]:
        yield "A message that lacks a required field gets a Reject(3) with SessionRejectReason(373)=1."
        yield _table(
            ("Message", "Required", "When"), (row for code in ("A", *self._served) for row in self._required(code))
        )
        symbol = "is always the root" if self._definition.spells_out_series else "is an OSI symbol, or the root"
        yield _text(
            f"An order also needs a quantity, a series, and the prices that its type calls for. {self._label(55)} "
            f"{symbol}. A root goes with the expiry, the strike, and put or call."
        )

    def _required(self, msg_type: str) -> Iterator[tuple[str, str, str]]:
        always, others = list(self._dictionary.body_layout(msg_type).required), []
        for choices, when in self._definition.requirements.get(msg_type, ()):
            if len(choices) == 1 and not when:
                always += choices[0]
            else:
                fields = ", or ".join(" with ".join(map(self._label, choice)) for choice in choices)
                condition = " and ".join(f"{self._label(tag)} is {' or '.join(values)}" for tag, values in when)
                others.append(("", fields, condition or "Always"))
        yield self._dictionary.message_label(msg_type), self._labels(dict.fromkeys(always)) or "Nothing", "Always"
        yield from others

    def _bounds(self) -> str:
        definition = self._definition
        lengths = {
            tag: f"At most {most}" if least == 1 else f"{least} to {most}"
            for tag, (least, most) in definition.lengths.items()
        }
        rows = (
            (
                self._label(tag),
                lengths.get(tag, ""),
                ", ".join(definition.allowed.get(tag, ())),
                definition.defaults.get(tag, ""),
            )
            for tag in sorted({*lengths, *definition.allowed, *definition.defaults})
        )
        return _table(("Field", "Characters", "Only these values", "If an order leaves it out"), rows)

    def _own_fields(self) -> str:
        dictionary, usual = self._dictionary, STANDARDS[self._definition.begin_string].fields
        messages = {code: all_tags(dictionary.body_layout(code)) for code in ("A", *self._served, "8", "9")}
        rows = []
        for tag, field in sorted(dictionary.fields.items()):
            known = usual[tag].values if tag in usual else {}
            values = [f"{code} {name}" for code, name in field.values.items() if code not in known]
            places = ["the header"] if tag in dictionary.header_tags else []
            places += [code for code, tags in messages.items() if tag in tags]
            if places and (values or tag not in usual):
                rows.append((self._label(tag), field.type.lower(), ", ".join(values), ", ".join(places)))
        return _table(("Field", "Type", "New values", "In"), rows)

    def _meanings(self) -> Iterator[str]:
        known = self._dictionary.header_tags.union(*(self._dictionary.body_layout(code).tags for code in self._served))
        known = known.union(self._dictionary.body_layout("8").tags)
        rows: list[tuple[str, str, str]] = []
        for tag, meaning in self._definition.meanings.table.items():
            if tag not in known:
                continue
            if isinstance(meaning, str):
                rows.append((self._label(tag), "Any", _FIELD_WORDS.get(meaning) or _sentence(_words(meaning))))
                continue
            alike: dict[tuple[str, ...], list[str]] = {}
            for code, words in meaning.items():
                alike.setdefault(words, []).append("Any other" if code == meanings.ANY_OTHER else code)
            rows += [
                (self._label(tag), ", ".join(listed), _sentence(" or ".join(map(_words, words))))
                for words, listed in alike.items()
            ]
        yield _table(("Field", "Value", "Means"), rows)
        yield "Where several fields give a capacity, the first in this table holds. With none, it is a customer's."

    def _instructions(self) -> str:
        rows = (
            (_sentence(_words(word)), asked, self._outcome(word)) for word in ASKED if (asked := self._asking(word))
        )
        return _table(("An order that asks for", "By", "Is"), rows)

    def _asking(self, word: str) -> str | None:
        """None if an order has no way to ask for it."""
        table, dictionary = self._definition.meanings, self._dictionary
        tags = dictionary.body_layout("D").tags if "D" in dictionary.messages else {}
        if word in codes.ORD_TYPE:
            return f"{self._label(40)}={codes.ORD_TYPE[word]}"
        if (whole := table.field(word)) is not None and whole in tags:
            return self._label(whole)
        spelling = table.spelling(word, tags)
        return spelling and f"{self._label(spelling[0])}={spelling[1]}"

    def _outcome(self, word: str) -> str:
        becomes, only_for = self._definition.policy(word)
        lacking = {*meanings.INSTRUCTIONS, *meanings.SIZED_INSTRUCTIONS} - CARRIED_OUT
        if becomes is None or lacking.intersection(becomes):
            return "Rejected"
        if becomes == (word,):
            outcome = "Accepted"
        else:
            outcome = f"Turned into {' and '.join(map(_words, becomes))}" if becomes else "Accepted, and it is ignored"
        return (
            f"{outcome} if its capacity is {' or '.join(map(_words, only_for))}; else rejected" if only_for else outcome
        )

    def _amendments(self) -> str:
        definition = self._definition
        rows = [
            ("A replace keeps, whatever it says", self._labels(definition.inherits) or "Nothing"),
            ("A replace keeps, unless it has them", self._labels(definition.inherits_if_absent) or "Nothing"),
            (
                "A replace keeps its priority",
                "If it only lowers the quantity" if definition.size_cut_keeps_priority else "Never",
            ),
            *(
                (f"A {kind} gets a pending report", "Always" if kind in definition.pending_reports else "If it is held")
                for kind in ("cancel", "replace")
            ),
            ("A request after a pending cancel", "Is refused" if definition.refuses_after_pending_cancel else "Waits"),
            (f"A used {self._label(11)}", "Gets no answer" if definition.ignores_duplicates else "Is rejected"),
        ]
        return _table(("Subject", "Rule"), rows)

    def _reports(self) -> Iterator[str]:
        definition = self._definition
        sent = {event: definition.reports[event] for event in EVENTS if self._is_sent(event)}
        shared = {
            tag: rule
            for tag, rule in next(iter(sent.values()), {}).items()
            if tag != 150 and all(rules.get(tag) == rule for rules in sent.values())
        }
        rows = []
        for event in EVENTS:
            own = {tag: rule for tag, rule in sent.get(event, {}).items() if tag not in shared}
            rows.append((_sentence(_words(event)), self._whether_sent(event), self._rules(own)))
        yield _table(("Event", "ExecutionReport(8)", "With"), rows)
        notes = [
            shared and f"Every ExecutionReport has: {self._rules(shared)}.",
            definition.echo and f"These come back as the order had them: {self._labels(self._echoed(shared))}.",
            f"Where there is no order, {self._label(37)} is {definition.no_order_id}, in a message that has it.",
            definition.echo and "They outlast a replace that leaves them out, unless they change how the order trades.",
            definition.serves("AB") and _LEG_REPORTS[definition.leg_reports],
            *(
                f"Every {self._dictionary.message_label(code)} also has {self._constants(fields)}."
                for code, fields in definition.added.items()
                if fields
            ),
        ]
        yield _list(note for note in notes if isinstance(note, str))
        states = ((_sentence(_words(name)), definition.statuses.get(name, "Not used")) for name in STATUSES)
        yield _table(("An order's state", self._label(39)), states)

    def _echoed(self, shared: Mapping[int, FieldRule]) -> Iterator[int]:
        tags = self._definition.published.body_layout("8").tags
        kept = (tag for tag in self._definition.echo if tag in tags)
        return (tag for tag in kept if tag not in shared or shared[tag].kind == "default")

    def _is_sent(self, event: str) -> bool:
        can_be_asked = event != "status" or not {"H", "AF"}.isdisjoint(self._served)
        return can_be_asked and event not in self._definition.unreported

    def _whether_sent(self, event: str) -> str:
        if not self._is_sent(event):
            return "None"
        return "Only to a session with optional_reports" if event in self._definition.optional_reports else "Sent"

    def _rules(self, rules: Mapping[int, FieldRule]) -> str:
        return "; ".join(self._rule(tag, rules[tag]) for tag in sorted(rules, key=lambda tag: tag != 150))

    def _rule(self, tag: int, rule: FieldRule) -> str:
        label = self._label(tag)
        return {
            "constant": f"{label}={rule.text}",
            "default": f"{label}={rule.text} if it has no other value",
            "copy": f"{label} the same as {self._label(rule.source)}",
            "reason": f"the reason's code in {label}",
            "none": f"no {label}",
        }[rule.kind]

    def _constants(self, fields: Mapping[int, str]) -> str:
        return ", ".join(f"{self._label(tag)}={value}" for tag, value in fields.items())

    def _reasons(self) -> Iterator[str]:
        yield "In an ExecutionReport(8). The code is there only in those events that have one, as listed above."
        yield _table(("Reason", "Case", self._label(103), self._label(58)), self._wordings(of_cancel=False))
        yield "In an OrderCancelReject(9). A replace is also refused for the reasons above, with the same texts."
        yield _table(("Reason", "Case", self._label(102), self._label(58)), self._wordings(of_cancel=True))

    def _wordings(self, of_cancel: bool) -> Iterator[tuple[str, str, str, str]]:
        """Each reason that the dialect words in a way of its own, and then one row for all the rest."""
        definition, wordings = self._definition, Wordings(self._definition, {})
        table = definition.cancel_reasons if of_cancel else definition.reasons
        # Any reason that no table names can stand for the rest.
        named = {*definition.reasons, *definition.cancel_reasons}
        rest = [("Any other", reason) for reason in Reason if reason not in named][:1]
        for name, reason in [*((str(reason), reason) for reason in Reason if reason in table), *rest]:
            cases = dict.fromkeys(each.detail for key in (reason, None) for each in table.get(key, ()) if each.detail)
            for case in (*cases, ""):
                yield (
                    name,
                    _sentence(_words(case)) or ("Any other" if cases else ""),
                    wordings.code(reason, case, of_cancel) or "None",
                    wordings.their_text(reason, case, of_cancel) or _OWN_TEXT,
                )

    def _not_served(self) -> str:
        definition, dictionary = self._definition, self._dictionary
        refused = ", ".join(dictionary.message_label(code) for code in sorted(definition.not_served))
        return _list(
            [
                *([f"{refused}: the answer is a BusinessMessageReject(j)."] if refused else []),
                "Any request that is not in the table of requests gets a BusinessMessageReject(j), or a Reject(3) if "
                "the dictionary lacks it.",
                *([] if definition.serves_reset_flag else [f"A Logon with {self._label(141)}=Y."]),
                *(f"{_sentence(warning)}." for warning in definition.warnings),
            ]
        )

    def _labels(self, tags: Iterable[int]) -> str:
        return ", ".join(map(self._label, tags))


def _section(title: str, *blocks: str) -> Iterator[str]:
    if any(blocks):
        yield f"## {title}"
        yield from blocks


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Empty if there are no rows."""
    head, *body = (f"| {' | '.join(map(_text, row))} |" for row in (heads, *rows))
    return "\n".join([head, "|---" * len(heads) + "|", *body]) if body else ""


def _list(items: Iterable[str]) -> str:
    return "\n".join(f"- {_text(item)}" for item in items)


def _text(text: str) -> str:
    """Plain text as one line of Markdown. A character that cannot be seen is written as its escape."""
    visible = "".join(each if each.isprintable() else each.encode("unicode_escape").decode("ascii") for each in text)
    return _MARKUP.sub(r"\\\g<0>", visible)


def _words(word: str) -> str:
    return word.upper() if word in _ACRONYMS else word.replace("_", " ")


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
