"""Picks out of all that the venue does the part that concerns the OMS under test. It runs on the venue's thread."""

from collections.abc import Sequence

from fixgw.certify.board import Board
from fixgw.certify.plan import DROP_COPY, LOG_ON, LOG_ON_DROP_COPY
from fixgw.script.messages import Message
from fixgw.server.driver import Driver, wall_clock
from fixgw.session.notices import Cause, Kind, Notice
from fixgw.venue.actions.sessions import Fault, SetSeqnums, Throttle
from fixgw.venue.actions.venue import Reset
from fixgw.venue.events import Noticed, Party, Received, Sent, Served, VenueEvent
from fixgw.venue.venue import Venue
from fixgw.wire.decoding import decode

DROP_COPY_COMP_ID = "DROPCOPY"

_PLANNED = (None, Cause.VENUE_DISCONNECT, Cause.VENUE_LOGOUT)


def read_message(raw: bytes) -> Message:
    """However malformed it is."""
    return Message(raw, tuple((field.tag, field.value) for field in decode(raw)))


class Oms:
    """The first order-entry session to log on."""

    role = "order_entry"
    title = "The OMS"
    log_on = LOG_ON
    log_on_text = "Log on."

    def __init__(self, board: Board) -> None:
        self.name: str | None = None
        self._board = board
        self._next_from_oms = 1  # The MsgSeqNum(34) that the OMS will use next, whatever the venue expects.
        self._highest_to_oms = 0

    def attach(self, driver: Driver) -> None:
        driver.certification = self._board
        driver.venue.events.listeners.append(lambda events: self._listen(driver.venue, events))

    def is_logged_on(self, venue: Venue) -> bool:
        member = venue.sessions.by_name.get(self.name or "")
        return member is not None and member.link is not None

    def takes_part_in(self, event: VenueEvent) -> bool:
        party = event.party if isinstance(event, Received | Served | Sent | Noticed) else None
        return party is not None and party.name == self.name

    def set_auction_notices(self, venue: Venue, wanted: bool) -> None:
        """If they are not wanted, the session has what the venue file says."""
        if member := venue.sessions.by_name.get(self.name or ""):
            own = venue.settings.session(member.session.client_comp_id) or member.settings
            member.settings = own.model_copy(update={"auction_notices": True}) if wanted else own

    def numbers(self, venue: Venue) -> tuple[int, int]:
        """The venue's next MsgSeqNum(34) in, and out."""
        member = venue.sessions.by_name.get(self.name or "")
        return (member.session.next_in, member.session.next_out) if member else (1, 1)

    def reset_market(self, venue: Venue) -> bool:
        """A reset forgets the sequence numbers of a session that is away, so there is none then."""
        if logged_on := self.is_logged_on(venue):
            venue.perform(Reset(), wall_clock())
        return logged_on

    def clear_faults(self, venue: Venue) -> None:
        if member := venue.sessions.by_name.get(self.name or ""):
            rate = member.settings.throttle
            venue.perform(Fault.model_validate({"session": self.name, "kind": "clear"}), wall_clock())
            venue.perform(Throttle.model_validate({"session": self.name, "messages_per_second": rate}), wall_clock())

    def mend_numbers(self, venue: Venue) -> None:
        """Go along with the OMS's own sequence numbers, so that a recovery that it never finished is over."""
        next_in, next_out = self.numbers(venue)
        wanted = {"next_in": self._next_from_oms, "next_out": max(next_out, self._highest_to_oms + 1)}
        if self.name in venue.sessions.by_name and (next_in, next_out) != tuple(wanted.values()):
            venue.perform(SetSeqnums.model_validate({"session": self.name, **wanted}), wall_clock())

    def _listen(self, venue: Venue, events: Sequence[VenueEvent]) -> None:
        for each in events:
            if isinstance(each, Noticed):
                self._on_notice(venue, each.notice, each.party)
        own = [each for each in events if self.takes_part_in(each)]
        for each in own:
            if isinstance(each, Received | Sent):
                self._count(each)
        if own:
            self._board.inbox.put(own)

    def _on_notice(self, venue: Venue, notice: Notice, party: Party | None) -> None:
        if party and notice.kind is Kind.LOGGED_ON:
            is_first = self.name is None and venue.sessions.by_name[party.name].settings.role == self.role
            if is_first or party.name == self.name:
                self.name = party.name
                self._welcome(party)
            elif not self.is_logged_on(venue):
                self._explain(f"{party.name} logged on, but it is not the session under test")
        elif notice.cause not in _PLANNED and not self.is_logged_on(venue) and (not party or party.name == self.name):
            lead = "a Logon was refused" if notice.kind is Kind.LOGON_REFUSED else "the connection ended"
            self._explain(f"{lead}: {notice.text}")

    def _welcome(self, party: Party) -> None:
        with self._board.changing():
            self._board.scores.party, self._board.notice = party, None

    def _explain(self, absence: str | None) -> None:
        with self._board.changing():
            self._board.notice = absence

    def _count(self, event: Received | Sent) -> None:
        message = read_message(event.raw)
        seq = message.number(34)
        if seq is None:
            return
        if isinstance(event, Sent):
            if not event.again:
                starts_again = (message.msg_type, seq) == ("A", 1)
                self._highest_to_oms = seq if starts_again else max(seq, self._highest_to_oms)
        elif message.msg_type == "4":
            self._next_from_oms = max(self._next_from_oms, message.number(36) or 0)
        elif message.get(43) != "Y":
            self._next_from_oms = seq + 1


class DropCopy(Oms):
    """The first drop copy session to log on."""

    role = DROP_COPY
    title = "The drop copy"
    log_on = LOG_ON_DROP_COPY
    log_on_text = (
        f"Log the drop copy session on, as {DROP_COPY_COMP_ID}; "
        "or, if the venue file lists sessions, as one that has `role: drop_copy`."
    )

    def _welcome(self, party: Party) -> None:
        self._explain(None)

    def _explain(self, absence: str | None) -> None:
        """Its absence is news only to a test that waits for it."""
        if (self._board.prompt or {}).get("do") == self.log_on:
            super()._explain(absence)
