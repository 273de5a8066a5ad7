"""The FIX sessions that a venue knows, and the sockets that carry them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

import structlog

from fixgw.dialects.definition import STANDARD, Definition
from fixgw.dialects.dialect import Dialect, SessionWithConstants
from fixgw.dialects.history import History, TranslatedJournal, bundled_name
from fixgw.dialects.reports import Report
from fixgw.dialects.requests import OrderDefaults
from fixgw.dialects.translation import Translator
from fixgw.session.connection import Connection
from fixgw.session.logon import check_credentials
from fixgw.session.notices import Cause, Violation
from fixgw.session.session import Session
from fixgw.settings.dialects import dialect_of_version, load_dialect
from fixgw.settings.model import Settings
from fixgw.settings.sessions import SessionSettings
from fixgw.settings.values import nearest, shown
from fixgw.store.journal import StoredJournal
from fixgw.store.store import StoredSession
from fixgw.venue.faults.active import Faults, Throttle
from fixgw.venue.faults.line import FaultyLine
from fixgw.venue.faults.reports import fit_reports, unfit_reports
from fixgw.wire.message import Message
from fixgw.wire.tags import Tag
from matching.model.orders import Order, Terms

SAMPLE_COMP_ID = "FIXGW-SAMPLE"  # the FIX session of the sample_order action
_ANY_VENUE = "FIXGW"

log = structlog.get_logger()


class Transport(Protocol):
    """The server's side of one socket. No method may call back into the venue."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...

    def unsent_bytes(self) -> int:
        """How much of what was written still waits in this process."""

    def resume(self) -> None:
        """The link is no longer paused, so give it turns again."""


@dataclass(slots=True, eq=False)
class Link:
    """One socket."""

    transport: Transport
    peer: str
    connection: Connection
    writable: bool = True
    context: "SessionContext | None" = None  # from its Logon to its end
    line: FaultyLine | None = None  # while a fault is active, or has left something waiting
    paused_at: int | None = None  # set while the client's next messages wait for a job that it asked for
    bytes_written: int = 0


@dataclass(slots=True, eq=False)
class SessionContext:
    """One FIX session, connected or not."""

    session: Session
    settings: SessionSettings
    dialect: Dialect
    link: Link | None = None
    faults: Faults = field(default_factory=Faults)
    throttle: Throttle | None = None
    has_new_dialect: bool = False  # since the venue last ran
    is_drop_copy: bool = field(init=False)
    copied_to: list["SessionContext"] = field(default_factory=list, repr=False)  # the drop copies that get its reports

    def __post_init__(self) -> None:
        self.is_drop_copy = self.settings.role == "drop_copy"
        self.session.interference = self.faults
        self.set_rate(self.settings.throttle)

    @property
    def is_sample(self) -> bool:
        return self.session.client_comp_id == SAMPLE_COMP_ID

    def send(self, report: Report, now: int, route: str = "") -> None:
        for message in self.dialect.writer.encode(report):
            self.session.send(message.msg_type, message.body, now, route)

    def copies(self, other: "SessionContext") -> bool:
        named = self.settings.copies
        return not (other.is_drop_copy or other.is_sample) and (named is None or other.session.client_comp_id in named)

    def set_rate(self, messages_per_second: int) -> None:
        self.throttle = Throttle(messages_per_second) if messages_per_second else None

    def clear_faults(self) -> None:
        self.faults.clear()
        unfit_reports(self.dialect)
        if self.link and self.link.line:
            self.link.line.hurry()


