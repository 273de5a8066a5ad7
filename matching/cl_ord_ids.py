"""A busy participant's ClOrdIDs. They must be known all day, and a dict would hold 130 bytes for each."""

from collections.abc import Mapping

PACK_FROM = 32_768
_BUCKETS = 65_536


class PackedIds:
    """ClOrdIDs to numbers, as a hash table of long strings. An entry is SOH, the ID, two SOHs and the number.

    No ClOrdID has an SOH or is empty, so a search for one finds nothing else.
    """

    __slots__ = ("_buckets", "_count")

    def __init__(self, ids: Mapping[str, int]) -> None:
        self._buckets = [""] * _BUCKETS
        self._count = 0
        for cl_ord_id, number in ids.items():
            self[cl_ord_id] = number

    def __len__(self) -> int:
        return self._count

    def __contains__(self, cl_ord_id: str) -> bool:
        return f"\x01{cl_ord_id}\x01\x01" in self._buckets[hash(cl_ord_id) % _BUCKETS]

    def __setitem__(self, cl_ord_id: str, number: int) -> None:
        self._buckets[hash(cl_ord_id) % _BUCKETS] += f"\x01{cl_ord_id}\x01\x01{number}"
        self._count += 1

    def get(self, cl_ord_id: str, default: int) -> int:
        _, found, rest = self._buckets[hash(cl_ord_id) % _BUCKETS].rpartition(f"\x01{cl_ord_id}\x01\x01")
        return int(rest.partition("\x01")[0]) if found else default
