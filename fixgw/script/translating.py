"""Puts a message that is written in FIX 4.4's terms into a dialect."""

from collections.abc import Sequence
from itertools import pairwise

from fixgw.dialects.definition import Definition
from fixgw.dialects.translation import Translator
from fixgw.script.composing import Field, layout_of
from fixgw.wire.dictionary import all_tags
from fixgw.wire.standard import FIX44, pure_standard
from fixgw.wire.tags import Tag

_FRAMING = (Tag.BEGIN_STRING, Tag.BODY_LENGTH, Tag.CHECK_SUM)


def is_own(dialect: Definition, tag: int) -> bool:
    """Whether the dialect has this field, and FIX 4.4 does not."""
    return tag in dialect.published.fields and tag not in pure_standard(FIX44.begin_string).fields


def is_in_dialect(dialect: Definition, fields: Sequence[Field]) -> bool:
    """Whether a message has one of the dialect's own fields, and leaves no instrument to be filled in."""
    given = dict(fields)
    names_instrument = Tag.SYMBOL in all_tags(layout_of(dialect.published, given.get(Tag.MSG_TYPE)))
    is_whole = not names_instrument or Tag.SYMBOL in given
    return is_whole and any(is_own(dialect, tag) for tag in given)


def translated(translator: Translator, fields: Sequence[Field]) -> list[Field]:
    """What is left out or misplaced on purpose stays so. Raises Lacking if the dialect cannot say the message."""
    dialect = translator.definition
    header, meanings = dialect.dictionary.header_tags, dialect.meanings.table
    # fix44 tolerates some tags of FIX 4.2. Where the dialect gives one another meaning, that is the one meant.
    kept = {
        tag: value
        for tag, value in fields
        if value is None
        or tag in _FRAMING
        or (tag in meanings and meanings[tag] != dialect.standard.meanings.table.get(tag) and is_own(dialect, tag))
    }
    # A field of a group may be left out of one entry, and be in the next.
    kept = {tag: value for tag, value in kept.items() if all(other == value for each, other in fields if each == tag)}
    pairs = [(tag, value) for tag, value in fields if value is not None and tag not in kept]
    if any(one not in header and other in header for (one, _), (other, _) in pairwise(pairs)):
        return list(fields)
    result = [(tag, kept.get(tag, value)) for tag, value in translator.from_standard(pairs)]
    return [*result, *(field for field in kept.items() if field not in result)]
