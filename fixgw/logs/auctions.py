"""Follows each auction from its IOIID(23) in the log to the one that the venue gave it."""

from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage
from fixgw.script.recent import Recent

_Kind = tuple[Session, str, str]


class Auctions:
    """The notices that a FIX session gets for one symbol and side pair in turn."""

    def __init__(self) -> None:
        self._counts: Recent[tuple[_Kind, bool], int] = Recent()
        self._turns: Recent[tuple[str, str], tuple[_Kind, int]] = Recent()
        self._venue_ids: Recent[tuple[_Kind, int], str] = Recent()

    def note(self, session: Session, answer: LoggedMessage, is_logged: bool) -> None:
        if answer.get(35) != "6" or answer.get(28) != "N":
            return
        kind = session, answer.get(55), answer.get(54)
        turn = (self._counts.get((kind, is_logged)) or 0) + 1
        self._counts.put((kind, is_logged), turn)
        if is_logged:
            self._turns.put((session.venue, answer.get(23)), (kind, turn))
        else:
            self._venue_ids.put((kind, turn), answer.get(23))

    def venue_id(self, session: Session, logged_id: str) -> str | None:
        turn = self._turns.get((session.venue, logged_id))
        return self._venue_ids.get(turn) if turn else None
