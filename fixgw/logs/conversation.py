"""Turns a log's messages into a conversation: who is the client, and what was said only once."""

from collections import Counter, deque
from collections.abc import Collection, Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from fixgw.logs.message import LoggedMessage
from fixgw.script.recent import Recent

_LOOKAHEAD = 1_000
_FROM_CLIENT = frozenset({*"DEFGHSVZcegiqstux", "AB", "AC", "AD", "AF"})
_FROM_VENUE = frozenset({*"689NWXYbdfhry", "AI"})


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
    """Why a message took no part."""

    TRUNCATED = "cut short"
    NO_HEADER = "without MsgType(35), SenderCompID(49) or TargetCompID(56)"
    REPEATED = "resent, or logged twice"
    OTHER_SESSION = "of other FIX sessions"
    NO_CLIENT = "of a FIX session with no clear client; name it with --client"
    EARLIER_ORDER = "about orders that the log does not show being sent"


class Conversation:
    """`clients` names the clients' CompIDs; if it is empty, each FIX session's client is inferred."""

    def __init__(self, messages: Iterable[LoggedMessage], clients: Collection[str] = ()) -> None:
        self.skipped: Counter[Skip] = Counter()
        self.first_skipped: dict[Skip, int] = {}
        self.other_version: str | None = None
        self._messages = messages
        self._clients = {client.casefold() for client in clients}
        self._sends_as_client: Recent[tuple[str, str], bool] = Recent()
        self._seen: Recent[int, int] = Recent()

    def skip(self, message: LoggedMessage, why: Skip) -> None:
        self.skipped[why] += 1
        self.first_skipped.setdefault(why, message.line)

    def __iter__(self) -> Iterator[Turn]:
        # A Logon or a Heartbeat looks the same from either side, so it waits for a message that does not.
        waiting: deque[LoggedMessage] = deque()
        for message in filter(self._counts, self._messages):
            waiting.append(message)
            while waiting and (len(waiting) > _LOOKAHEAD or self._is_from_client(waiting[0]) is not None):
                yield from self._turn(waiting.popleft())
        while waiting:
            yield from self._turn(waiting.popleft())

    def _counts(self, message: LoggedMessage) -> bool:
        sender, target, msg_type = message.get(49), message.get(56), message.get(35)
        if message.truncated:
            self.skip(message, Skip.TRUNCATED)
        elif not (sender and target and msg_type):
            self.skip(message, Skip.NO_HEADER)
        elif self._clients and self._clients.isdisjoint((sender.casefold(), target.casefold())):
            self.skip(message, Skip.OTHER_SESSION)
        elif self._is_repeat(message):
            self.skip(message, Skip.REPEATED)
        else:
            if message.get(8).upper() != "FIX.4.4":
                self.other_version = message.get(8)
            if self._sends_as_client.get((sender, target)) is None and (side := _side_by_type(msg_type)) is not None:
                self._settle(sender, target, side)
            return True
        return False

    def _is_repeat(self, message: LoggedMessage) -> bool:
        """A PossDup message whose original is not in the log is the only copy, so it counts."""
        identity = hash(tuple(map(message.get, (49, 56, 34, 35, 11, 17))))
        content = hash(message.raw)
        earlier = self._seen.get(identity)
        if earlier is not None and message.get(43) == "Y":
            return True
        self._seen.put(identity, content)
        # Without a MsgSeqNum(34) and a SendingTime(52), two alike messages may both be real.
        return earlier == content and message.get(34).isdigit() and message.time is not None

    def _is_from_client(self, message: LoggedMessage) -> bool | None:
        sender, target = message.get(49), message.get(56)
        if sender == target:  # One mask stands for both.
            return _side_by_type(message.get(35)) or False
        if self._clients:
            return sender.casefold() in self._clients
        return self._sends_as_client.get((sender, target))

    def _settle(self, sender: str, target: str, from_client: bool) -> None:
        self._sends_as_client.put((sender, target), from_client)
        self._sends_as_client.put((target, sender), not from_client)

    def _turn(self, message: LoggedMessage) -> Iterator[Turn]:
        sender, target = message.get(49), message.get(56)
        if self._is_from_client(message) is None and message.get(35) == "A":
            self._settle(sender, target, True)  # The client logs on first.
        from_client = self._is_from_client(message)
        if from_client is None:
            self.skip(message, Skip.NO_CLIENT)
        else:
            yield Turn(Session(sender, target) if from_client else Session(target, sender), from_client, message)


def _side_by_type(msg_type: str) -> bool | None:
    return True if msg_type in _FROM_CLIENT else False if msg_type in _FROM_VENUE else None
