"""ExecutionReports and OrderCancelRejects, between a dialect and the standard one."""

from collections.abc import Mapping

from fixgw.dialects import codes, exec_ids, instrument, meanings
from fixgw.dialects.bodies import Body, allows, plain
from fixgw.dialects.definition import ENDINGS, Definition, Wording
from fixgw.dialects.echo import Echoes
from fixgw.dialects.field_rules import edited
from fixgw.dialects.request_translation import Lacking
from fixgw.dialects.wordings import Wordings
from fixgw.wire.standard import is_standard_tag
from matching.model.reasons import Explanation, Reason

_TELLING_TAGS = (20, 150)  # ExecTransType and ExecType tell one kind of report from another
# The reasons for which an order ends in a state of its own. A dialect may lack that state.
_STATES = {Reason.EXPIRED: "expired", Reason.DONE_FOR_DAY: "done_for_day"}


class ReportTranslator:
    def __init__(self, definition: Definition, overrides: Mapping[Reason, Wording]) -> None:
        self._definition = definition
        self._standard = definition.standard
        self._wordings = Wordings(definition, overrides)
        self._standard_wordings = Wordings(definition.standard, overrides)

    def event_of(self, fields: Mapping[int, str]) -> str | None:
        return event_of(self._definition, fields, self.reasons_of(fields))

    def reasons_of(self, fields: Mapping[int, str]) -> frozenset[Reason]:
        return _reasons_of(self._wordings, fields)

    def to_standard(self, given: Body) -> Body:
        definition, standard, fields = self._definition, self._standard, plain(given)
        body, reasons = dict(given), self.reasons_of(fields)
        event = event_of(definition, fields, reasons) if fields[35] == "8" else None
        if fields.get(37, definition.no_order_id) == definition.no_order_id:
            body[37] = standard.no_order_id
        if status := _status_of(definition, fields, event, reasons):
            body[39] = standard.statuses[status]
        if event is not None:
            body = self._execution_to_standard(body, event, reasons)
        tag = 102 if fields[35] == "9" else 103
        usual = {self._standard_wordings.code(reason, "", tag == 102) for reason in reasons}
        if tag in body and len(usual) == 1 and (code := usual.pop()):
            body[tag] = code
        elif tag in body and not allows(standard.published, tag, str(body[tag])):
            body[tag] = str(codes.OTHER)
        # What is left of the other version's fields has no place in the report. A venue's own fields stay.
        known = {*standard.published.body_layout(fields[35]).tags, *standard.published.header_tags}
        known.update(standard.published.trailer.tags)
        return {tag: value for tag, value in body.items() if tag in known or not is_standard_tag(tag)}

    def _execution_to_standard(self, body: Body, event: str, reasons: frozenset[Reason]) -> Body:
        definition, standard, fields = self._definition, self._standard, plain(body)
        usual, tags = standard.reports[event], standard.published.body_layout("8").tags
        for tag, rule in definition.reports[event].items():
            is_filler = rule.kind == "default" and tag in (31, 32) and fields.get(tag) == rule.text
            if is_filler or (rule.kind == "reason" and tag not in usual):
                body.pop(tag, None)
        body[150] = usual[150].text
        said = [each for each in definition.meanings.said(fields) if not each.is_party]
        for each in said:
            if each.word in meanings.LIQUIDITIES:
                body.pop(each.tag, None)
            elif each.word in meanings.TIMES_IN_FORCE and each.tag == 59:
                body[59] = standard.meanings.code(59, each.word) or each.code
        # One flag may stand for a routed trade and for another kind, and only the routed one names a market.
        for word in (each.word for each in said if each.word != "routed" or 30 in fields):
            is_said = word in meanings.LIQUIDITIES or (word in meanings.CAPACITIES and word != "customer")
            if is_said and (spelling := standard.meanings.spelling(word, tags)):
                body.setdefault(*spelling)
        if event == "restated" and len(reasons) == 1 and (code := codes.EXEC_RESTATEMENT_REASON.get(min(reasons))):
            body.setdefault(378, str(code))
        body = instrument.in_form(body, tags, spelled_out=False)
        if definition.spells_out_series and isinstance(symbol := instrument.read_series(fields), str):
            body[55] = symbol
        if 654 in fields:
            body[555] = [{600: body.get(55, "[N/A]"), 654: body.pop(654)}]
        return body

    def from_standard(self, given: Body) -> Body:
        """It has only what the fix44 report had, so a field that fix44 does not echo is missing."""
        definition, standard, fields = self._definition, self._standard, plain(given)
        body, reasons = dict(given), _reasons_of(self._standard_wordings, fields)
        if fields.get(37) == standard.no_order_id:
            body[37] = definition.no_order_id
        event = event_of(standard, fields, reasons) if fields[35] == "8" else None
        if status := _status_of(standard, fields, event, reasons):
            working = "new" if fields.get(14, "0") == "0" else "partially_filled"
            status = "replaced" if (event, status) == ("replaced", "new") else status
            body[39] = definition.statuses.get(status, definition.statuses[working])
        tag, rule = (102, None) if fields[35] == "9" else (103, definition.reports.get(event or "", {}).get(103))
        if len(reasons) == 1 and 58 in fields:
            why = Explanation(min(reasons), fields[58].removeprefix(f"{min(reasons)}: "))
            body[58] = self._wordings.text(why, tag == 102)
            if (tag in body or rule) and (code := self._wordings.code(why.reason, "", tag == 102)):
                body[tag] = code
        return body if event is None else self._execution_from_standard(body, event)

    def _execution_from_standard(self, body: Body, event: str) -> Body:
        definition, fields = self._definition, plain(body)
        dictionary, tags = definition.published, definition.published.body_layout("8").tags
        if event in definition.unreported:
            raise Lacking(f"{definition.name} sends no report when an order is {event.replace('_', ' ')}")
        for said in self._standard.meanings.said(fields):
            is_said = said.word in (*meanings.LIQUIDITIES, *meanings.CAPACITIES) and not said.is_party
            if is_said and said.tag not in tags and (spelling := definition.meanings.spelling(said.word, tags)):
                body.setdefault(*spelling)
        body = Echoes(definition).reworded(body)
        groups = {tag: value for tag, value in body.items() if isinstance(value, list)}
        body = dict(edited(plain(body).items(), definition.reports[event], dictionary)) | groups
        known = {*tags, *dictionary.header_tags, *dictionary.trailer.tags}
        return {tag: value for tag, value in body.items() if tag in known or not is_standard_tag(tag)}


