"""Finds the header, and in it the columns that certification reads."""

import re
from collections.abc import Mapping, Sequence

from fixgw.certify.blotter.sheets import BlotterError, Cell
from fixgw.settings.values import shown
from fixgw.wire.tags import Tag

ID = "ClOrdID"

# Each column's tag, its sure names, and the names that count only in a header without a sure one.
_NAMES = {
    ID: (
        Tag.CL_ORD_ID,
        "cl ord id, cl order id, client order id, client ord id, client order ref, client order no, cl oid, coid",
        "order id, ord id, order ref, order reference, order no, client ref, order, id, ref, reference",
    ),
    "status": (Tag.ORD_STATUS, "ord status, order status, order state, ord state", "status, state, stat"),
    "cum_qty": (
        Tag.CUM_QTY,
        "cum qty, cumulative qty, filled qty, qty filled, exec qty, qty exec, done qty, qty done, traded qty, "
        "total filled, total filled qty, filled size, filled contracts",
        "filled, exec, done, traded, cum, fill qty",
    ),
    "leaves_qty": (
        Tag.LEAVES_QTY,
        "leaves qty, leaves, open qty, qty open, remaining qty, qty remaining, rem qty, working qty, qty left, "
        "outstanding qty, unfilled qty, open size, open contracts",
        "open, remaining, rem, working, left, outstanding, unfilled, balance, lvs",
    ),
    "avg_px": (
        Tag.AVG_PX,
        "avg px, px avg, avg fill px, avg filled px, filled avg px, avg exec px, avg trade px, avg fill",
        "avg, fill px, filled px, exec px, vwap",
    ),
    "price": (Tag.PRICE, "limit px, px limit, order px", "px, limit"),
}
_ABBREVIATIONS = {
    "quantity": "qty",
    "price": "px",
    "prc": "px",
    "average": "avg",
    "lmt": "limit",
    "executed": "exec",
    "execution": "exec",
    "number": "no",
}
_LONG_WORD = re.compile("|".join(_ABBREVIATIONS))
_UNIT = re.compile(r"[(\[](?:usd|\$|contracts|lots)[)\]]")
_MAPPING = "name it in the plan, under blotter: {columns: {%s: HEADER}}"


def _key(header: object) -> str:
    text = re.sub(r"[\W_]", "", _UNIT.sub("", str(header).casefold()))
    return _LONG_WORD.sub(lambda word: _ABBREVIATIONS[word[0]], text)


def _known_headers() -> dict[str, tuple[str, int]]:
    """Each header's column and rank. The lowest rank in a header wins."""
    known = {}
    for column, (tag, sure, likely) in _NAMES.items():
        number = int(tag)
        for rank, names in enumerate((sure, likely), 1):
            for name in map(_key, names.split(", ")):
                known[name] = (column, rank)
                known[f"{name}{number}"] = known[f"{number}{name}"] = (column, 1)
        known[f"{number}"] = known[f"tag{number}"] = (column, 1)
    return known


class Columns:
    """The headers to look for: the plan's, where it maps a column, and otherwise the usual ones."""

    def __init__(self, mapped: Mapping[str, str]) -> None:
        ours = {_key(column): column for column in _NAMES}
        for column in mapped:
            if _key(column) not in ours:
                raise BlotterError(f"the plan maps a column {shown(column)}; the columns are {', '.join(_NAMES)}")
        self._mapped = {ours[_key(column)]: header for column, header in mapped.items()}
        self._known = {key: known for key, known in _known_headers().items() if known[0] not in self._mapped}
        self._known |= {_key(header): (column, 1) for column, header in self._mapped.items() if _key(header)}

    def likeness(self, cells: Sequence[Cell]) -> int:
        """How many of the columns the row names."""
        return len(self._candidates(cells))

    def is_header(self, cells: Sequence[Cell]) -> bool:
        found = self._candidates(cells)
        return ID in found and len(found) > 1

    def places(self, header: Sequence[Cell], where: str) -> dict[str, int]:
        """Where each column is. Raises BlotterError if the header lacks one that is needed, or is unclear."""
        found = self._candidates(header)
        has = f"{where} has {', '.join(shown(str(cell)) for cell in header[:30] if cell != '')}"
        for column, name in self._mapped.items():
            if column not in found:
                raise BlotterError(f"the plan maps {column} to {shown(name)}, and no column has that header: {has}")
        if ID not in found:
            raise BlotterError(f"no column is the ClOrdID: {has}. Export that column, or {_MAPPING % ID}")
        if len(found) == 1:
            raise BlotterError(
                f"no column is any of {', '.join(list(_NAMES)[1:])}: {has}. Export one, or {_MAPPING % 'status'}"
            )
        for column, places in found.items():
            if len(places) > 1:
                both = " and ".join(shown(str(header[place])) for place in places[:2])
                raise BlotterError(f"{where}: {both} could each be {column}. Remove one, or {_MAPPING % column}")
        return {column: found[column][0] for column in _NAMES if column in found}

    def _candidates(self, cells: Sequence[Cell]) -> dict[str, list[int]]:
        ranked: dict[str, dict[int, list[int]]] = {}
        for place, cell in enumerate(cells):
            if known := self._known.get(_key(cell)):
                ranked.setdefault(known[0], {}).setdefault(known[1], []).append(place)
        return {column: ranks[min(ranks)] for column, ranks in ranked.items()}
