"""Picks out of all that the venue does the part that concerns the OMS under test. It runs on the venue's thread."""

from collections.abc import Sequence

from fixgw.certify.board import Board
from fixgw.reports.decoding import decode
from fixgw.script.messages import Message
from fixgw.server.driver import Driver, wall_clock
from fixgw.session.notices import Cause, Kind
from fixgw.venue.actions.sessions import Fault, SetSeqnums, Throttle
from fixgw.venue.actions.venue import Reset
from fixgw.venue.tap import Happening, Noticed, Performed, Received, Sent, Served
from fixgw.venue.venue import Venue

_PLANNED = (None, Cause.VENUE_DISCONNECT, Cause.VENUE_LOGOUT)


def read_message(raw: bytes) -> Message:
    """However malformed it is."""
    return Message(raw, tuple((field.tag, field.value) for field in decode(raw)))


class Oms:
    """The first order-entry session to log on."""

    def __init__(self, board: Board) -> None:
        self.name: str | None = None
        self._board = board
        self._next_from_oms = 1  # The MsgSeqNum(34) that the OMS will use next, whatever the venue expects.
        self._highest_to_oms = 0

    def attach(self, driver: Driver) -> None:
        driver.certification = self._board
        driver.venue.tap.listeners.append(lambda happenings: self._listen(driver.venue, happenings))

    def is_logged_on(self, venue: Venue) -> bool:
        member = venue.members.by_name.get(self.name or "")
        return member is not None and member.link is not None

    def numbers(self, venue: Venue) -> tuple[int, int]:
        """The venue's next MsgSeqNum(34) in, and out."""
        member = venue.members.by_name.get(self.name or "")
        return (member.session.next_in, member.session.next_out) if member else (1, 1)

    def reset_market(self, venue: Venue) -> bool:
        """A reset forgets the sequence numbers of a session that is away, so there is none then."""
        if logged_on := self.is_logged_on(venue):
            venue.perform(Reset(), wall_clock())
        return logged_on

    def clear_faults(self, venue: Venue) -> None:
        if member := venue.members.by_name.get(self.name or ""):
            rate = member.settings.throttle
            venue.perform(Fault.model_validate({"session": self.name, "kind": "clear"}), wall_clock())
            venue.perform(Throttle.model_validate({"session": self.name, "messages_per_second": rate}), wall_clock())

    def mend_numbers(self, venue: Venue) -> None:
        """Go along with the OMS's own sequence numbers, so that a recovery that it never finished is over."""
        next_in, next_out = self.numbers(venue)
        wanted = {"next_in": self._next_from_oms, "next_out": max(next_out, self._highest_to_oms + 1)}
        if self.name in venue.members.by_name and (next_in, next_out) != tuple(wanted.values()):
            venue.perform(SetSeqnums.model_validate({"session": self.name, **wanted}), wall_clock())

    def _listen(self, venue: Venue, happenings: Sequence[Happening]) -> None:
        for each in happenings:
            if isinstance(each, Noticed):
                self._on_notice(venue, each)
        own = [each for each in happenings if self._concerns(each)]
        for each in own:
            if isinstance(each, Received | Sent):
                self._count(each)
        if own:
            self._board.inbox.put(own)

    def _concerns(self, happening: Happening) -> bool:
        if isinstance(happening, Received | Served | Sent | Noticed):
            return happening.party is not None and happening.party.name == self.name
        return isinstance(happening, Performed)

    def _on_notice(self, venue: Venue, noticed: Noticed) -> None:
        board, notice, party = self._board, noticed.notice, noticed.party
        if party and notice.kind is Kind.LOGGED_ON:
            is_first = self.name is None and venue.members.by_name[party.name].settings.role == "order_entry"
            with board.changing():
                if is_first or party.name == self.name:
                    self.name, board.scores.party, board.notice = party.name, party, None
                elif not self.is_logged_on(venue):
                    board.notice = f"{party.name} logged on, but it is not the session under test"
        elif notice.cause not in _PLANNED and not self.is_logged_on(venue) and (not party or party.name == self.name):
            lead = "a Logon was refused" if notice.kind is Kind.LOGON_REFUSED else "the connection ended"
            with board.changing():
                board.notice = f"{lead}: {notice.text}"

    def _count(self, happening: Received | Sent) -> None:
        message = read_message(happening.raw)
        seq = message.number(34)
        if seq is None:
            return
        if isinstance(happening, Sent):
            if not happening.again:
                starts_again = (message.msg_type, seq) == ("A", 1)
                self._highest_to_oms = seq if starts_again else max(seq, self._highest_to_oms)
        elif message.msg_type == "4":
            self._next_from_oms = max(self._next_from_oms, message.number(36) or 0)
        elif message.get(43) != "Y":
            self._next_from_oms = seq + 1
