"""A FIX data dictionary: the fields and the message layouts of one version of FIX, or of one firm's variant of it."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from fixgw.wire.tags import Tag

FIRST_USER_DEFINED_TAG = 5000
_LONGEST_COMPARED = 60  # comparing words takes time that grows with the square of their length


class DictionaryError(ValueError):
    """Why a dictionary cannot be made. `line` is the line of its file, if it has one and one line is at fault."""

    def __init__(self, text: str, line: int | None = None) -> None:
        super().__init__(text)
        self.line = line


def did_you_mean(word: str, choices: Iterable[str], likeness: float = 0.6) -> str:
    """The end of a sentence that names the nearest choice. Empty if none is near."""
    by_fold = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word[:_LONGEST_COMPARED].casefold(), by_fold, n=1, cutoff=likeness)
    return f"; did you mean {by_fold[close[0]]!r}?" if close else ""


class Field(NamedTuple):
    tag: int
    name: str
    type: str
    values: dict[str, str]
    """The name of each code. Empty if any value of the type will do."""
    allows_other_values: bool = False


class MessageType(NamedTuple):
    code: str
    name: str
    is_admin: bool
    words: list[str]
    """Its body, in the notation that Dictionary describes."""


class Layout(NamedTuple):
    """The fields of a message, or of one entry of a repeating group, with components spelled out."""

    tags: dict[int, int]
    """Each tag and its place in the standard's order. A group is here by its count tag alone."""
    required: tuple[int, ...]
    groups: dict[int, "Layout"]

    @property
    def first_tag(self) -> int:
        return next(iter(self.tags))


def all_tags(layout: Layout) -> frozenset[int]:
    """The tags of a layout, and those of its groups at any depth."""
    return frozenset(layout.tags).union(*map(all_tags, layout.groups.values()))


