"""Reads the steps of a plan's test."""

from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches

from fixgw.certify import answers
from fixgw.certify.plan import (
    AWAITED,
    DROP_COPY,
    LOG_ON,
    WAIT,
    Ask,
    Await,
    Detail,
    Expect,
    Instruct,
    Receive,
    ReceiveNo,
    Step,
    Sync,
    Within,
)
from fixgw.dialects.definition import EVENTS
from fixgw.script import nodes
from fixgw.script.actions import ActionCall
from fixgw.script.fields import number
from fixgw.script.matchers import Pattern
from fixgw.script.steps import each_step, source_of, verb_of
from fixgw.script.variables import Scope, is_pending
from fixgw.settings.errors import Place
from fixgw.settings.reader import Node
from fixgw.settings.schema import suggestion
from fixgw.settings.values import shown
from fixgw.venue.actions import ACTIONS
from fixgw.wire.dictionary import Dictionary

WAITING_VERBS = ("receive", "receive_no", "expect", "await", "sync", "ask")
VERBS = ("instruct", *WAITING_VERBS, *ACTIONS)
INSTRUCTION_KINDS = (
    *(LOG_ON, "log_out", "new_order", "cancel", "replace", "status", "mass_cancel", "test_request", WAIT),
    *("new_spread", "new_cross", "respond", "quote", "cancel_quote"),
    *("snapshot", "subscribe_book", "unsubscribe_book"),
    *("subscribe_security", "subscribe_trading_session", "unsubscribe_status"),
)
LEG_KEYS = ("series", "side", "ratio")
QUESTION_KEYS = ("about", "order", "series", *answers.FIELDS)
# The keys of an instruction, and their usual values. A plan may add its own, so only a likely typo is refused.
INSTRUCTION_WORDS: dict[str, Sequence[str]] = {
    "text": (),
    "do": INSTRUCTION_KINDS,
    "order": (),
    "series": (),
    "side": ("buy", "sell"),
    "type": ("market", "limit", "stop", "stop_limit"),
    "quantity": (),
    "price": (),
    "stop_price": (),
    "time_in_force": ("day", "gtc", "ioc", "fok", "opening", "gtd"),
    "expire_date": (),
    "contra_order": (),
    **dict.fromkeys(answers.SUBJECTS["quote"].fields, ()),
}

CONDITIONS = {"if_reported": True, "unless_reported": False}

_BESIDE = ("hint", "within", "refused", "session", "warn", *CONDITIONS)
_KEYS_OF_A_PROMPT = ("id", "test", "attempt", "kind")
_LONGEST_WAIT = 86_400


class StepReader:
    def __init__(self, lines: Sequence[str], scope: Scope, defaults: Mapping[str, str], dictionary: Dictionary) -> None:
        self._lines = lines
        self._scope = scope
        self._dictionary = dictionary
        self._defaults = {**defaults, "session": "${session}"}
        self._orders: list[str] = []
        self._unchecked_instruction: Place | None = None  # An instruction that no `receive` has followed yet.
        self._last_had_condition = False  # Of the last instruction.

    def read(self, node: Node) -> tuple[Step, ...]:
        steps = tuple(map(self._step, each_step(node, self._scope)))
        if not (judging := [step for step in steps if isinstance(step.detail, Receive | ReceiveNo | Ask | Sync)]):
            raise nodes.where(node).error("the test judges nothing that the OMS does; add a receive or an ask step")
        if all(step.conditions for step in judging):
            cause = "in some dialects the test might judge nothing; add a receive, an ask or a sync with no condition"
            raise nodes.where(node).error(cause)
        self._require_receive()
        return steps

    def _step(self, written: Node) -> Step:
        verb, given = verb_of(self._scope.fill(written), VERBS, _BESIDE)
        if "refused" in given and verb not in ACTIONS:
            raise nodes.where(given["refused"]).error(f"refused goes beside a control action, and {verb} is not one")
        if "within" in given and verb not in WAITING_VERBS:
            raise nodes.where(given["within"]).error(f"within bounds a wait, and {verb} does not wait")
        hint = nodes.typed(given["hint"], "hint", nodes.PROSE) if "hint" in given else None
        within = _within(given["within"]) if "within" in given else None
        if (session := given.get("session")) and (session.value != DROP_COPY or verb == "instruct"):
            raise nodes.where(session).error(f"session takes only {DROP_COPY}, and does not go beside instruct")
        source = source_of(written, self._lines)
        conditions = tuple((_event(given[key]), wanted) for key, wanted in CONDITIONS.items() if key in given)
        detail = self._detail(verb, given)
        return Step(
            detail, written.place.line, source, hint, within, session is not None, conditions, _warns(verb, given)
        )

    def _detail(self, verb: str, given: Mapping[str, Node]) -> Detail:
        node = given[verb]
        match verb:
            case "instruct":
                if not CONDITIONS.keys().isdisjoint(given) and self._last_had_condition:
                    self._unchecked_instruction = None  # One `receive` can follow instructions for different dialects.
                self._last_had_condition = not CONDITIONS.keys().isdisjoint(given)
                return self._instruct(node)
            case "ask":
                return self._ask(node)
            case "receive":
                self._unchecked_instruction = None
                return Receive(self._pattern(verb, node))
            case "receive_no":
                return ReceiveNo(self._pattern(verb, node))
            case "await":
                if (event := nodes.text(node, verb).casefold()) not in AWAITED:
                    raise node.place.error(f"await is {shown(event)}, and must be {' or '.join(AWAITED)}")
                return Await(event)
            case "expect":
                return Expect(self._pattern(verb, node))
            case "sync":
                if node.value not in (None, {}, "true"):
                    raise node.place.error("sync takes no arguments")
                return Sync()
        defaults = self._defaults | ({"session": "${drop_copy}"} if "session" in given else {})
        return ActionCall.read(verb, node, defaults, given.get("refused"))

    def _pattern(self, verb: str, node: Node) -> Pattern:
        pattern = Pattern.read(self._dictionary, node, self._scope)
        if not pattern.matchers:
            raise nodes.where(node).error(f"{verb} names no field")
        return pattern

    def _instruct(self, node: Node) -> Instruct:
        self._require_receive()
        details = {"series": self._defaults["series"]}
        legs: tuple[dict[str, str], ...] = ()
        for written, child in nodes.mapping(node, "what follows instruct").items():
            key = written.strip().casefold()
            if key in _KEYS_OF_A_PROMPT:
                raise nodes.where(child).error(f"every prompt has its own {key}; give this another name")
            if key == "legs":
                legs = tuple(map(_leg, nodes.items(child, key)))
                continue
            _check_spelling("an instruction has no key", key, (*INSTRUCTION_WORDS, "legs"), nodes.where(child))
            details[key] = nodes.typed(child, key, nodes.PROSE)
            _check_spelling(f"{key} has no value", details[key], INSTRUCTION_WORDS.get(key, ()), child.place)
        if "text" not in details:
            raise nodes.where(node).error("the instruction has no text for a person")
        self._orders += (details[key] for key in ("order", "contra_order") if key in details)
        if details.get("do") not in (WAIT, LOG_ON):
            self._unchecked_instruction = nodes.where(node)
        return Instruct(details, legs)

    def _ask(self, node: Node) -> Ask:
        self._require_receive()
        given = nodes.keyed(node, "a question", QUESTION_KEYS)
        about = _subject(given.pop("about")) if "about" in given else answers.ORDER
        subject = answers.SUBJECTS[about]
        names = {}
        if "{order}" in subject.wording:
            if "order" not in given:
                raise nodes.where(node).error("the question names no order")
            names["order"] = self._known_order(given.pop("order"))
        if "{series}" in subject.wording:
            names["series"] = (
                nodes.text(given.pop("series"), "series") if "series" in given else self._defaults["series"]
            )
        takes = f"it takes {', '.join(subject.fields)}"
        if not given:
            raise nodes.where(node).error(f"the question asks nothing; {takes}")
        if wrong := next((key for key in given if key not in subject.fields), None):
            raise nodes.where(given[wrong]).error(f"a question with `about: {about}` has no {wrong}; {takes}")
        return Ask(about, names, {field: _choices(field, child) for field, child in given.items()})

    def _known_order(self, label: Node) -> str:
        if (order := nodes.text(label, "order")) not in self._orders:
            hint = suggestion(order, dict.fromkeys(self._orders)) if self._orders else ""
            raise label.place.error(f"no instruction before this names the order {shown(order)}{hint}")
        return order

    def _require_receive(self) -> None:
        if self._unchecked_instruction:
            cause = "no receive follows this instruction, so it could be gone before the OMS has acted on it"
            raise self._unchecked_instruction.error(f"{cause}; add one, or write `do: wait`")


