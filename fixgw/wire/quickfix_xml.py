"""Dictionaries in the XML form that QuickFIX engines load, written and read. docs/dictionaries.md has the rules."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fixgw.wire.dictionary import Dictionary, DictionaryError, Field, Layout, MessageType, did_you_mean
from fixgw.wire.standard import STANDARDS, nearest_standard
from fixgw.wire.tags import ADMIN_TYPES, Tag
from fixgw.wire.values import TYPES
from fixgw.wire.xml_tree import MAX_BYTES, Node, read_tree, shown

__all__ = ["MAX_BYTES", "MAX_DEPTH", "MAX_EXPANSION", "DictionaryError", "data_dictionary", "read_dictionary"]

MAX_DEPTH = 32  # of groups and components inside each other
MAX_EXPANSION = 1_000_000  # the members of all messages and components together, once components are spelled out

_SECTIONS = ("header", "trailer", "messages", "components", "fields")
_MEMBERS = ("field", "group", "component")
_ELEMENTS = frozenset({*_SECTIONS, *_MEMBERS, "message", "value"})
_ENVELOPE = {
    "Header": (
        *(Tag.BEGIN_STRING, Tag.BODY_LENGTH, Tag.MSG_TYPE),
        *(Tag.SENDER_COMP_ID, Tag.TARGET_COMP_ID, Tag.MSG_SEQ_NUM, Tag.SENDING_TIME),
    ),
    "Trailer": (Tag.CHECK_SUM,),
}
# The names that other versions of FIX, and vendors, have for our types.
_TYPE_ALIASES = {
    **dict.fromkeys(("MULTIPLESTRINGVALUE", "MULTIPLECHARVALUE"), "MULTIPLEVALUESTRING"),
    **dict.fromkeys(("INTEGER", "LONG", "TAGNUM"), "INT"),
    **dict.fromkeys(("DOUBLE", "DECIMAL"), "FLOAT"),
    "QUANTITY": "QTY",
    "AMOUNT": "AMT",
    "BOOL": "BOOLEAN",
    "TIME": "UTCTIMESTAMP",
    "DATE": "LOCALMKTDATE",
    "XMLDATA": "DATA",
}


def data_dictionary(dictionary: Dictionary) -> str:
    """The whole XML file."""
    kind, major, minor = dictionary.begin_string.split(".")
    root = Element("fix", type=kind, major=major, minor=minor, servicepack="0")
    header, messages, trailer, components, fields = (
        SubElement(root, section) for section in ("header", "messages", "trailer", "components", "fields")
    )
    for msg_type, name, is_admin, words in dictionary.messages.values():
        category = "admin" if is_admin else "app"
        _add_layout(SubElement(messages, "message", name=name, msgtype=msg_type, msgcat=category), words)
    sections = {"Header": header, "Trailer": trailer}
    for name, words in dictionary.components.items():
        element = sections[name] if name in sections else SubElement(components, "component", name=name)
        if name in dictionary.unordered:  # an attribute of our own, which engines pass over
            element.set("unordered", "Y")
        _add_layout(element, words)
    for field in dictionary.fields.values():
        element = SubElement(fields, "field", number=str(field.tag), name=field.name, type=field.type)
        if field.allows_other_values:
            element.set("allowOtherValues", "true")
        for code, name in field.values.items():
            SubElement(element, "value", enum=code, description=name)
    indent(root, " ")
    return tostring(root, encoding="unicode") + "\n"


def _add_layout(element: Element, words: list[str]) -> None:
    parents = [element]
    for word in words:
        if word == "[":
            group = parents[-1][-1]
            group.tag = "group"
            parents.append(group)
        elif word == "]":
            parents.pop()
        else:
            kind = "component" if word.startswith("@") else "field"
            SubElement(parents[-1], kind, name=word.strip("@!"), required="Y" if word.endswith("!") else "N")


def read_dictionary(data: bytes) -> Dictionary:
    """The dictionary in a file's bytes. Raises DictionaryError, and nothing else, for a file that is not one."""
    root = read_tree(data, MAX_DEPTH + len(("fix", "messages", "message", "field")))
    if root.name != "fix":
        raise DictionaryError(
            f"the root element is <{root.name[:60]}>, and that of a QuickFIX dictionary is <fix>", root.line
        )
    return _Reading(root).dictionary()


