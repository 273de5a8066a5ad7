"""A FIX data dictionary: the fields and the message layouts of one version of FIX, or of one firm's variant of it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

FIRST_USER_DEFINED_TAG = 5000


class Field(NamedTuple):
    tag: int
    name: str
    type: str
    values: dict[str, str]
    """The name of each code. Empty if any value of the type will do."""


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
        # For each data field, the field that must come just before it and give its length.
        self.length_tags = {
            tag: self.tags.get(f"{field.name}Len") or self.tags[f"{field.name}Length"]
            for tag, field in self.fields.items()
            if field.type == "DATA"
        }
        self._bodies: dict[str, Layout] = {}
        self._component_layouts: dict[str, Layout] = {}
        self.header = self.component_layout("Header")
        self.trailer = self.component_layout("Trailer")
        self.header_tags = all_tags(self.header)
        self.unordered_tags = frozenset(tag for name in unordered for tag in all_tags(self.component_layout(name)))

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
        return Layout({tag: place for place, tag in enumerate(tags)}, tuple(required), groups)