def _check_spelling(lead: str, word: str, known: Collection[str], place: Place) -> None:
    if (
        word not in known
        and not is_pending(word)
        and (meant := get_close_matches(word.casefold(), known, n=1, cutoff=0.8))
    ):
        raise place.error(f"{lead} {shown(word)}; did you mean '{meant[0]}'?")


def _leg(node: Node) -> dict[str, str]:
    given = nodes.keyed(node, "a leg", LEG_KEYS)
    if "series" not in given or "side" not in given:
        raise node.place.error("a leg needs a series and a side")
    leg = {"ratio": "1"} | {key: nodes.text(child, key) for key, child in given.items()}
    _check_spelling("side has no value", leg["side"], INSTRUCTION_WORDS["side"], given["side"].place)
    return leg


def _subject(node: Node) -> str:
    if (about := nodes.text(node, "about").casefold()) not in answers.SUBJECTS:
        hint = suggestion(about, answers.SUBJECTS) or f"; the choices are {', '.join(answers.SUBJECTS)}"
        raise node.place.error(f"a question cannot be about {shown(about)}{hint}")
    return about


def _event(node: Node) -> str:
    if (event := nodes.text(node, "an event").casefold()) not in EVENTS:
        hint = suggestion(event, EVENTS) or f"; the choices are {', '.join(EVENTS)}"
        raise node.place.error(f"there is no event {shown(event)}{hint}")
    return event


def _choices(field: str, node: Node) -> tuple[str | None, ...]:
    if not isinstance(node.value, dict):
        return (_expected(field, node),)
    if not (given := nodes.keyed(node, f"the matcher for {field}", ("one_of",))):
        raise node.place.error(f"the matcher for {field} is empty; it takes one_of")
    return tuple(_expected(field, each) for each in nodes.items(given["one_of"], "one_of"))


def _expected(field: str, node: Node) -> str | None:
    text = nodes.text(node, field)
    with nodes.named_at(node.place):
        return text if is_pending(text) else answers.read_value(field, text)


def _warns(verb: str, given: Mapping[str, Node]) -> bool:
    if "warn" in given and verb not in ("receive", "receive_no", "await"):
        raise nodes.where(given["warn"]).error(f"warn goes beside receive, receive_no or await, and not beside {verb}")
    return "warn" in given and nodes.typed(given["warn"], "warn", nodes.FLAG)


def _within(node: Node) -> Within:
    text = nodes.text(node, "within")
    if text.casefold() == "heartbeat":
        return "heartbeat"
    if (seconds := number(text)) is None or not 0 < seconds <= _LONGEST_WAIT:
        raise node.place.error(f"within is {shown(text)}, and must be heartbeat, or seconds above 0 and up to a day")
    return float(seconds)