class Dictionary:
    """Says which fields and messages exist, and what each may hold. It does not change once it is made.

    A body or a component is a list of words: `Name` is a field, `@Name` a component, and `Name [ ... ]` a repeating
    group under its count field. A `!` after a word marks it as required. The components `Header` and `Trailer` must
    be among those given. A body's layout is worked out when it is first needed, which keeps start-up short.

    `unordered` names the components whose fields may stand anywhere in an entry of a group, even under strict
    validation. They are additions to the standard, which gives them no place in its order.
    """

    def __init__(
        self,
        begin_string: str,
        fields: Iterable[Field],
        messages: Iterable[MessageType],
        components: Mapping[str, list[str]],
        unordered: Iterable[str] = (),
    ) -> None:
        self.begin_string = begin_string
        self.version = begin_string.replace(".", " ", 1)  # as people write it: FIX 4.4
        self.fields = {field.tag: field for field in fields}
        self.tags = {field.name: tag for tag, field in self.fields.items()}
        self.messages = {message.code: message for message in messages}
        self.message_names = {code: message.name for code, message in self.messages.items()}
        self.admin_types = frozenset(code for code, message in self.messages.items() if message.is_admin)
        self.components = components
        self.unordered = tuple(unordered)
        # For each data field, the field that must come just before it and give its length. One with none is text.
        self.length_tags = {
            tag: length_tag
            for tag, field in self.fields.items()
            if field.type == "DATA" and (length_tag := self._length_tag(field))
        }
        self.data_lengths = frozenset(self.length_tags.values())
        self._bodies: dict[str, Layout] = {}
        self._component_layouts: dict[str, Layout] = {}
        self.header = self.component_layout("Header")
        self.trailer = self.component_layout("Trailer")
        self.header_tags = all_tags(self.header)
        self.unordered_tags = frozenset().union(*(all_tags(self.component_layout(name)) for name in self.unordered))

    @cached_property
    def count_tags(self) -> frozenset[int]:
        """The tags that count a group's entries. Their type does not tell: in FIX 4.2 it is INT."""
        names = (word for words in self._word_lists() for word, following in pairwise(words) if following == "[")
        return frozenset(self.tags[name.rstrip("!")] for name in names)

    def extended(
        self,
        *,
        fields: Iterable[Field] = (),
        messages: Iterable[MessageType] = (),
        additions: Mapping[str, list[str]] = MappingProxyType({}),
        optional: Mapping[str, Iterable[int]] = MappingProxyType({}),
    ) -> "Dictionary":
        """A variant of this dictionary. Raises DictionaryError for a name that it would not have.

        A field replaces the one with its tag, and a message the one with its MsgType. `additions` are words for the
        end of a body, and `optional` the tags outside groups that it no longer requires. Both go by MsgType, or are
        for "Header" or "Trailer".
        """
        new_messages = {message.code: message for message in messages}
        new_fields = self._with_fields(fields, new_messages.values())
        new_names = {name: new_fields[tag].name for name, tag in self.tags.items()}
        new_names |= {field.name: field.name for field in new_fields.values()}
        components = {name: _renamed(words, self, new_fields) for name, words in self.components.items()}
        types = {
            code: each._replace(words=_renamed(each.words, self, new_fields)) for code, each in self.messages.items()
        }
        for code, message in new_messages.items():
            types[code] = message._replace(words=_checked(message.words, message.name, new_names, components))
        bodies = {code: message.words for code, message in types.items()}
        bodies |= {name: components[name] for name in ("Header", "Trailer")}
        for code in (*additions, *optional):
            if code not in bodies:
                raise DictionaryError(f"{self.version} has no message with MsgType(35) {code!r}")
        for code, words in additions.items():
            bodies[code] = bodies[code] + _checked(
                words, types[code].name if code in types else code, new_names, components
            )
        for code, tags in optional.items():
            names = {new_fields[tag].name for tag in tags if tag in new_fields}
            bodies[code] = _with_optional(bodies[code], names, components)
        return Dictionary(
            self.begin_string,
            new_fields.values(),
            (message._replace(words=bodies[code]) for code, message in types.items()),
            components | {name: bodies[name] for name in ("Header", "Trailer")},
            self.unordered,
        )

    def label(self, tag: int) -> str:
        """A field as it is written to a person: MsgSeqNum(34)."""
        return f"{self.fields[tag].name}({tag})" if tag in self.fields else f"tag {tag}"

    def message_label(self, msg_type: str) -> str:
        """A message type as it is written to a person: NewOrderSingle(D)."""
        return f"{self.message_names[msg_type]}({msg_type})"

    def msg_type_named(self, text: str) -> str | None:
        """The MsgType(35) with this code or, in any letter case, this name."""
        if text in self.messages:
            return text
        folded = text.casefold().replace("_", "")
        return next((code for code, name in self.message_names.items() if name.casefold() == folded), None)

    def body_layout(self, msg_type: str) -> Layout:
        if msg_type not in self._bodies:
            self._bodies[msg_type] = self._layout(iter(self.messages[msg_type].words))
        return self._bodies[msg_type]

    def component_layout(self, name: str) -> Layout:
        if name not in self._component_layouts:
            self._component_layouts[name] = self._layout(iter(self.components[name]))
        return self._component_layouts[name]

    def _word_lists(self) -> list[list[str]]:
        return [*self.components.values(), *(message.words for message in self.messages.values())]

    @cached_property
    def _numbers_before(self) -> dict[str, int]:
        """For each name, the whole-number field that stands just before it in some layout."""
        numbers = {field.name: tag for tag, field in self.fields.items() if field.type in ("LENGTH", "INT")}
        pairs = (pair for words in self._word_lists() for pair in pairwise(word.rstrip("!") for word in words))
        return {name: numbers[before] for before, name in pairs if before in numbers}

    def _length_tag(self, data: Field) -> int | None:
        named = self.tags.get(f"{data.name}Len") or self.tags.get(f"{data.name}Length")
        if named:
            return named
        lower = self.fields.get(data.tag - 1)
        candidates = [self.fields[tag] for tag in (self._numbers_before.get(data.name), lower and lower.tag) if tag]
        # Any INT may happen to stand before a data field, so it counts only if its name speaks of a length.
        return next((each.tag for each in candidates if each.type == "LENGTH" or _names_a_length(each)), None)

    def _with_fields(self, fields: Iterable[Field], messages: Iterable[MessageType]) -> dict[int, Field]:
        merged = self.fields | {field.tag: field for field in fields}
        owners: dict[str, int] = {}
        for tag, field in merged.items():
            if owners.setdefault(field.name, tag) != tag:
                raise DictionaryError(f"tags {owners[field.name]} and {tag} are both named {field.name}; rename one")
        # An engine that loads this dictionary refuses a message whose code is not among the values of MsgType(35).
        if (msg_type := merged[Tag.MSG_TYPE]).values:
            codes = {each.code: each.name.upper() for each in messages if each.code not in msg_type.values}
            merged[Tag.MSG_TYPE] = msg_type._replace(values=msg_type.values | codes)
        return merged

    def _layout(self, words: Iterator[str]) -> Layout:
        """Read words up to the end, or to the bracket that closes this group."""
        tags: list[int] = []
        required: list[int] = []
        groups: dict[int, Layout] = {}
        for word in words:
            if word == "]":
                break
            if word == "[":
                groups[tags[-1]] = self._layout(words)
                continue
            name = word.strip("@!")
            part = (
                self.component_layout(name) if word[0] == "@" else Layout({self.tags[name]: 0}, (self.tags[name],), {})
            )
            tags += part.tags
            groups |= part.groups
            if word[-1] == "!":
                required += part.required
        places = {tag: place for place, tag in enumerate(dict.fromkeys(tags))}
        return Layout(places, tuple(dict.fromkeys(required)), groups)


