"""Follows the sessions under test in the venue's events, and steers them. It runs on the venue's thread."""

from collections.abc import Sequence

from fixgw.certify.certification import Certification
from fixgw.certify.dialect import SessionDialect
from fixgw.certify.plan import DROP_COPY, LOG_ON, LOG_ON_DROP_COPY
from fixgw.server.driver import Driver, wall_clock
from fixgw.session.notices import Cause, Kind, Notice
from fixgw.venue.actions.sessions import Fault, SetSeqnums, Throttle
from fixgw.venue.actions.venue import Reset
from fixgw.venue.events import Noticed, Party, Received, Sent, Served, VenueEvent
from fixgw.venue.sessions import SessionContext
from fixgw.venue.venue import Venue
from fixgw.wire.tags import MsgType, Tag

DROP_COPY_COMP_ID = "DROPCOPY"

_PLANNED = (None, Cause.VENUE_DISCONNECT, Cause.VENUE_LOGOUT)


class Oms:
    """The session under test, which is the first order-entry session to log on.

    It passes that session's events to the plan runner's thread, through the certification's inbox.
    """

    role = "order_entry"
    title = "The OMS"
    log_on = LOG_ON
    log_on_text = "Log on."

    def __init__(self, certification: Certification) -> None:
        self.name: str | None = None
        self.dialect = SessionDialect.standard()  # The session's own, from its Logon on.
        self._certification = certification
        self._comp_id: str | None = None
        self._next_from_oms = 1  # The MsgSeqNum(34) that the OMS will use next, whatever the venue expects.
        self._highest_to_oms = 0

    def attach(self, driver: Driver) -> None:
        driver.certification = self._certification
        driver.venue.events.listeners.append(lambda events: self._listen(driver.venue, events))

    def adopts(self, context: SessionContext) -> bool:
        """Take a session that has logged on as the one under test, unless another is. Returns whether it is."""
        session = context.session
        if session.name != self.name and (self.name is not None or context.settings.role != self.role):
            return False
        self.dialect = SessionDialect(context.dialect.translator(), context.settings.optional_reports)
        self.name, self._comp_id = session.name, session.client_comp_id
        return True

    def is_logged_on(self, venue: Venue) -> bool:
        context = venue.sessions.by_name.get(self.name or "")
        return context is not None and context.link is not None

    def takes_part_in(self, event: VenueEvent) -> bool:
        if isinstance(event, Noticed) and event.notice.kind is Kind.LOGON_REFUSED:  # It has no party yet.
            return event.notice.cause is Cause.SEQ_NUM_TOO_LOW and event.notice.sender_comp_id == self._comp_id
        party = event.party if isinstance(event, Received | Served | Sent | Noticed) else None
        return party is not None and party.name == self.name

    def set_auction_notices(self, venue: Venue, wanted: bool) -> None:
        """Turn auction notices on for a test, or go back to the session's own setting."""
        if context := venue.sessions.by_name.get(self.name or ""):
            own = venue.settings.session(context.session.client_comp_id) or context.settings
            context.settings = own.model_copy(update={"auction_notices": True}) if wanted else own

    def numbers(self, venue: Venue) -> tuple[int, int]:
        """The venue's next MsgSeqNum(34) in, and out."""
        context = venue.sessions.by_name.get(self.name or "")
        return (context.session.next_in, context.session.next_out) if context else (1, 1)

    def reset_market(self, venue: Venue) -> bool:
        """Reset the venue, if the OMS is logged on: otherwise a reset would forget its sequence numbers.

        Returns whether it did.
        """
        if logged_on := self.is_logged_on(venue):
            venue.perform(Reset(), wall_clock())
        return logged_on

    def clear_faults(self, venue: Venue) -> None:
        if context := venue.sessions.by_name.get(self.name or ""):
            rate = context.settings.throttle
            venue.perform(Fault.model_validate({"session": self.name, "kind": "clear"}), wall_clock())
            venue.perform(Throttle.model_validate({"session": self.name, "messages_per_second": rate}), wall_clock())

    def adopt_sequence_numbers(self, venue: Venue) -> None:
        """Take on the OMS's own sequence numbers, so that a recovery it left unfinished cannot spoil the next test."""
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
                self._track_numbers(each)
        if own:
            self._certification.inbox.put(own)

    def _on_notice(self, venue: Venue, notice: Notice, party: Party | None) -> None:
        if party and notice.kind is Kind.LOGGED_ON:
            if self.adopts(venue.sessions.by_name[party.name]):
                self._on_logon(party)
            elif not self.is_logged_on(venue):
                self._set_notice(f"{party.name} logged on, but it is not the session under test")
        elif notice.cause not in _PLANNED and not self.is_logged_on(venue) and (not party or party.name == self.name):
            lead = "a Logon was refused" if notice.kind is Kind.LOGON_REFUSED else "the connection ended"
            self._set_notice(f"{lead}: {notice.text}")

    def _on_logon(self, party: Party) -> None:
        with self._certification.changing():
            if self._certification.scores.party is None:
                self._certification.scores.settle(self.dialect)
            self._certification.scores.party, self._certification.notice = party, None

    def _set_notice(self, absence: str | None) -> None:
        with self._certification.changing():
            self._certification.notice = absence

    def _track_numbers(self, event: Received | Sent) -> None:
        message = self.dialect.read(event.raw)
        seq = message.number(Tag.MSG_SEQ_NUM)
        if seq is None:
            return
        if isinstance(event, Sent):
            if not event.again:
                starts_again = message.msg_type == MsgType.LOGON and seq == 1
                self._highest_to_oms = seq if starts_again else max(seq, self._highest_to_oms)
        elif message.msg_type == MsgType.SEQUENCE_RESET:
            self._next_from_oms = max(self._next_from_oms, message.number(Tag.NEW_SEQ_NO) or 0)
        elif message.get(Tag.POSS_DUP_FLAG) != "Y":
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

    def _on_logon(self, party: Party) -> None:
        self._set_notice(None)

    def _set_notice(self, absence: str | None) -> None:
        """Say why the drop copy is not logged on only while a test waits for it."""
        if (self._certification.prompt or {}).get("do") == self.log_on:
            super()._set_notice(absence)
