"""Works out which side of each FIX session in a log is the client, and drops resends and duplicates."""

from collections import Counter, deque
from collections.abc import Collection, Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from fixgw.logs.message import LoggedMessage
from fixgw.script.lru import LruCache
from fixgw.wire.tags import MsgType, Tag

_LOOKAHEAD = 1_000
_CLIENT_TYPES = frozenset(
    {
        MsgType.NEW_ORDER_SINGLE,
        MsgType.NEW_ORDER_LIST,
        MsgType.ORDER_CANCEL_REQUEST,
        MsgType.ORDER_CANCEL_REPLACE_REQUEST,
        MsgType.ORDER_STATUS_REQUEST,
        MsgType.QUOTE,
        MsgType.MARKET_DATA_REQUEST,
        MsgType.QUOTE_CANCEL,
        MsgType.SECURITY_DEFINITION_REQUEST,
        MsgType.SECURITY_STATUS_REQUEST,
        MsgType.TRADING_SESSION_STATUS_REQUEST,
        MsgType.MASS_QUOTE,
        MsgType.ORDER_MASS_CANCEL_REQUEST,
        MsgType.NEW_ORDER_CROSS,
        MsgType.CROSS_ORDER_CANCEL_REPLACE_REQUEST,
        MsgType.CROSS_ORDER_CANCEL_REQUEST,
        MsgType.SECURITY_LIST_REQUEST,
        MsgType.NEW_ORDER_MULTILEG,
        MsgType.MULTILEG_ORDER_CANCEL_REPLACE,
        MsgType.TRADE_CAPTURE_REPORT_REQUEST,
        MsgType.ORDER_MASS_STATUS_REQUEST,
    }
)
_VENUE_TYPES = frozenset(
    {
        MsgType.IOI,
        MsgType.EXECUTION_REPORT,
        MsgType.ORDER_CANCEL_REJECT,
        MsgType.LIST_STATUS,
        MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH,
        MsgType.MARKET_DATA_INCREMENTAL_REFRESH,
        MsgType.MARKET_DATA_REQUEST_REJECT,
        MsgType.MASS_QUOTE_ACKNOWLEDGEMENT,
        MsgType.SECURITY_DEFINITION,
        MsgType.SECURITY_STATUS,
        MsgType.TRADING_SESSION_STATUS,
        MsgType.ORDER_MASS_CANCEL_REPORT,
        MsgType.SECURITY_LIST,
        MsgType.QUOTE_STATUS_REPORT,
    }
)


class Session(NamedTuple):
    client: str
    venue: str

    def __str__(self) -> str:
        return f"{self.client}->{self.venue}"


class Turn(NamedTuple):
    session: Session
    from_client: bool
    message: LoggedMessage


class Skip(StrEnum):
    """Why a message is left out of the replay."""

    TRUNCATED = "cut short"
    NO_HEADER = "without MsgType(35), SenderCompID(49) or TargetCompID(56)"
    REPEATED = "resent, or logged twice"
    OTHER_SESSION = "of other FIX sessions"
    NO_CLIENT = "of a FIX session with no clear client; name it with --client"
    EARLIER_ORDER = "about orders that the log does not show being sent"
    UNSENT_REQUEST = "about requests that could not be translated"
    ONE_DIALECT = "answers of a kind that only one of the two dialects sends"


class Conversation:
    """Yields a log's messages in order, each with its session and direction, and counts those that it skips.

    `clients` names the clients' CompIDs. If it is empty, each session's client is inferred from the message types.
    """

    def __init__(self, messages: Iterable[LoggedMessage], clients: Collection[str] = ()) -> None:
        self.skipped: Counter[Skip] = Counter()
        self.first_skipped: dict[Skip, int] = {}
        self._messages = messages
        self._clients = {client.casefold() for client in clients}
        self._sends_as_client: LruCache[tuple[str, str], bool] = LruCache()
        self._seen: LruCache[int, int] = LruCache()

    def skip(self, message: LoggedMessage, why: Skip) -> None:
        self.skipped[why] += 1
        self.first_skipped.setdefault(why, message.line)

    def __iter__(self) -> Iterator[Turn]:
        # A Logon or a Heartbeat looks the same from either side, so it waits for a message that does not.
        waiting: deque[LoggedMessage] = deque()
        for message in filter(self._is_usable, self._messages):
            waiting.append(message)
            while waiting and (len(waiting) > _LOOKAHEAD or self._is_from_client(waiting[0]) is not None):
                yield from self._turn(waiting.popleft())
        while waiting:
            yield from self._turn(waiting.popleft())

    def _is_usable(self, message: LoggedMessage) -> bool:
        sender, target, msg_type = (
            message.get(Tag.SENDER_COMP_ID),
            message.get(Tag.TARGET_COMP_ID),
            message.get(Tag.MSG_TYPE),
        )
        if message.truncated:
            self.skip(message, Skip.TRUNCATED)
        elif not (sender and target and msg_type):
            self.skip(message, Skip.NO_HEADER)
        elif self._clients and self._clients.isdisjoint((sender.casefold(), target.casefold())):
            self.skip(message, Skip.OTHER_SESSION)
        elif self._is_repeat(message):
            self.skip(message, Skip.REPEATED)
        else:
            if self._sends_as_client.get((sender, target)) is None and (side := _is_client_type(msg_type)) is not None:
                self._set_client(sender, target, side)
            return True
        return False

    def _is_repeat(self, message: LoggedMessage) -> bool:
        """Whether the message was seen before. A resend whose original is not in the log is no repeat."""
        identity = hash(
            tuple(
                map(
                    message.get,
                    (Tag.SENDER_COMP_ID, Tag.TARGET_COMP_ID, Tag.MSG_SEQ_NUM, Tag.MSG_TYPE, Tag.CL_ORD_ID, Tag.EXEC_ID),
                )
            )
        )
        content = hash(message.raw)
        earlier = self._seen.get(identity)
        if earlier is not None and message.get(Tag.POSS_DUP_FLAG) == "Y":
            return True
        self._seen.put(identity, content)
        # Without a MsgSeqNum(34) and a SendingTime(52), two alike messages may both be real.
        return earlier == content and message.get(Tag.MSG_SEQ_NUM).isdigit() and message.time is not None

    def _is_from_client(self, message: LoggedMessage) -> bool | None:
        sender, target = message.get(Tag.SENDER_COMP_ID), message.get(Tag.TARGET_COMP_ID)
        if sender == target:  # The log has masked both CompIDs.
            return _is_client_type(message.get(Tag.MSG_TYPE)) or False
        if self._clients:
            return sender.casefold() in self._clients
        return self._sends_as_client.get((sender, target))

    def _set_client(self, sender: str, target: str, from_client: bool) -> None:
        self._sends_as_client.put((sender, target), from_client)
        self._sends_as_client.put((target, sender), not from_client)

    def _turn(self, message: LoggedMessage) -> Iterator[Turn]:
        sender, target = message.get(Tag.SENDER_COMP_ID), message.get(Tag.TARGET_COMP_ID)
        if self._is_from_client(message) is None and message.get(Tag.MSG_TYPE) == MsgType.LOGON:
            self._set_client(sender, target, True)  # The client logs on first.
        from_client = self._is_from_client(message)
        if from_client is None:
            self.skip(message, Skip.NO_CLIENT)
        else:
            yield Turn(Session(sender, target) if from_client else Session(target, sender), from_client, message)


def _is_client_type(msg_type: str) -> bool | None:
    return True if msg_type in _CLIENT_TYPES else False if msg_type in _VENUE_TYPES else None