def _names_a_length(field: Field) -> bool:
    return field.type == "INT" and any(part in field.name.casefold() for part in ("len", "size", "bytes"))


def _renamed(words: list[str], dictionary: Dictionary, fields: Mapping[int, Field]) -> list[str]:
    """The words of a dictionary, with the names that `fields` gives their tags."""
    return [
        fields[tag].name + "!" * word.endswith("!") if (tag := dictionary.tags.get(word.rstrip("!"))) else word
        for word in words
    ]


def _checked(words: list[str], owner: str, names: Mapping[str, str], components: Mapping[str, list[str]]) -> list[str]:
    """Words that are known to make a layout. `names` gives each field's name for any by which it may be written."""
    checked, depth = [], 0
    for before, word in pairwise(["[", *words]):
        name = word.rstrip("!")
        if word == "[" and before.rstrip("!") not in names:
            raise DictionaryError(f"a group in {owner} has no count field before its [")
        if word == "]" and (before == "[" or not depth):
            raise DictionaryError(f"a ] in {owner} closes no group that has a field")
        if word in ("[", "]"):
            depth += 1 if word == "[" else -1
        elif name in names:
            word = names[name] + word[len(name) :]
        elif not (name.startswith("@") and name[1:] in components):
            choices = [*names, *(f"@{each}" for each in components)]
            raise DictionaryError(f"{owner} has {name!r}, which is not defined{did_you_mean(name, choices)}")
        checked.append(word)
    if depth:
        raise DictionaryError(f"a group in {owner} has no ] to close it")
    return checked


def _with_optional(words: list[str], names: set[str], components: Mapping[str, list[str]]) -> list[str]:
    """A component that requires one of these fields is spelled out, so that it stays as it is in other messages."""
    changed, depth = [], 0
    for word in words:
        depth += (word == "[") - (word == "]")
        if depth or not word.endswith("!"):
            changed.append(word)
        elif word.startswith("@"):
            inner = components[word[1:-1]]
            relaxed = _with_optional(inner, names, components)
            changed += [word] if relaxed == inner else relaxed
        else:
            changed.append(word[:-1] if word[:-1] in names else word)
    return changed
