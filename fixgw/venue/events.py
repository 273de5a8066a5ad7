"""Lets others follow what a venue does: in the order in which it happened, and only once it is committed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import structlog

from fixgw.session.journal import Page
from fixgw.session.notices import Notice
from fixgw.session.session import Session
from fixgw.store.journal import StoredJournal
from fixgw.venue.actions import Action
from fixgw.venue.sessions import Sessions

log = structlog.get_logger()


class Party(NamedTuple):
    """A FIX session. Its epoch changes whenever its sequence numbers start again."""

    name: str
    client_comp_id: str
    venue_comp_id: str
    epoch: int


@dataclass(slots=True)
class VenueEvent:
    market_time: int


@dataclass(slots=True)
class Received(VenueEvent):
    """A message as it arrived, with its secrets masked. It may be a duplicate, out of turn or invalid."""

    party: Party
    raw: bytes


@dataclass(slots=True)
class Served(VenueEvent):
    """A valid application message whose turn has come. It was Received earlier, and its answers follow."""

    party: Party
    raw: bytes


@dataclass(slots=True)
class Sent(VenueEvent):
    """A message under a new MsgSeqNum(34), even if its client is away; or, if `again`, under none."""

    party: Party
    raw: bytes
    again: bool


@dataclass(slots=True)
class Noticed(VenueEvent):
    """A logon, a gap, the end of a connection and so on. There is no party until a Logon is accepted."""

    party: Party | None
    notice: Notice


@dataclass(slots=True)
class Performed(VenueEvent):
    """A control action. Its messages follow."""

    action: Action
    refused: int | None = None  # the HTTP status


Listener = Callable[[Sequence[VenueEvent]], None]


def party_of(session: Session) -> Party:
    return Party(session.name, session.client_comp_id, session.venue_comp_id, session.epoch)


class EventStream:
    """A listener runs on the venue's thread, and must not call the venue. With no listener, nothing is kept."""

    def __init__(self, journal: StoredJournal, sessions: Sessions) -> None:
        self.listeners: list[Listener] = []
        self.market_time = 0
        self._journal = journal
        self._sessions = sessions
        self._events: list[VenueEvent] = []
        self._taken: dict[int, int] = {}  # how many frames, by the page's place in the journal

    def note(self, event: VenueEvent) -> None:
        if self.listeners:
            self.collect()
            self._events.append(event)

    def collect(self) -> None:
        """Make events of the journal's new messages. It keeps each session's apart, so call this after every step."""
        for place, page in enumerate(self._journal.pages):
            taken = self._taken.get(place, 0)
            if taken < len(page.frames):
                self._taken[place] = len(page.frames)
                self._take(page, taken)

    def publish(self) -> None:
        """Hand over what has been committed. A listener that fails is dropped, and the venue goes on."""
        events, self._events = self._events, []
        self._taken.clear()
        for listener in list(self.listeners) if events else ():
            try:
                listener(events)
            except Exception as error:
                self.listeners.remove(listener)
                log.error("listener_dropped", exc_info=error)

    def _take(self, page: Page, first: int) -> None:
        party = party_of(self._sessions.by_name[page.session].session)._replace(epoch=page.epoch)
        time = self.market_time
        self._events += (
            Received(time, party, raw) if kind == "i" else Sent(time, party, raw, again=kind == "r")
            for raw, kind in zip(page.frames[first:], page.kinds[first:], strict=True)
        )
