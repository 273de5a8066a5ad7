"""Follows each auction from its IOIID(23) in the log to the one that the venue gave it."""

from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage
from fixgw.script.lru import LruCache
from fixgw.wire.tags import MsgType, Tag

_Kind = tuple[Session, str, str]


class Auctions:
    """Matches auctions by position: a session's nth IOI for a symbol and side in the log is its nth from the venue."""

    def __init__(self) -> None:
        self._counts: LruCache[tuple[_Kind, bool], int] = LruCache()
        self._positions: LruCache[tuple[str, str], tuple[_Kind, int]] = LruCache()
        self._venue_ids: LruCache[tuple[_Kind, int], str] = LruCache()

    def note(self, session: Session, answer: LoggedMessage, is_logged: bool) -> None:
        if answer.get(Tag.MSG_TYPE) != MsgType.IOI or answer.get(Tag.IOI_TRANS_TYPE) != "N":
            return
        kind = session, answer.get(Tag.SYMBOL), answer.get(Tag.SIDE)
        position = (self._counts.get((kind, is_logged)) or 0) + 1
        self._counts.put((kind, is_logged), position)
        if is_logged:
            self._positions.put((session.venue, answer.get(Tag.IOI_ID)), (kind, position))
        else:
            self._venue_ids.put((kind, position), answer.get(Tag.IOI_ID))

    def venue_id(self, session: Session, logged_id: str) -> str | None:
        position = self._positions.get((session.venue, logged_id))
        return self._venue_ids.get(position) if position else None
