"""Holds a venue's replies against its workload, after the clock has stopped."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation

from benchmarks.codec import Fields, decode
from benchmarks.errors import BenchmarkError

_NUMERIC_TAGS = frozenset({6, 14, 31, 32, 38, 44, 151, 270, 271})
_HEARTBEAT = "0"


def check_replies(stream: bytes, expected: list[Fields]) -> None:
    """Raise unless each order got exactly its replies, in order, in a stream without a gap.

    Which side of a trade hears of it first is the venue's choice, so the order is held for each ClOrdID(11).
    """
    owed: defaultdict[str | None, deque[Fields]] = defaultdict(deque)
    for reply in expected:
        owed[reply[11]].append(reply)
    exec_ids: set[str | None] = {None}
    for reply in in_sequence(stream, first=2):  # the Logon was 1
        if not owed[reply.get(11)]:
            raise _wrong(reply, "the workload does not call for it")
        _check_fields(reply, owed[reply[11]].popleft())
        if reply.get(17) in exec_ids:
            raise _wrong(reply, "ExecID(17) is missing or was used before")
        exec_ids.add(reply[17])
    if missing := [reply for replies in owed.values() for reply in replies]:
        raise BenchmarkError(f"{len(missing)} of {len(expected)} replies never came, such as {_show(missing[0])}")


def check_in_order(stream: bytes, expected: Sequence[Fields]) -> None:
    """Raise unless the stream holds exactly these messages, in this order."""
    replies = list(in_sequence(stream))
    for reply, fields in zip(replies, expected, strict=False):
        _check_fields(reply, fields)
    if len(replies) != len(expected):
        raise BenchmarkError(f"{len(replies)} replies came, and {len(expected)} should have")


def check_ended(replies: Iterator[Fields], orders: int, status: str) -> None:
    """Raise unless each of the orders R0, R1 and so on has one report, which ends it with this OrdStatus(39)."""
    working = {f"R{n}" for n in range(orders)}
    for reply in replies:
        _check_fields(reply, {35: "8", 150: status, 39: status, 14: "0", 151: "0"})
        if (name := reply.get(41) or reply.get(11)) not in working:
            raise _wrong(reply, "no such order was still working")
        working.remove(name)
    if working:
        raise BenchmarkError(f"{len(working)} of {orders} orders were never reported as ended, such as {min(working)}")


def in_sequence(stream: bytes, first: int | None = None) -> Iterator[Fields]:
    """The messages of a stream, but for Heartbeats. Raises if their sequence numbers have a gap."""
    seq_num = first
    for reply in decode(stream):
        seq_num = seq_num or int(reply[34])
        if reply.get(34) != str(seq_num):
            raise _wrong(reply, f"MsgSeqNum(34) should be {seq_num}")
        seq_num += 1
        if reply.get(35) != _HEARTBEAT:
            yield reply


def _check_fields(reply: Fields, expected: Fields) -> None:
    for tag, value in expected.items():
        if not _matches(tag, reply.get(tag, ""), value):
            raise _wrong(reply, f"tag {tag} should be {value}")


def _matches(tag: int, actual: str, expected: str) -> bool:
    try:
        return actual == expected or (tag in _NUMERIC_TAGS and Decimal(actual) == Decimal(expected))
    except InvalidOperation:
        return False


def _wrong(reply: Fields, why: str) -> BenchmarkError:
    return BenchmarkError(f"wrong reply ({why}): {_show(reply)}")


def _show(fields: Fields) -> str:
    return "|".join(f"{tag}={value}" for tag, value in fields.items())
