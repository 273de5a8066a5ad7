"""What the store keeps of a session's dialect, and how messages that were written in an earlier one are resent."""

from collections.abc import Callable
from typing import NamedTuple

import structlog

from fixgw.dialects.bodies import Body, fitted, flat, nested
from fixgw.dialects.definition import PLAIN, Definition
from fixgw.dialects.translation import Lacking, Translator
from fixgw.session.journal import Journal, Page
from fixgw.session.resend import is_resent, take_apart
from fixgw.wire.decoding import split_fields
from fixgw.wire.dictionary import Layout
from fixgw.wire.encoding import encoded
from fixgw.wire.framing import begin_string_of, frame
from fixgw.wire.message import Message
from fixgw.wire.parser import Parser, Validation

_UNKNOWN = "-"  # in place of the key of the earlier dialect, if there were several

log = structlog.get_logger()


class History(NamedTuple):
    """`key` is that of the session's dialect. The messages of `epoch` below the number `before` are in `earlier`.

    A session is `settled` by its first Logon. Until then, `auto` may still choose another dialect for it.
    """

    key: str
    settled: bool = False
    earlier: str = _UNKNOWN
    epoch: int = 0
    before: int = 0

    @classmethod
    def read(cls, text: str) -> "History":
        key, *rest = text.split()
        earlier, epoch, before = rest or (_UNKNOWN, "0", "0")
        return cls(key.removesuffix("?"), not key.endswith("?"), earlier, int(epoch), int(before))

    def __str__(self) -> str:
        earlier = f" {self.earlier} {self.epoch} {self.before}" if self.before else ""
        return f"{self.key}{'' if self.settled else '?'}{earlier}"

    def changed(self, key: str, epoch: int, next_out: int) -> "History":
        """The history once the session speaks another dialect, from this message on."""
        if next_out == 1:
            return History(key, self.settled)
        if not (self.before and self.epoch == epoch):
            return History(key, self.settled, self.key, epoch, next_out)
        return History(key, self.settled, self.earlier if self.before == next_out else _UNKNOWN, epoch, next_out)


def bundled_name(key: str) -> str:
    """The bundled dialect that a key names or, for a file's, the plain dialect of its version."""
    return key.partition("+")[0]


class TranslatedJournal:
    """The journal of a session that has changed its dialect. It gives the earlier messages in the present one.

    One that the present dialect cannot say is left out, with a warning, and a resend has a gap fill in its place.
    `bundled` gives the translator of a bundled dialect.
    """

    def __init__(
        self, journal: Journal, history: History, present: Translator, bundled: Callable[[str], Translator]
    ) -> None:
        self._journal = journal
        self._history = history
        self._present = present
        self._bundled = bundled
        self._parser = Parser(present.definition.published, Validation.STRICT)

    def add(self, page: Page) -> None:
        self._journal.add(page)

    def sent(self, session: str, epoch: int, begin: int, end: int) -> list[bytes]:
        frames = self._journal.sent(session, epoch, begin, end)
        if epoch != self._history.epoch or begin >= self._history.before:
            return frames
        return [each for raw in frames if (each := self._as_now(session, raw))]

    def _as_now(self, session: str, raw: bytes) -> bytes | None:
        sent, earlier, definition = take_apart(raw), self._history.earlier, self._present.definition
        if sent.seq >= self._history.before or not is_resent(sent):
            return raw
        version = begin_string_of(raw)
        # A file is not kept, so what was written by one is known only by its version.
        is_known = earlier != _UNKNOWN and earlier == bundled_name(earlier)
        if not is_known and version == definition.begin_string and self._is_valid(raw):
            return raw
        source = self._bundled(earlier if is_known else PLAIN[version])
        pairs = split_fields(raw.decode("latin-1"), source.definition.dictionary)[2:-1]
        try:
            body = nested(self._present.from_standard(source.to_standard(pairs)), self._groups(pairs[0][1]))
        except Lacking:
            body = None
        if body and self._is_valid(again := frame(definition.begin_string, encoded(*flat(_fit(body, definition))))):
            return again
        log.warning("message_not_resent", session=session, seq=sent.seq, text=f"{definition.name} has no such message")
        return None

    def _groups(self, msg_type: str) -> dict[int, Layout]:
        dictionary = self._present.definition.published
        return dictionary.body_layout(msg_type).groups if msg_type in dictionary.messages else {}

    def _is_valid(self, raw: bytes) -> bool:
        message = self._parser.parse(raw)
        return isinstance(message, Message) and message.problem is None


def _fit(message: Body, definition: Definition) -> Body:
    dictionary, msg_type = definition.published, str(message[35])
    header = {tag: value for tag, value in message.items() if tag in dictionary.header_tags}
    return (
        header
        | fitted(message, dictionary.body_layout(msg_type), dictionary)
        | dict(definition.added.get(msg_type, {}))
    )