class Sessions:
    """All the FIX sessions, by name. A name is the client's SenderCompID, or SENDER->TARGET if that is taken."""

    def __init__(self, settings: Settings, journal: StoredJournal, stored: list[StoredSession]) -> None:
        self._settings = settings
        self._journal = journal
        self._wordings = settings.wordings()
        # Order entry sets this. It finds an owner's order by ClOrdID(11), for a dialect in which a replace inherits.
        self.find_order: Callable[[str, str], Order | None] = lambda _owner, _cl_ord_id: None
        self._by_comp_ids: dict[tuple[str, str], SessionContext] = {}
        self.by_name: dict[str, SessionContext] = {}
        self._drop_copies: list[SessionContext] = []
        for definition in settings.dialects():
            for warning in definition.warnings:
                log.warning("dialect_limited", dialect=definition.name, text=warning)
        for session in stored:
            self._add(session)
        self._add_listed()

    def find_session(self, logon: Message) -> Session | Violation:
        """The session that a Logon asks for, or why it has none. A wrong password makes no new one."""
        sender, target = logon.fields[Tag.SENDER_COMP_ID], logon.fields[Tag.TARGET_COMP_ID]
        if text := self._why_unknown(sender, target):
            return Violation(Cause.UNKNOWN_SESSION, text)
        if (sender, target) not in self._by_comp_ids:
            if violation := check_credentials(logon, self._settings_of(sender).options()):
                return violation
            self._add_new(sender, target)
        context = self._by_comp_ids[sender, target]
        if context.settings.dialect is None and not History.read(context.session.dialect).settled:
            self._speak(context, dialect_of_version(logon.begin_string))
        return context.session

    def logged_on(self, context: SessionContext) -> None:
        """The first Logon that is accepted settles which dialect `auto` stands for. The turn's commit stores that."""
        context.session.dialect = str(History.read(context.session.dialect)._replace(settled=True))

    def translator(self, name: str) -> Translator:
        """Of a bundled dialect."""
        return Translator(load_dialect(name), self._wordings)

    def _why_unknown(self, sender: str, target: str) -> str | None:
        settings = self._settings
        if (comp_id := settings.venue_comp_id(sender)) not in (None, target):
            swapped = "; the two CompIDs look swapped" if sender == comp_id else ""
            return f"TargetCompID(56) is {shown(target)}, and this venue is {comp_id}{swapped}"
        if sender == SAMPLE_COMP_ID:
            return f"SenderCompID(49) {sender} is kept for the venue's own sample orders; use another"
        if settings.session(sender) is None:
            meant = nearest(sender, (listed.comp_id for listed in settings.sessions or ()))
            advice = "check its spelling and letter case" if meant else "add it to `sessions` in the venue file"
            return f"SenderCompID(49) {shown(sender)} is not known to this venue; {advice}"
        if (sender, target) not in self._by_comp_ids and len(self.by_name) >= settings.limits.sessions:
            return f"the venue already keeps {settings.limits.sessions} FIX sessions, which is limits.sessions"
        return None

    def count_uncommitted(self) -> int:
        """How many new messages this turn has sent so far, also to clients that are away."""
        return sum(page.kinds.count("o") for page in self._journal.pages)

    def links_with_uncommitted(self) -> list[Link]:
        return [link for page in self._journal.pages if (link := self.by_name[page.session].link)]

    def sample(self) -> SessionContext:
        comp_ids = SAMPLE_COMP_ID, self._settings.venue_comp_id(SAMPLE_COMP_ID) or _ANY_VENUE
        if comp_ids not in self._by_comp_ids:
            self._add_new(*comp_ids)
        return self._by_comp_ids[comp_ids]

    def forget_disconnected(self) -> None:
        connected = [context for context in self.by_name.values() if context.link is not None]
        self._by_comp_ids.clear()
        self.by_name.clear()
        self._drop_copies.clear()
        for context in connected:
            context.clear_faults()
            context.set_rate(context.settings.throttle)
            self._index(context)
        self._add_listed()

    def _add_listed(self) -> None:
        for listed in self._settings.sessions or ():
            comp_id = self._settings.comp_id or (listed.dialect.comp_id if listed.dialect else None)
            if comp_id is not None and (listed.comp_id, comp_id) not in self._by_comp_ids:
                self._add_new(listed.comp_id, comp_id)

    def _add_new(self, sender: str, target: str) -> None:
        name = sender
        while name in self.by_name:
            name += f"->{target}"
        definition = self._settings_of(sender).dialect
        self._add(
            StoredSession(name, sender, target, 0, 1, 1, str(History(definition.key if definition else STANDARD)))
        )

    def _settings_of(self, sender: str) -> SessionSettings:
        if sender == SAMPLE_COMP_ID:
            return SessionSettings(dialect=self._settings.session_defaults.dialect)
        # One that the venue file no longer lists cannot log on, but its orders still get their reports.
        return self._settings.session(sender) or self._settings.session_defaults

    def _add(self, stored: StoredSession) -> None:
        name, sender, target, epoch, next_in, next_out, kept = stored
        settings, earlier = self._settings_of(sender), History.read(kept).key
        definition = settings.dialect or dialect_of_version(load_dialect(bundled_name(earlier)).begin_string)
        dialect = self._dialect(name, sender, settings, definition)
        session = (SessionWithConstants if any(definition.added.values()) else Session)(
            name, sender, target, settings.options(), self._journal, epoch, next_in, next_out, dialect.dictionary, kept
        )
        if isinstance(session, SessionWithConstants):
            session.add(definition.added)
        context = SessionContext(session, settings, dialect, has_new_dialect=definition.key != earlier)
        self._speak(context, definition)
        if context.has_new_dialect:
            log.info("dialect_changed", session=name, dialect=definition.name, first_seq=next_out)
        self._index(context)

    def _speak(self, context: SessionContext, definition: Definition) -> None:
        """Its sequence numbers and its orders go on. What it was sent before is translated if it is resent."""
        session = context.session
        if (history := History.read(session.dialect)).key != definition.key:
            history = history.changed(definition.key, session.epoch, session.next_out)
            if session.next_out > 1 and session.page is None:
                session.open_page()
        if definition != context.dialect.definition:
            context.dialect = self._dialect(session.name, session.client_comp_id, context.settings, definition)
            fit_reports(context.dialect, context.faults)
        session.speak(str(history), definition.dictionary, context.dialect.options(context.settings.options()))
        if history.before:
            session.journal = TranslatedJournal(self._journal, history, context.dialect.translator(), self.translator)

    def _dialect(self, name: str, sender: str, settings: SessionSettings, definition: Definition) -> Dialect:
        effect_required = self._settings.rules.require_position_effect
        defaults = OrderDefaults(name, sender, not settings.do_not_route, settings.reenter_orders, effect_required)
        return Dialect(definition, defaults, tuple(self._wordings.items()), settings.optional_reports, self._find_terms)

    def _find_terms(self, owner: str, cl_ord_id: str) -> Terms | None:
        order = self.find_order(owner, cl_ord_id)
        return None if order is None else order.terms

    def _index(self, context: SessionContext) -> None:
        session = context.session
        self.by_name[session.name] = self._by_comp_ids[session.client_comp_id, session.venue_comp_id] = context
        context.copied_to = [each for each in self._drop_copies if each.copies(context)]
        if context.is_drop_copy:
            self._drop_copies.append(context)
            for each in filter(context.copies, self.by_name.values()):
                each.copied_to.append(context)
