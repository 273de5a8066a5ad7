"""A FIX session: two sequences of messages that outlive any one connection."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, Protocol

from fixgw.session.journal import Journal, Page
from fixgw.session.options import SessionOptions
from fixgw.wire.encoding import clean, mask_secrets
from fixgw.wire.framing import frame
from fixgw.wire.message import Message
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import format_timestamp

if TYPE_CHECKING:
    from fixgw.session.lifecycle import Lifecycle

_REVERSED = {50: 57, 57: 50, 142: 143, 143: 142, 115: 128, 128: 115, 116: 129, 129: 116, 144: 145, 145: 144}
_ROUTING_TAGS = frozenset(_REVERSED)


def reverse_route(message: Message) -> str:
    """The header fields that take an answer back to the desk or firm that a message came from."""
    fields = message.fields
    if fields.keys().isdisjoint(_ROUTING_TAGS):
        return ""
    return "".join(f"{back}={clean(value)}\x01" for tag, back in _REVERSED.items() if (value := fields.get(tag)))


class Interference(Protocol):
    """Faults that only the connection can carry out. Each answer of yes is counted."""

    def loses(self, raw: bytes) -> bool: ...

    def mutes_heartbeat(self) -> bool: ...


class Session:
    def __init__(
        self,
        name: str,
        client_comp_id: str,
        venue_comp_id: str,
        options: SessionOptions,
        journal: Journal,
        epoch: int = 0,
        next_in: int = 1,
        next_out: int = 1,
    ) -> None:
        self.name = name
        self.client_comp_id = client_comp_id
        self.venue_comp_id = venue_comp_id
        self.options = options
        self.journal = journal
        self.epoch = epoch
        self.next_in = next_in
        self.next_out = next_out
        self.page: Page | None = None
        self.connection: Lifecycle | None = None
        self.interference: Interference | None = None
        # The latest MsgSeqNum(34)s that a fault kept from arriving as sent.
        self.spoiled: deque[int] = deque(maxlen=1000)
        self.longest_frame = 0  # of those read with care, which the long ones are. An answer may be as long.
        self.comp_ids = f"49={venue_comp_id}\x0156={client_comp_id}\x01"
        self._before_seq = f"\x01{self.comp_ids}34="
        self._stamped, self._stamp = -1, ""

    def send(self, msg_type: str, body: str, now: int, route: str = "") -> None:
        """Number and journal a message. A client that is away gets it by resend."""
        seq = self.next_out
        if now != self._stamped:
            self._stamped, self._stamp = now, f"\x0152={format_timestamp(now)}\x01"
        raw = frame(FIX44.begin_string, f"35={msg_type}{self._before_seq}{seq}{self._stamp}{route}{body}")
        page = self.page or self.open_page()
        page.frames.append(raw)
        page.kinds.append("o")
        self.next_out = seq + 1
        connection = self.connection
        if connection is not None:
            connection.last_sent = now
            if connection.flowing:
                connection.outbox.append(raw)

    def reset(self) -> None:
        """Start both sequences again at 1. Nothing sent before can be resent."""
        self._renumber(self.epoch + 1, 1, 1)

    def set_seqnums(self, next_in: int | None, next_out: int | None) -> None:
        next_in = self.next_in if next_in is None else next_in
        next_out = self.next_out if next_out is None else next_out
        self._renumber(self.epoch + 1 if next_out < self.next_out else self.epoch, next_in, next_out)

    def expect(self, seq: int) -> None:
        """Make `seq` the next MsgSeqNum(34) that the client must send."""
        self.next_in = seq
        if self.page is None:
            self.open_page()

    def record_received(self, message: Message) -> None:
        self.longest_frame = max(self.longest_frame, len(message.raw))
        self.record(mask_secrets(message.raw.decode("latin-1")).encode("latin-1"), "i")

    def record(self, raw: bytes, kind: str) -> None:
        page = self.page or self.open_page()
        page.frames.append(raw)
        page.kinds.append(kind)

    def open_page(self) -> Page:
        self.page = Page(self.name, self.epoch, self.next_out)
        self.journal.add(self.page)
        return self.page

    def _renumber(self, epoch: int, next_in: int, next_out: int) -> None:
        new_epoch = epoch != self.epoch
        if new_epoch:
            self.spoiled.clear()
        # A recovery that is under way means nothing in the new numbers.
        if self.connection is not None and new_epoch:
            self.connection.drop_backlog()
        if self.connection is not None and (new_epoch or next_in != self.next_in):
            self.connection.drop_gap()
        self.epoch, self.next_in, self.next_out = epoch, next_in, next_out
        self.open_page()
