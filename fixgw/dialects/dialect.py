"""How one FIX session speaks."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial

from fixgw.dialects import auctions, quoting
from fixgw.dialects.checks import message_check
from fixgw.dialects.definition import Definition, Wording
from fixgw.dialects.forms import FormReader
from fixgw.dialects.notes import Notes
from fixgw.dialects.publishing import PublishingCodec
from fixgw.dialects.requests import FindTerms, OrderDefaults, OrderReader, Request, read_mass_status, read_order_status
from fixgw.dialects.translation import Translator
from fixgw.dialects.writer import ReportWriter
from fixgw.session.options import SessionOptions
from fixgw.session.session import Session
from fixgw.wire.encoding import encoded
from fixgw.wire.message import Message
from matching.model.commands import SetQuotes
from matching.model.reasons import Reason

Overrides = tuple[tuple[Reason, Wording], ...]  # the venue file's `reasons`

# These hold caches and nothing of any one session, so the sessions of a dialect share them.
_forms = lru_cache(maxsize=32)(FormReader)
_check = lru_cache(maxsize=32)(message_check)


@lru_cache(maxsize=32)
def _writer(definition: Definition, overrides: Overrides, with_optional: bool) -> ReportWriter:
    return ReportWriter(definition, dict(overrides), with_optional)


class Dialect:
    """A session's way from messages to requests, and its way from reports to messages.

    The venue works with requests and reports alone, so sessions of different dialects can meet in one book.
    `with_optional` says whether the session has asked for the reports that the dialect sends only on request.
    """

    def __init__(
        self,
        definition: Definition,
        defaults: OrderDefaults,
        overrides: Overrides,
        with_optional: bool,
        find_terms: FindTerms,
    ) -> None:
        self.definition = definition
        self.dictionary = definition.dictionary
        self.writer = _writer(definition, overrides, with_optional)
        self.executions = self.writer.executions
        self.publishing = PublishingCodec(definition.published, definition.timestamp_digits)
        self._overrides = overrides
        orders = OrderReader(definition, _forms(definition), self.writer.echoes, defaults, find_terms)
        readers: dict[str, Callable[[Message], Request]] = {
            "D": orders.new_order,
            "AB": orders.new_order,
            "F": orders.cancel,
            "G": orders.replace,
            "AC": orders.replace,
            "q": orders.mass_cancel,
            "s": partial(auctions.read_cross, orders),
            "S": partial(self._read_quotes, partial(quoting.read_quote, defaults)),
            "i": partial(self._read_quotes, partial(quoting.read_mass_quote, defaults)),
            "Z": partial(quoting.read_cancel, defaults),
            "H": read_order_status,
            "AF": read_mass_status,
        }
        # By MsgType(35). Requests for market data, statuses and lists are for `publishing`.
        self.readers = {msg_type: read for msg_type, read in readers.items() if definition.serves(msg_type)}
        self._quote_notes = Notes(definition.name, {}).dump()

    def translator(self) -> Translator:
        return Translator(self.definition, dict(self._overrides))

    def options(self, options: SessionOptions) -> SessionOptions:
        """A session's own options, with those that the dialect sets."""
        definition, check = self.definition, _check(self.definition)
        return replace(
            options,
            timestamp_digits=definition.timestamp_digits,
            allow_empty_values=definition.allow_empty_values,
            serves_reset_flag=definition.serves_reset_flag,
            logon_check=check,
            check=check,
        )

    def _read_quotes(self, read: Callable[[Message], SetQuotes], message: Message) -> SetQuotes:
        quotes = read(message)
        for entry in quotes.entries if self._quote_notes else ():
            for side in entry.sides:
                side.notes = self._quote_notes
        return quotes


class SessionWithConstants(Session):
    """A session whose dialect adds fields to what it sends. Every message passes here, whoever wrote it."""

    _constants: Mapping[str, str]

    def add(self, added: Mapping[str, Mapping[int, str]]) -> None:
        self._constants = {msg_type: encoded(*fields.items()) for msg_type, fields in added.items()}

    def send(self, msg_type: str, body: str, now: int, route: str = "") -> None:
        constants = self._constants.get(msg_type, "")
        # A fault may send a message again as a new one, and that has its constants already.
        super().send(msg_type, body if f"\x01{body}".endswith(f"\x01{constants}") else body + constants, now, route)
