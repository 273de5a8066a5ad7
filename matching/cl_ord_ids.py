"""The ClOrdIDs that a participant has used today, and what each was used for.

A use is kept and stored as one number: the ID of the order, which is negative for a request that was refused.
"""

NO_ORDER = 0  # the order ID of a request that is about no one order, or about an unknown one
PACK_FROM = 32_768
_BUCKETS = 65_536


def refused_use(order_id: int) -> int:
    """For a ClOrdID that named a cancel or replace of this order, which was refused."""
    return -order_id


class PackedIds:
    """A busy participant's ClOrdIDs, which must be known all day. A dict would take 130 bytes for each.

    This is a hash table of long strings, in which an entry is SOH, the ID, two SOHs and the number.
    No ClOrdID has an SOH or is empty, so a search for one finds nothing else. The day's first IDs stay in their dict,
    since every client would wait while they were moved.
    """

    __slots__ = ("_buckets", "_count", "_first")

    def __init__(self, first: dict[str, int]) -> None:
        self._first = first
        self._buckets = [""] * _BUCKETS
        self._count = len(first)

    def __len__(self) -> int:
        return self._count

    def __contains__(self, cl_ord_id: object) -> bool:
        return cl_ord_id in self._first or f"\x01{cl_ord_id}\x01\x01" in self._buckets[hash(cl_ord_id) % _BUCKETS]

    def __setitem__(self, cl_ord_id: str, number: int) -> None:
        self._buckets[hash(cl_ord_id) % _BUCKETS] += f"\x01{cl_ord_id}\x01\x01{number}"
        self._count += 1

    def get(self, cl_ord_id: str, default: int) -> int:
        _, found, rest = self._buckets[hash(cl_ord_id) % _BUCKETS].rpartition(f"\x01{cl_ord_id}\x01\x01")
        return int(rest.partition("\x01")[0]) if found else self._first.get(cl_ord_id, default)
