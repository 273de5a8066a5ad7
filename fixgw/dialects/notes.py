"""What an order keeps of its message for later reports.

It has two parts. `Terms.echo` is the text that the standard dialect repeats: the account, the instrument, the side and
so on, as FIX 4.4 writes them, whatever dialect the order came in. Any dialect can put that in its own form.
`Terms.notes` has the rest, as JSON, and is empty for a plain order of the standard dialect.
"""

import json
from collections.abc import Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from pydantic_core import to_json

from fixgw.dialects.bodies import Body, from_json, nested
from fixgw.dialects.definition import STANDARD
from fixgw.wire.decoding import split_fields
from fixgw.wire.standard import FIX44

ACCOUNT_TAGS = (1, 77, 528)  # every dialect repeats these, if its ExecutionReport has them


class Notes(NamedTuple):
    dialect: str  # the name of the one that `fields` are in
    fields: Body  # as sent: those that the dialect echoes, or that a replace inherits
    parties: Mapping[str, str] = MappingProxyType({})  # by the words of meanings.PARTIES, and so of no dialect

    def dump(self) -> str:
        if self.dialect == STANDARD and not (self.fields or self.parties):
            return ""
        return to_json([self.dialect, self.fields, dict(self.parties)]).decode()


def read_notes(text: str) -> Notes:
    if not text:
        return Notes(STANDARD, {})
    dialect, fields, parties = json.loads(text)
    return Notes(dialect, from_json(fields), parties)


@lru_cache(maxsize=256)
def _read_echo(text: str) -> Body:
    pairs = split_fields(text, FIX44)
    return nested(pairs, FIX44.body_layout("8").groups) or dict(pairs)


def read_echo(text: str) -> Body:
    return dict(_read_echo(text))