class _Reading:
    """Makes one file's elements into a dictionary."""

    def __init__(self, root: Node) -> None:
        self._begin_string = _begin_string(root)
        self._standard = nearest_standard(self._begin_string)
        self._sections: dict[str, list[Node]] = {name: [] for name in _SECTIONS}
        for section in _children(root, _SECTIONS):
            self._sections[section.name].append(section)
        if not (self._sections["fields"] or self._sections["messages"]):
            raise DictionaryError("<fix> has neither <fields> nor <messages>", root.line)
        self._fields: dict[int, Field] = {}
        self._tags: dict[str, int] = {}  # a tag may have been defined under several names
        self._definitions: dict[str, list[Node]] = {}  # of each component
        self._components: dict[str, list[str]] = {}
        self._extents: dict[str, tuple[int, int]] = {}  # each component's expansion and depth
        self._path: list[str] = []  # the components that are being read, outermost first
        self._expansion = 0

    def dictionary(self) -> Dictionary:
        for node in self._listed("fields", "field"):
            self._define(_field(node, self._begin_string), node.line)
        for node in self._listed("components", "component"):
            self._definitions.setdefault(_component_name(node), []).append(node)
        envelope = {name: self._words(self._sections[name.lower()], 0)[0] for name in _ENVELOPE}
        envelope["Header"] = envelope["Header"] or list(self._borrowed(self._standard.header))
        envelope["Trailer"] = envelope["Trailer"] or list(self._borrowed(self._standard.trailer))
        messages = self._messages()
        for name, nodes in self._definitions.items():
            self._component(name, nodes[0], 0)
        components = envelope | {name: self._components[name] for name in self._definitions}
        unordered = [name for name, nodes in self._definitions.items() if nodes[-1].flag("unordered")]
        dictionary = Dictionary(self._begin_string, self._fields.values(), messages, components, unordered)
        for name, tags in _ENVELOPE.items():
            if missing := [tag for tag in tags if tag not in dictionary.component_layout(name).tags]:
                text = f"<{name.lower()}> lacks {self._standard.label(missing[0])}, which every message has"
                raise DictionaryError(text, self._sections[name.lower()][0].line)
        return dictionary

    def _listed(self, section: str, kind: str) -> list[Node]:
        return [node for each in self._sections[section] for node in _children(each, (kind,))]

    def _define(self, field: Field, line: int | None) -> None:
        if (other := self._tags.setdefault(field.name, field.tag)) != field.tag:
            raise DictionaryError(f"tags {other} and {field.tag} are both named {shown(field.name)}; rename one", line)
        if earlier := self._fields.get(field.tag):
            earlier.values.update(field.values)
            field = field._replace(values=earlier.values)
        self._fields[field.tag] = field

    def _messages(self) -> list[MessageType]:
        by_code: dict[str, list[Node]] = {}
        for node in self._listed("messages", "message"):
            by_code.setdefault(node.text("msgtype"), []).append(node)
        messages = [
            MessageType(code, nodes[-1].text("name"), _is_admin(code, nodes[-1]), self._words(nodes, 0)[0])
            for code, nodes in by_code.items()
        ]
        if ADMIN_TYPES.isdisjoint(by_code):  # it is a dictionary of application messages alone
            for code in sorted(ADMIN_TYPES):
                words = list(self._borrowed(self._standard.body_layout(code)))
                messages.append(self._standard.messages[code]._replace(words=words))
        return messages

    def _borrowed(self, layout: Layout) -> Iterator[str]:
        """A layout of the standard as words. Those of its fields that the file lacks are defined on the way."""
        for tag in layout.tags:
            if tag not in self._fields:
                self._define(self._standard.fields[tag], None)
            yield self._fields[tag].name + "!" * (tag in layout.required)
            if tag in layout.groups:
                yield from ("[", *self._borrowed(layout.groups[tag]), "]")

    def _words(self, owners: list[Node], depth: int) -> tuple[list[str], int, int]:
        """The members of one or more elements, how many fields they spell out, and how deep they go below them."""
        if depth > MAX_DEPTH:
            raise _too_deep(owners[0])
        members: dict[str, list[str]] = {}
        required: set[str] = set()
        size = height = 0
        for node in (node for owner in owners for node in _children(owner, _MEMBERS)):
            word, entry, inner_size, inner_height = self._member(node, depth)
            members[word] = entry or members.get(word, [])
            if node.flag("required"):
                required.add(word)
            size, height = size + inner_size, max(height, inner_height)
        words = [each for word, entry in members.items() for each in (word + "!" * (word in required), *entry)]
        return words, size, height

    def _member(self, node: Node, depth: int) -> tuple[str, list[str], int, int]:
        """Its word, the words of its entry if it is a group, and its size and depth as in `_words`."""
        if node.name != "group":
            _children(node, (), passed_over=("value",))
        if node.name == "component":
            name = _component_name(node)
            size, height = self._component(name, node, depth + 1)
            if depth + height >= MAX_DEPTH:
                raise _too_deep(node)
            self._count(size, node)
            return f"@{name}", [], size, height + 1
        name = node.text("name")
        if name not in self._tags:
            hint = did_you_mean(name, self._tags) or "; define it there"
            raise DictionaryError(f"the {node.name} {shown(name)} is not in <fields>{hint}", node.line)
        word = self._fields[self._tags[name]].name
        self._count(1, node)
        if node.name == "field":
            return word, [], 1, 0
        entry, size, height = self._words([node], depth + 1)
        if word in entry or f"{word}!" in entry:
            raise DictionaryError(
                f"the group {shown(name)} has its own count field as a member; take that out", node.line
            )
        return word, ["[", *entry, "]"] if size else [], size + 1, height + 1

    def _component(self, name: str, user: Node, depth: int) -> tuple[int, int]:
        if name not in self._definitions:
            hint = did_you_mean(name, self._definitions) or "; define it there"
            raise DictionaryError(f"the component {shown(name)} is not in <components>{hint}", user.line)
        if name in self._path:
            circle = " > ".join(map(shown, [*self._path[self._path.index(name) :], name]))
            raise DictionaryError(f"a component contains itself: {circle}", user.line)
        if name not in self._extents:
            self._path.append(name)
            self._components[name], size, height = self._words(self._definitions[name], depth)
            self._extents[name] = size, height
            self._path.pop()
        return self._extents[name]

    def _count(self, size: int, node: Node) -> None:
        self._expansion += size
        if self._expansion > MAX_EXPANSION:
            text = f"with components spelled out, the layouts are over the limit of {MAX_EXPANSION:,} fields in all"
            raise DictionaryError(text, node.line)


