"""The names that a script may use under a dialect: those of FIX 4.4, and the dialect's own."""

from functools import cache

from fixgw.dialects.definition import Definition
from fixgw.wire.dictionary import Dictionary, Field, Layout
from fixgw.wire.standard import FIX44, STANDARDS


@cache
def vocabulary_of(dialect: Definition) -> Dictionary:
    return _Vocabulary(dialect.dictionary) if dialect.base else dialect.dictionary


class _Vocabulary(Dictionary):
    """Says nothing of what is valid. Where the two give one name to different things, FIX 4.4's holds."""

    def __init__(self, own: Dictionary) -> None:
        super().__init__(own.begin_string, FIX44.fields.values(), FIX44.messages.values(), FIX44.components)
        self._own = own
        self.fields |= {tag: _merged_field(field) for tag, field in own.fields.items()}
        self.tags = own.tags | self.tags
        self.messages = own.messages | self.messages
        self.message_names = own.message_names | self.message_names
        self.length_tags = self.length_tags | own.length_tags
        self.header = _merged_layout(FIX44.header, own.header)
        self.header_tags = FIX44.header_tags | own.header_tags
        self.count_tags = FIX44.count_tags | own.count_tags

    def body_layout(self, msg_type: str) -> Layout:
        if msg_type not in self._bodies:
            layouts = [each.body_layout(msg_type) for each in (FIX44, self._own) if msg_type in each.messages]
            self._bodies[msg_type] = _merged_layout(layouts[0], layouts[-1])
        return self._bodies[msg_type]


def _merged_field(own: Field) -> Field:
    usual = FIX44.fields.get(own.tag)
    is_renamed = all(each.tags.get(own.name) != own.tag for each in STANDARDS.values())
    if usual is None or is_renamed:
        return own
    return usual._replace(values=own.values | usual.values)


def _merged_layout(usual: Layout, own: Layout) -> Layout:
    """The dialect's fields come after those of FIX 4.4, unless the dialect has them all and so gives their order."""
    tags = own.tags if usual.tags.keys() <= own.tags.keys() else usual.tags | own.tags
    shared = {tag: _merged_layout(group, own.groups.get(tag, group)) for tag, group in usual.groups.items()}
    return Layout({tag: place for place, tag in enumerate(tags)}, usual.required, own.groups | shared)
