"""A FIX session: two sequences of messages that outlive any one connection."""

from collections import deque
from functools import lru_cache
from typing import Protocol

from fixgw.session.journal import Journal, Page
from fixgw.session.options import SessionOptions
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.framing import frame
from fixgw.wire.message import Message
from fixgw.wire.parser import Parser
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import Tag
from fixgw.wire.timestamps import format_timestamp

_MSG_TYPE = f"{Tag.MSG_TYPE}="
_OPPOSITES = (
    (Tag.SENDER_SUB_ID, Tag.TARGET_SUB_ID),
    (Tag.SENDER_LOCATION_ID, Tag.TARGET_LOCATION_ID),
    (Tag.ON_BEHALF_OF_COMP_ID, Tag.DELIVER_TO_COMP_ID),
    (Tag.ON_BEHALF_OF_SUB_ID, Tag.DELIVER_TO_SUB_ID),
    (Tag.ON_BEHALF_OF_LOCATION_ID, Tag.DELIVER_TO_LOCATION_ID),
)
_REVERSED = {tag: back for one, other in _OPPOSITES for tag, back in ((one, other), (other, one))}


@lru_cache(maxsize=1024)
def _routing(tags: frozenset[int]) -> tuple[tuple[int, str], ...]:
    """Each routing field among these tags, with the start of the field that answers it."""
    return tuple((tag, f"{back}=") for tag, back in _REVERSED.items() if tag in tags)


def reverse_route(message: Message) -> str:
    """The header fields that take an answer back to the desk or firm that a message came from."""
    route = ""
    for tag, back in _routing(message.tags):
        route += f"{back}{clean(message.fields[tag])}\x01"
    return route


class Interference(Protocol):
    """Injected faults that only the connection can carry out. Each answer of True uses the fault once."""

    def loses(self, raw: bytes) -> bool: ...

    def mutes_heartbeat(self) -> bool: ...


class SessionConnection(Protocol):
    """What a session needs of the connection that is logged on to it."""

    outbox: list[bytes]
    flowing: bool
    last_sent: int

    def drop_backlog(self) -> None: ...

    def drop_gap(self) -> None: ...

    def is_in_use(self, rival_sent: int, now: int) -> bool: ...


class Session:
    """One client's sequence numbers, and the record of what it has sent and been sent.

    Whatever changes a number or adds a message also opens a page of the journal, so the venue's next commit stores it.
    At most one connection is logged on at a time. `dictionary` is the version of FIX that the session speaks, and
    `dialect` the name under which the store keeps that.
    """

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
        dictionary: Dictionary = FIX44,
        dialect: str = "fix44",
    ) -> None:
        self.name = name
        self.client_comp_id = client_comp_id
        self.venue_comp_id = venue_comp_id
        self.options = options
        self.journal = journal
        self.epoch = epoch
        self.next_in = next_in
        self.next_out = next_out
        self.dictionary = dictionary
        self.begin_string = dictionary.begin_string
        self.dialect = dialect
        self.page: Page | None = None  # what has happened since the last commit
        self.connection: SessionConnection | None = None
        self.away_from = next_out  # the first MsgSeqNum(34) since the last connection ended, or the venue started
        self.interference: Interference | None = None
        # The latest MsgSeqNum(34)s of the venue's messages that an injected fault has dropped or damaged.
        self.spoiled: deque[int] = deque(maxlen=1000)
        self.longest_frame = 0  # of those received; an answer may echo as much, so a resend sizes its chunks by it
        self.comp_ids = encoded((Tag.SENDER_COMP_ID, venue_comp_id), (Tag.TARGET_COMP_ID, client_comp_id))
        # The parts of the header that stand before and after MsgSeqNum(34). The second changes once a millisecond.
        self._before_seq = f"\x01{self.comp_ids}{Tag.MSG_SEQ_NUM}="
        self._after_seq, self._stamped_at = "", -1

    def speak(self, dialect: str, dictionary: Dictionary, options: SessionOptions) -> None:
        """Change the dialect, while no connection is logged on. The store has it with the session's next message."""
        self.dialect, self.dictionary, self.options = dialect, dictionary, options
        self.begin_string, self._stamped_at = dictionary.begin_string, -1

    def parser(self, extra_tags: frozenset[int] = frozenset()) -> Parser:
        """A new parser for the client's messages, which takes these tags beside the session's own extra ones."""
        options = self.options
        tags = options.extra_tags | extra_tags
        return Parser(self.dictionary, options.validation, tags, allow_empty_values=options.allow_empty_values)

    def timestamp(self, now: int) -> str:
        return format_timestamp(now, self.options.timestamp_digits)

    def send(self, msg_type: str, body: str, now: int, route: str = "") -> None:
        """Number and journal a message. A client that is away gets it by resend."""
        seq = self.next_out
        if now != self._stamped_at:
            self._after_seq, self._stamped_at = f"\x01{Tag.SENDING_TIME}={self.timestamp(now)}\x01", now
        raw = frame(self.begin_string, f"{_MSG_TYPE}{msg_type}{self._before_seq}{seq}{self._after_seq}{route}{body}")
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
        """Move either number. Lowering `next_out` starts a new epoch, as its numbers will be used again."""
        next_in = self.next_in if next_in is None else next_in
        next_out = self.next_out if next_out is None else next_out
        self._renumber(self.epoch + 1 if next_out < self.next_out else self.epoch, next_in, next_out)

    def expect(self, seq: int) -> None:
        """Make `seq` the next MsgSeqNum(34) that the client must send."""
        self.next_in = seq
        if self.page is None:
            self.open_page()

    def record_received(self, message: Message) -> None:
        """Journal a message of the client's, with its secrets masked."""
        raw = message.masked or message.raw
        if len(raw) > self.longest_frame:
            self.longest_frame = len(raw)
        page = self.page or self.open_page()
        page.frames.append(raw)
        page.kinds.append("i")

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
            self.away_from = next_out
        # A recovery that is under way means nothing in the new numbers.
        if self.connection is not None and new_epoch:
            self.connection.drop_backlog()
        if self.connection is not None and (new_epoch or next_in != self.next_in):
            self.connection.drop_gap()
        self.epoch, self.next_in, self.next_out = epoch, next_in, next_out
        self.open_page()
