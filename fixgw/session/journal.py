"""The record of a session's messages, which the store keeps and a resend reads."""

from dataclasses import dataclass, field
from typing import Protocol


@dataclass(slots=True)
class Page:
    """One session's messages between two commits, in order.

    Each frame has a kind: "i" was received (its secrets are masked), "o" was sent under a new
    MsgSeqNum(34), "r" was resent or sent outside the sequence. The "o" frames are numbered from
    `first_seq` without a gap. An epoch is the time between two sequence resets. A page with no
    frames says only that the session's numbers changed.
    """

    session: str
    epoch: int
    first_seq: int
    frames: list[bytes] = field(default_factory=list)
    kinds: list[str] = field(default_factory=list)


class Journal(Protocol):
    def add(self, page: Page) -> None:
        """Take a new page. It grows until the venue commits it and clears `Session.page`."""

    def sent(self, session: str, epoch: int, begin: int, end: int) -> list[bytes]:
        """The "o" frames numbered `begin` to `end` inclusive, in order, committed or not."""
