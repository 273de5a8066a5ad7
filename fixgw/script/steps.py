"""Reads the steps of a scenario."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fixgw.script import nodes
from fixgw.script.actions import ActionCall
from fixgw.script.case import SessionSpec, Step, Verb
from fixgw.script.fields import Template
from fixgw.script.matchers import Pattern
from fixgw.script.variables import Scope
from fixgw.settings.reader import Node
from fixgw.settings.schema import suggestion
from fixgw.settings.values import shown
from fixgw.venue.actions import ACTIONS
from fixgw.wire.tags import Tag

VERBS = (*(verb.value for verb in Verb), *ACTIONS)

_BESIDE = ("session", "refused")


def each_step(node: Node, scope: Scope, depth: int = 0) -> Iterator[Node]:
    """The steps in order. A nested list, such as an alias or a variable brings, is flattened."""
    for item in map(scope.resolve, nodes.items(scope.resolve(node), "steps")):
        if not isinstance(item.value, list):
            yield item
        elif depth > 8:
            raise item.place.error("lists of steps are nested too deep")
        elif item.value:
            yield from each_step(item, scope, depth + 1)


def verb_of(node: Node, verbs: Sequence[str], beside: Sequence[str]) -> tuple[str, dict[str, Node]]:
    """A step's one verb, and all its keys."""
    if isinstance(node.value, str):
        node = replace(node, value={node.value: Node(None, node.place)})
    given = {}
    for key, child in nodes.mapping(node, "a step").items():
        if (name := key.strip().casefold()) not in (*verbs, *beside):
            hint = suggestion(name, (*verbs, *beside)) or f"; the steps are {', '.join(verbs)}"
            raise nodes.where(child).error(f"there is no step {shown(key)}{hint}")
        given[name] = child
    found = [name for name in given if name not in beside]
    if not found:
        raise node.place.error(f"this step does nothing; give it a verb such as {verbs[0]} or expect")
    if len(found) > 1:
        cause = f"a step has one verb, and this has {found[0]} and {found[1]}; start each with a dash"
        raise nodes.where(given[found[1]]).error(cause)
    return found[0], given


def source_of(written: Node, lines: Sequence[str]) -> tuple[str, ...]:
    """A step's lines as they stand in the file, for a failure to quote."""
    first, end = written.place.line - 1, nodes.last_line(written)
    # A node knows only its first line, so the further lines of a long text are found by their deeper indent.
    while end < len(lines) and lines[end].strip() and _indent(lines[end]) > _indent(lines[first]):
        end += 1
    return tuple(lines[first:end])


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


class StepReader:
    def __init__(
        self,
        lines: Sequence[str],
        scope: Scope,
        sessions: Sequence[SessionSpec],
        defaults: Mapping[str, str],
    ):
        self._lines = lines
        self._scope = scope
        self._session_specs = {spec.name.casefold(): spec for spec in sessions}
        self._first = sessions[0]
        self._defaults = defaults

    def read(self, node: Node) -> Iterator[Step]:
        return map(self._step, each_step(node, self._scope))

    def _step(self, written: Node) -> Step:
        verb, given = verb_of(self._scope.fill(written), VERBS, _BESIDE)
        spec = self._session(given["session"]) if "session" in given else self._first
        detail = self._detail(verb, given, spec)
        return Step(verb, spec.name, detail, written.place.line, source_of(written, self._lines))

    def _session(self, node: Node) -> SessionSpec:
        name = nodes.text(node, "session")
        if name.casefold() not in self._session_specs:
            hint = suggestion(name, (spec.name for spec in self._session_specs.values()))
            raise node.place.error(f"the scenario has no session {shown(name)}{hint}")
        return self._session_specs[name.casefold()]

    def _detail(
        self, verb: str, given: dict[str, Node], spec: SessionSpec
    ) -> Template | Pattern | ActionCall | str | None:
        node = given[verb]
        if verb in ACTIONS:
            return ActionCall.read(verb, node, {**self._defaults, "session": spec.name}, given.get("refused"))
        if "refused" in given:
            raise nodes.where(given["refused"]).error(f"refused goes beside a control action, and {verb} is not one")
        match verb:
            case Verb.SEND:
                template = Template.read(spec.dictionary, node)
                if Tag.MSG_TYPE not in dict(template.fields):
                    raise nodes.where(node).error("the message to send has no MsgType(35)")
                return template
            case Verb.LOG_ON:
                return Template.read(spec.dictionary, node)
            case Verb.SEND_RAW:
                return nodes.text(node, verb)
            case Verb.EXPECT:
                pattern = Pattern.read(spec.dictionary, node, self._scope)
                if not pattern.matchers:
                    raise nodes.where(node).error("expect names no field; for silence, write expect_nothing")
                return pattern
        if node.value not in (None, {}, "true"):
            raise node.place.error(f"{verb} takes no arguments; to name its session, put `session:` beside it")
        return None