def _too_deep(node: Node) -> DictionaryError:
    return DictionaryError(f"groups and components are nested over the limit of {MAX_DEPTH} deep", node.line)


def _children(parent: Node, kinds: tuple[str, ...], passed_over: tuple[str, ...] = ()) -> list[Node]:
    """A vendor's own element, such as <description>, is passed over unless it is a slip or holds one of ours."""
    for node in parent.children:
        if node.name not in kinds and node.name not in passed_over:
            hint = did_you_mean(node.name, kinds, likeness=0.75)
            if hint or any(each.name in _ELEMENTS for each in node.walk()):
                wanted = f"; it takes {', '.join(f'<{kind}>' for kind in kinds) or 'none'}"
                raise DictionaryError(f"<{parent.name}> takes no element {shown(node.name)}{hint or wanted}", node.line)
    return [node for node in parent.children if node.name in kinds]


def _begin_string(root: Node) -> str:
    kind = root.text("type", "FIX").upper()
    if not re.fullmatch("[A-Z]{1,8}", kind):
        raise DictionaryError(f"the type of <fix> is {shown(kind)}; write FIX", root.line)
    return f"{kind}.{root.number('major', 0, 99)}.{root.number('minor', 0, 99)}"


def _field(node: Node, begin_string: str) -> Field:
    type_ = re.sub("[-_ ]", "", node.text("type", "STRING")).upper()
    type_ = _TYPE_ALIASES.get(type_, type_)
    # In the first two versions of FIX 4, a char is text of any length.
    if type_ not in TYPES or (type_ == "CHAR" and begin_string.endswith((".4.0", ".4.1"))):
        type_ = "STRING"
    values = {}
    for value in _children(node, ("value",)):
        code = " " if value.attributes.get("enum") == " " else value.text("enum")  # some venues do have a blank code
        values[code] = value.text("description", code)
    return Field(node.number("number", 1, 999_999_999), _name(node), type_, values, node.flag("allowOtherValues"))


def _name(node: Node) -> str:
    name = node.text("name")
    if name != name.strip("@!") or name in ("[", "]"):
        raise DictionaryError(f"{shown(name)} cannot be the name of a {node.name}; use letters and digits", node.line)
    return name


def _component_name(node: Node) -> str:
    """A Dictionary keeps its header and trailer among its components, so a file's own of those names make way."""
    name = _name(node)
    return f"{name}Component" if name in _ENVELOPE else name


def _is_admin(code: str, node: Node) -> bool:
    """Only for a message of the vendor's own does the file decide."""
    if any(code in standard.messages for standard in STANDARDS.values()):
        return code in ADMIN_TYPES
    return node.text("msgcat", "app").lower() == "admin"
