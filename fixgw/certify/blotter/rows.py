"""A blotter's rows: which order each is about, and how it differs from what the venue knows."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Generic, TypeVar

from fixgw.certify import answers
from fixgw.certify.blotter.sheets import BlotterError
from fixgw.reports.results import Mismatch
from fixgw.settings.values import shown

K = TypeVar("K", bound=Hashable)

_NUMERIC_ID = re.compile(r"\d{1,64}(?:\.\d{1,64})?(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED_ID = re.compile(r"[1-9]\d{0,2}(?:[,. ']\d{3})+(?:[.,]00?)?", re.ASCII)
_SPREADSHEET_DIGITS = 15


def place(sheet: str, line: int) -> str:
    return f"row {line} of sheet {shown(sheet)}" if sheet else f"row {line}"


@dataclass(frozen=True)
class Row:
    line: int
    cl_ord_id: str
    values: dict[str, str | None]
    # All that the status may mean: "Done" is filled or cancelled, for one. `values` has the likeliest.
    statuses: tuple[str, ...] = ()
    # The decimals to which the file rounds its averages.
    avg_px_places: int = 4
    sheet: str = ""

    @property
    def place(self) -> str:
        return place(self.sheet, self.line)

    def compare(self, expected: Mapping[str, Sequence[str | None]]) -> list[Mismatch]:
        """As `answers.compare`, for the columns that the file has, and no more exactly than it shows them."""
        shared = {column: choices for column, choices in expected.items() if column in self.values}
        return [
            mismatch
            for mismatch in answers.compare(shared, self.values)
            if not any(self._could_be(mismatch.field, wanted) for wanted in shared[mismatch.field])
        ]

    def _could_be(self, column: str, wanted: str | None) -> bool:
        value = self.values[column]
        if column == "status":
            return wanted in self.statuses
        if column == "price":
            return wanted is None and not Decimal(value or 0)
        if column == "avg_px" and wanted is not None and value is not None:
            return abs(Decimal(wanted) - Decimal(value)) * 2 <= Decimal(10) ** -self.avg_px_places
        return False


@dataclass(frozen=True)
class Blotter:
    rows: list[Row]
    # The sheets that were not read, and then the rows below a header that hold no order: totals, notes and headings.
    skipped: list[str] = field(default_factory=list)

    def match(self, chains: Mapping[K, Sequence[str]]) -> tuple[dict[K, Row], list[Row]]:
        """Each order's row, and the rows of no order. A chain is an order's ClOrdIDs, oldest first.

        Raises BlotterError if a row could be about several orders, or two rows for one ClOrdID differ.
        """
        sent = _ClOrdIDs(chains)
        rows_of: dict[str, list[Row]] = {}
        strangers = []
        for row in self.rows:
            if (cl_ord_id := sent.meant_by(row)) is None:
                strangers.append(row)
            else:
                rows_of.setdefault(cl_ord_id, []).append(row)
        found = {}
        for order, chain in chains.items():
            if rows := next((rows_of[each] for each in reversed(chain) if each in rows_of), None):
                found[order] = _only(rows)
        return found, strangers


def _only(rows: Sequence[Row]) -> Row:
    first = rows[0]
    for other in rows[1:]:
        if first.compare({column: [value] for column, value in other.values.items()}):
            raise BlotterError(
                f"{first.place} and {other.place} are both about ClOrdID {shown(first.cl_ord_id)}, and differ: "
                "export one row for each of this session's orders, not one for each execution or leg"
            )
    return first


class _ClOrdIDs(Generic[K]):
    """The ClOrdIDs that the OMS sent, found also by what a spreadsheet makes of them."""

    def __init__(self, chains: Mapping[K, Sequence[str]]) -> None:
        self._orders = {cl_ord_id: order for order, chain in chains.items() for cl_ord_id in chain}
        self._by_letters: dict[str, list[str]] = {}
        self._by_number: dict[Decimal, list[str]] = {}
        for cl_ord_id in self._orders:
            self._by_letters.setdefault(cl_ord_id.strip().casefold(), []).append(cl_ord_id)
            if _NUMERIC_ID.fullmatch(cl_ord_id):
                self._by_number.setdefault(Decimal(cl_ord_id), []).append(cl_ord_id)
        self._rounded: dict[int, dict[int, list[str]]] = {}

    def meant_by(self, row: Row) -> str | None:
        text = row.cl_ord_id
        if text in self._orders:
            return text
        fits = self._by_letters.get(text.casefold()) or list(dict.fromkeys(self._as_numbers(text)))
        if len({self._orders[each] for each in fits}) > 1:
            raise BlotterError(
                f"{row.place}: the ClOrdID {shown(text)} could be {shown(fits[0])} or {shown(fits[-1])}, as a "
                "spreadsheet has changed it: give the OMS's own export, or import that column as text"
            )
        return fits[-1] if fits else None

    def _as_numbers(self, text: str) -> Iterable[str]:
        if _GROUPED_ID.fullmatch(text):
            yield from self._by_number.get(Decimal(re.sub(r"[.,]00?$|\D", "", text)), ())
        if not _NUMERIC_ID.fullmatch(text := text.replace(",", ".")):
            return
        number = Decimal(text)
        # The power of ten of the last digit that can be trusted.
        last = number.adjusted() - _SPREADSHEET_DIGITS + 1
        if "e" in text.casefold():
            last = max(last, min(int(number.as_tuple().exponent), number.adjusted() - 2))
        elif last > 0 and int(number) % 10**last and int(number) != float(number):
            # Neither a spreadsheet's 15 digits nor a float: the ID is as the OMS wrote it, but for leading zeros.
            last = 0
        if last <= 0:
            yield from self._by_number.get(number, ())
        else:
            yield from self._near(last).get(int(number) // 10**last, ())

    def _near(self, last: int) -> dict[int, list[str]]:
        """The IDs by their digits down to that power of ten, both cut off and rounded: spreadsheets do both."""
        if last not in self._rounded:
            index = self._rounded[last] = {}
            unit = 10**last
            for number, cl_ord_ids in self._by_number.items():
                for digits in {int(number) // unit, (int(number) + unit // 2) // unit}:
                    index.setdefault(digits, []).extend(cl_ord_ids)
        return self._rounded[last]
