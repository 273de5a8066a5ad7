"""Holds a venue's replies against its workload, after the clock has stopped."""

from collections import defaultdict, deque
from decimal import Decimal, InvalidOperation

from benchmarks.codec import Fields, decode
from benchmarks.errors import BenchmarkError

_NUMERIC_TAGS = frozenset({6, 14, 31, 32, 38, 44, 151})
_HEARTBEAT = "0"


def check_replies(stream: bytes, expected: list[Fields]) -> None:
    """Raise unless each order got exactly its replies, in order, in a stream without a gap.

    Which side of a trade hears of it first is the venue's choice, so the order is held for each ClOrdID(11).
    """
    owed: defaultdict[str | None, deque[Fields]] = defaultdict(deque)
    for reply in expected:
        owed[reply[11]].append(reply)
    exec_ids: set[str | None] = {None}
    for seq_num, reply in enumerate(decode(stream), start=2):  # the Logon was 1
        if reply.get(34) != str(seq_num):
            raise _wrong(reply, f"MsgSeqNum(34) should be {seq_num}")
        if reply.get(35) == _HEARTBEAT:
            continue
        if not owed[reply.get(11)]:
            raise _wrong(reply, "the workload does not call for it")
        for tag, value in owed[reply[11]].popleft().items():
            if not _matches(tag, reply.get(tag, ""), value):
                raise _wrong(reply, f"tag {tag} should be {value}")
        if reply.get(17) in exec_ids:
            raise _wrong(reply, "ExecID(17) is missing or was used before")
        exec_ids.add(reply[17])
    if missing := [reply for replies in owed.values() for reply in replies]:
        raise BenchmarkError(f"{len(missing)} of {len(expected)} replies never came, such as {_show(missing[0])}")


def _matches(tag: int, actual: str, expected: str) -> bool:
    try:
        return actual == expected or (tag in _NUMERIC_TAGS and Decimal(actual) == Decimal(expected))
    except InvalidOperation:
        return False


def _wrong(reply: Fields, why: str) -> BenchmarkError:
    return BenchmarkError(f"wrong reply ({why}): {_show(reply)}")


def _show(fields: Fields) -> str:
    return "|".join(f"{tag}={value}" for tag, value in fields.items())