def _reasons_of(wordings: Wordings, fields: Mapping[int, str]) -> frozenset[Reason]:
    of_cancel = fields.get(35) == "9"
    return wordings.reasons(fields.get(102 if of_cancel else 103), fields.get(58), of_cancel)


def event_of(definition: Definition, fields: Mapping[int, str], reasons: frozenset[Reason] = frozenset()) -> str | None:
    """Several events may share an ExecType(150), and then the report's other fields tell them apart."""
    fitting = [
        event
        for event, rules in definition.reports.items()
        if all(
            rules[tag].kind != "constant" or rules[tag].text == fields.get(tag) for tag in {*_TELLING_TAGS} & {*rules}
        )
    ]
    likely = [
        "status" if fields.get(17) == exec_ids.OF_STATUS else "",
        "cancelled" if 41 in fields else "",
        *(_STATES.get(reason, "") for reason in sorted(reasons)),
        ENDINGS["cancelled"],
        ENDINGS["done_for_day"],
        "fill" if fields.get(151) == "0" else "partial_fill",
    ]
    return next((event for event in (*likely, *fitting) if event in fitting), None)


def _status_of(
    definition: Definition, fields: Mapping[int, str], event: str | None, reasons: frozenset[Reason]
) -> str | None:
    """What fix44 would show in OrdStatus(39)."""
    if event in ("pending_cancel", "pending_replace") and event not in definition.statuses:
        return event
    fitting = [status for status, code in definition.statuses.items() if code == fields.get(39)]
    likely = (*(_STATES.get(reason) for reason in sorted(reasons)), "cancelled", "done_for_day", *fitting)
    status = next((each for each in likely if each in fitting), None)
    return "new" if status == "replaced" else status
