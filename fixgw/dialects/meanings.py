"""What a dialect's tags and values mean, in the exchange's words, and how each word is written."""

import re
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple, get_args

from fixgw.dialects import codes
from fixgw.wire.dictionary import Dictionary
from matching.model.events import Liquidity
from matching.model.orders import Capacity

# Words for the values of a field.
CAPACITIES: tuple[str, ...] = get_args(Capacity)
TIMES_IN_FORCE: tuple[str, ...] = tuple(codes.TIMES_IN_FORCE.values())
ROUTINGS = ("route", "do_not_route")
INSTRUCTIONS = ("all_or_none", "sweep", "post_only", "cancel_on_halt", "suspend", "peg")
LIQUIDITIES: tuple[str, ...] = (*get_args(Liquidity), "opening_trade")
UNSUPPORTED = "unsupported"
VALUE_WORDS = (*CAPACITIES, *TIMES_IN_FORCE, *ROUTINGS, *INSTRUCTIONS, *LIQUIDITIES, UNSUPPORTED)
ANY_OTHER = "other"  # in place of a code: any that is not listed

# Words for a field as a whole: instructions that come with a quantity, and who stands behind an order.
SIZED_INSTRUCTIONS = ("minimum_quantity", "reserve")
PARTIES = ("firm", "directed_to", "clearing_firm", "clearing_account", "executing_broker", "client_id")
FIELD_WORDS = (*SIZED_INSTRUCTIONS, *PARTIES)

# A field's one word, or the words of each of its codes.
Meaning = str | Mapping[str, tuple[str, ...]]

_ZERO = re.compile(r"-?0*\.?0*")


class Said(NamedTuple):
    """A word that a message says, and the tag and value that say it."""

    word: str
    tag: int
    code: str
    is_party: bool = False  # "firm" is both a capacity and a party


class Meanings:
    """Where several fields can say one thing, the first in `table` is read first, and is the one that is written."""

    def __init__(self, table: Mapping[int, Meaning], dictionary: Dictionary) -> None:
        self.table = table
        self._types = {tag: dictionary.fields[tag].type for tag in table if tag in dictionary.fields}

    def said(self, fields: Mapping[int, str]) -> Iterator[Said]:
        for tag, meaning in self.table.items():
            if (value := fields.get(tag)) is None:
                continue
            if not isinstance(meaning, str):
                sent = sorted(value.split()) if self._types.get(tag) == "MULTIPLEVALUESTRING" else [value]
                yield from (Said(word, tag, code) for code in sent for word in self.words(tag, code))
            elif meaning in PARTIES or not _ZERO.fullmatch(value):
                yield Said(meaning, tag, value, meaning in PARTIES)

    def words(self, tag: int, code: str) -> tuple[str, ...]:
        """A code of several letters, such as DNR, may come in any letter case."""
        listed = self.codes(tag)
        return listed.get(code) or listed.get(code.upper() if len(code) > 1 else code) or listed.get(ANY_OTHER, ())

    def codes(self, tag: int) -> Mapping[str, tuple[str, ...]]:
        meaning = self.table.get(tag, {})
        return {} if isinstance(meaning, str) else meaning

    def code(self, tag: int, word: str) -> str | None:
        """How this field says the word. A code that says nothing else goes before one that does."""
        found = [(len(words), code) for code, words in self.codes(tag).items() if word in words and code != ANY_OTHER]
        return min(found, key=lambda each: each[0])[1] if found else None

    def spelling(self, word: str, tags: Container[int]) -> tuple[int, str] | None:
        """The first of these fields that has a code for the word, with that code."""
        return next(((tag, code) for tag in self.table if tag in tags and (code := self.code(tag, word))), None)

    def field(self, word: str) -> int | None:
        """The field that means this as a whole."""
        return next((tag for tag, meaning in self.table.items() if meaning == word), None)

    def tags(self, words: Container[str]) -> tuple[int, ...]:
        """The fields that have a code for any of these words."""
        return tuple(
            tag for tag in self.table if any(word in words for each in self.codes(tag).values() for word in each)
        )
