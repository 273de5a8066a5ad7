"""The FIX sessions that a venue knows, and the sockets that carry them."""

from dataclasses import dataclass, field
from typing import Protocol

from fixgw.dialects.dialect import Dialect
from fixgw.dialects.reports import Report
from fixgw.dialects.requests import OrderDefaults
from fixgw.dialects.writer import Wording
from fixgw.session.connection import Connection
from fixgw.session.logon import check_credentials
from fixgw.session.notices import Cause, Violation
from fixgw.session.session import Session
from fixgw.settings.model import Settings
from fixgw.settings.sessions import SessionSettings
from fixgw.settings.values import nearest, shown
from fixgw.store.journal import StoredJournal
from fixgw.store.store import StoredSession
from fixgw.venue.faults.active import Faults, Throttle
from fixgw.venue.faults.line import FaultyLine
from fixgw.wire.message import Message
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import Tag

SAMPLE_COMP_ID = "FIXGW-SAMPLE"  # the FIX session of the sample_order action
_ANY_VENUE = "FIXGW"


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
        if message := self.dialect.writer.encode(report):
            self.session.send(message.msg_type, message.body, now, route)

    def copies(self, other: "SessionContext") -> bool:
        named = self.settings.copies
        return not (other.is_drop_copy or other.is_sample) and (named is None or other.session.client_comp_id in named)

    def set_rate(self, messages_per_second: int) -> None:
        self.throttle = Throttle(messages_per_second) if messages_per_second else None

    def clear_faults(self) -> None:
        self.faults.clear()
        if self.link and self.link.line:
            self.link.line.hurry()


class Sessions:
    """All the FIX sessions, by name. A name is the client's SenderCompID, or SENDER->TARGET if that is taken."""

    def __init__(self, settings: Settings, journal: StoredJournal, stored: list[StoredSession]) -> None:
        self._settings = settings
        self._journal = journal
        self._wordings = {reason: Wording(theirs.text, theirs.code) for reason, theirs in settings.reasons.items()}
        self._by_comp_ids: dict[tuple[str, str], SessionContext] = {}
        self.by_name: dict[str, SessionContext] = {}
        self._drop_copies: list[SessionContext] = []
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
        return self._by_comp_ids[sender, target].session

    def logged_on(self, context: SessionContext) -> None:
        """Is called in the turn in which a Logon of this session is accepted."""

    def _why_unknown(self, sender: str, target: str) -> str | None:
        settings = self._settings
        if settings.comp_id not in (None, target):
            swapped = "; the two CompIDs look swapped" if sender == settings.comp_id else ""
            return f"TargetCompID(56) is {shown(target)}, and this venue is {settings.comp_id}{swapped}"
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
        comp_ids = SAMPLE_COMP_ID, self._settings.comp_id or _ANY_VENUE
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
        comp_id = self._settings.comp_id
        for listed in self._settings.sessions or ():
            if comp_id is not None and (listed.comp_id, comp_id) not in self._by_comp_ids:
                self._add_new(listed.comp_id, comp_id)

    def _add_new(self, sender: str, target: str) -> None:
        name = sender
        while name in self.by_name:
            name += f"->{target}"
        self._add(StoredSession(name, sender, target, 0, 1, 1))

    def _settings_of(self, sender: str) -> SessionSettings:
        if sender == SAMPLE_COMP_ID:
            return SessionSettings()
        # One that the venue file no longer lists cannot log on, but its orders still get their reports.
        return self._settings.session(sender) or self._settings.session_defaults

    def _add(self, stored: StoredSession) -> None:
        name, sender, target, epoch, next_in, next_out, _ = stored
        settings = self._settings_of(sender)
        effect_required = self._settings.rules.require_position_effect
        defaults = OrderDefaults(name, sender, not settings.do_not_route, settings.reenter_orders, effect_required)
        dialect = Dialect(FIX44, defaults, self._wordings)
        session = Session(
            name, sender, target, settings.options(), self._journal, epoch, next_in, next_out, dialect.dictionary
        )
        self._index(SessionContext(session, settings, dialect))

    def _index(self, context: SessionContext) -> None:
        session = context.session
        self.by_name[session.name] = self._by_comp_ids[session.client_comp_id, session.venue_comp_id] = context
        context.copied_to = [each for each in self._drop_copies if each.copies(context)]
        if context.is_drop_copy:
            self._drop_copies.append(context)
            for each in filter(context.copies, self.by_name.values()):
                each.copied_to.append(context)
