"""What a message is expected to hold, and how one differs from that."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from fixgw.reports.results import Mismatch
from fixgw.script import nodes
from fixgw.script.composing import NO_LAYOUT, layout_of
from fixgw.script.fields import WrittenField, equal, written_fields
from fixgw.script.messages import Pair, wire_text
from fixgw.script.naming import NamingError, described
from fixgw.script.variables import Scope, is_pending, render
from fixgw.settings.reader import Node
from fixgw.wire.dictionary import Dictionary, Layout, all_tags
from fixgw.wire.tags import Tag

MATCHERS = ("absent", "present", "contains", "regex", "one_of", "capture")
ABSENT = "absent"


class Difference(NamedTuple):
    mismatch: Mismatch
    line: int


@dataclass(frozen=True, slots=True)
class Matcher:
    """All that is asked of one field. With nothing else set, it asks that the field be present."""

    tag: int
    line: int
    absent: bool = False
    one_of: tuple[str, ...] = ()
    contains: str | None = None
    regex: str | None = None
    capture: str | None = None
    entries: "tuple[Pattern, ...] | None" = None

    def accepts(self, dictionary: Dictionary, actual: str | None, values: Mapping[str, str]) -> bool:
        if actual is None:
            return self.absent or self.entries == ()
        return (
            not self.absent
            and (
                not self.one_of
                or any(equal(dictionary, self.tag, _wanted(each, values), actual) for each in self.one_of)
            )
            and (self.contains is None or _wanted(self.contains, values) in actual)
            and (self.regex is None or _compiled(_wanted(self.regex, values)).search(actual) is not None)
        )

    def in_words(self, dictionary: Dictionary, values: Mapping[str, str]) -> str:
        wishes = [" or ".join(described(dictionary, self.tag, render(each, values)) for each in self.one_of)]
        if self.contains is not None:
            wishes.append(f"contains {render(self.contains, values)!r}")
        if self.regex is not None:
            wishes.append(f"matches /{render(self.regex, values)}/")
        return ABSENT if self.absent else " and ".join(filter(None, wishes)) or "present"


@dataclass(frozen=True, slots=True)
class Pattern:
    """What an expected message must hold. Fields that it does not name may have any value."""

    matchers: tuple[Matcher, ...]
    dictionary: Dictionary

    @classmethod
    def read(cls, dictionary: Dictionary, node: Node, scope: Scope) -> Self:
        """Read a node whose load-time variables are filled in. The names that it captures are added to the scope."""
        return cls(tuple(_matcher(field, scope) for field in written_fields(dictionary, node)), dictionary)

    @property
    def msg_type(self) -> str | None:
        """The MsgType(35), if the pattern names exactly one."""
        return next(
            (each.one_of[0] for each in self.matchers if each.tag == Tag.MSG_TYPE and len(each.one_of) == 1), None
        )

    def compare(self, pairs: Sequence[Pair], values: MutableMapping[str, str]) -> list[Difference]:
        """How a message's fields differ. If they do not, what the pattern captures is put in `values`."""
        captured: dict[str, str] = {}
        layout = layout_of(self.dictionary, next((value for tag, value in pairs if tag == Tag.MSG_TYPE), None))
        differences = list(self._differences(pairs, layout, "", values, captured))
        if not differences:
            values.update(captured)
        return differences

    def _differences(
        self, pairs: Sequence[Pair], layout: Layout, prefix: str, values: Mapping[str, str], captured: dict[str, str]
    ) -> Iterator[Difference]:
        asked: Counter[int] = Counter()  # A field that is written again stands for its next occurrence.
        for matcher in self.matchers:
            name = prefix + self.dictionary.label(matcher.tag)
            places = [index for index, (tag, _) in enumerate(pairs) if tag == matcher.tag][asked[matcher.tag] :]
            asked[matcher.tag] += 1
            actual = pairs[places[0]][1] if places else None
            if not matcher.accepts(self.dictionary, actual, values):
                found = ABSENT if actual is None else described(self.dictionary, matcher.tag, actual)
                yield Difference(Mismatch(name, matcher.in_words(self.dictionary, values), found), matcher.line)
            elif matcher.capture and actual is not None:
                captured[matcher.capture] = actual
            elif matcher.entries:
                group = layout.groups.get(matcher.tag, NO_LAYOUT)
                entries = _entries(pairs[places[0] + 1 :], group)
                for index, pattern in enumerate(matcher.entries):
                    entry = entries[index] if index < len(entries) else []
                    yield from pattern._differences(entry, group, f"{name}[{index + 1}].", values, captured)


def _entries(following: Sequence[Pair], group: Layout) -> list[list[Pair]]:
    """Split a repeating group into entries, each of which starts with the group's first tag.

    A group that the dictionary lacks has no known end, so its last entry takes the rest of the message.
    """
    members = all_tags(group)
    entries: list[list[Pair]] = []
    for tag, value in following:
        if members and tag not in members:
            break
        if tag == following[0][0]:
            entries.append([])
        entries[-1].append((tag, value))
    return entries


def _wanted(text: str, values: Mapping[str, str]) -> str:
    return wire_text(render(text, values))


def _compiled(regex: str) -> re.Pattern[str]:
    try:
        return re.compile(regex)
    except (re.error, OverflowError) as error:
        raise NamingError(f"/{regex}/ is not a regular expression: {error}") from None


def _matcher(field: WrittenField, scope: Scope) -> Matcher:
    node, line = field.node, nodes.where(field.node).line
    if isinstance(node.value, list):
        entries = tuple(Pattern.read(field.dictionary, entry, scope) for entry in field.entries())
        return Matcher(field.tag, line, one_of=(str(len(entries)),), entries=entries)
    if not isinstance(node.value, dict):
        return Matcher(field.tag, line, one_of=(field.code(node),))
    given = nodes.keyed(node, f"the matcher for {field.label}", MATCHERS)
    if not given:
        raise node.place.error(f"the matcher for {field.label} is empty; it takes {', '.join(MATCHERS)}")
    flags = {key: nodes.typed(given[key], key, nodes.FLAG) for key in ("absent", "present") if key in given}
    absent = flags.get("absent", False) or not flags.get("present", True)
    if absent and len(given) > 1:
        raise node.place.error(f"{field.label} cannot be absent and match something too")
    texts = {key: nodes.text(given[key], key) for key in ("contains", "regex", "capture") if key in given}
    if "regex" in texts and not is_pending(texts["regex"]):
        with nodes.named_at(given["regex"].place):
            _compiled(render(texts["regex"], {}))
    choices = nodes.items(given["one_of"], "one_of") if "one_of" in given else []
    capture = scope.capture(texts["capture"], given["capture"].place) if "capture" in texts else None
    return Matcher(
        field.tag, line, absent, tuple(map(field.code, choices)), texts.get("contains"), texts.get("regex"), capture
    )
