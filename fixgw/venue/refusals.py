"""The latest Logons that were refused. Most belong to no FIX session, so the journal does not have them."""

from collections import deque
from typing import NamedTuple

from fixgw.session.notices import Notice
from fixgw.venue.clock import iso_time

MOST_REFUSALS = 100
_LONGEST_TEXT = 500  # anyone can send a Logon, and its values go into the text


class Refusal(NamedTuple):
    id: int
    time: int  # on the wall clock
    peer: str
    sender_comp_id: str | None
    target_comp_id: str | None
    cause: str | None
    text: str | None

    def as_json(self) -> dict[str, object]:
        return self._asdict() | {"time": iso_time(self.time)}


class Refusals:
    def __init__(self) -> None:
        self.latest: deque[Refusal] = deque(maxlen=MOST_REFUSALS)
        self._last_id = 0

    def add(self, notice: Notice, peer: str, now: int) -> None:
        self._last_id += 1
        said = (notice.sender_comp_id, notice.target_comp_id, notice.cause and notice.cause.value, notice.text)
        self.latest.append(Refusal(self._last_id, now, peer, *(text and text[:_LONGEST_TEXT] for text in said)))
