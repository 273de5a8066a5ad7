"""Reads the table of orders out of a blotter's sheets."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from types import MappingProxyType

from fixgw.certify.blotter.columns import ID, Columns
from fixgw.certify.blotter.rows import Blotter, Row, place
from fixgw.certify.blotter.sheets import HEADER_WITHIN, BlotterError, Cell, Sheet, Unreadable, read_sheets
from fixgw.certify.blotter.values import decimal_mark, read_number, read_status
from fixgw.settings.values import shown
from fixgw.wire.tags import Tag

_TOTAL = re.compile(r"(?:grand |sub-? ?)?(?:totals?|sum|summe|count|average)(?:$|[ :(])", re.IGNORECASE)
_RULE = re.compile(r"[-=_+: ]*")
_FIX_HEADER = re.compile(rf"ord_? ?status|{int(Tag.ORD_STATUS)}", re.IGNORECASE)
_CENTS = 2


def read_blotter(data: bytes, columns: Mapping[str, str] = MappingProxyType({})) -> Blotter:
    """`columns` maps our names for columns to the file's headers. Raises BlotterError."""
    wanted = Columns(columns)
    found = read_sheets(data, wanted.likeness)
    sheets = [sheet for sheet in found if sheet.lines]
    if not sheets:
        raise BlotterError("the blotter is empty: export it again")
    if len(sheets) == 1:
        sheets = [sheets[0]._replace(name="")]
    headers = [(sheet, _header_index(sheet, wanted)) for sheet in sheets]
    with_orders = [(sheet, index) for sheet, index in headers if wanted.is_header(sheet.lines[index][1])]
    # With no header anywhere, the row most like one is refused, with what it lacks.
    nearest = max(headers, key=lambda each: wanted.likeness(each[0].lines[each[1]][1]))
    tables = [_Table(sheet, index, wanted) for sheet, index in with_orders or [nearest]]
    # A sheet of fills has a ClOrdID and a price too. The sheets of orders are those with the most columns.
    most = max(len(table.places) for table in tables)
    blotter = Blotter([], [f"the hidden sheet {shown(sheet.name)}" for sheet in found if sheet.is_hidden])
    tables = [table for table in tables if len(table.places) == most]
    read = {table.sheet.name for table in tables}
    blotter.skipped.extend(f"sheet {shown(sheet.name)}" for sheet in sheets if sheet.name not in read)
    for table in tables:
        table.read_into(blotter)
    if not blotter.rows:
        raise BlotterError("the blotter has a header and no orders: clear the OMS's filters, and export it again")
    return blotter


def _header_index(sheet: Sheet, wanted: Columns) -> int:
    rows = [cells for _, cells in sheet.lines[:HEADER_WITHIN]]
    return max(range(len(rows)), key=lambda index: (wanted.is_header(rows[index]), wanted.likeness(rows[index])))


class _Table:
    """The rows of one sheet, from its header down."""

    def __init__(self, sheet: Sheet, header_index: int, wanted: Columns) -> None:
        self.sheet = sheet
        line, self._header = sheet.lines[header_index]
        self.places = wanted.places(self._header, place(sheet.name, line))
        self._lines = sheet.lines[header_index + 1 :]

    def read_into(self, blotter: Blotter) -> None:
        orders = []
        for line, cells in self._lines:
            picked = {column: cells[index] if index < len(cells) else "" for column, index in self.places.items()}
            if self._is_order(picked):
                self._check_width(line, cells)
                orders.append((line, picked))
            else:
                blotter.skipped.append(place(self.sheet.name, line))
        numbers = [column for column in self.places if column not in (ID, "status")]
        mark = decimal_mark({picked[column] for _, picked in orders for column in numbers})
        fix_codes = "status" in self.places and (
            bool(_FIX_HEADER.search(str(self._header[self.places["status"]])))
            or any(str(picked["status"]).isdigit() for _, picked in orders)
        )
        rows = [self._row(line, picked, mark, fix_codes) for line, picked in orders]
        # A spreadsheet drops trailing zeros, so the longest average shows how the whole column was rounded.
        decimals = [len((row.values.get("avg_px") or "").partition(".")[2]) for row in rows]
        places = max([_CENTS, *decimals])
        blotter.rows.extend(replace(row, avg_px_places=places) for row in rows)

    def _is_order(self, picked: Mapping[str, Cell]) -> bool:
        name, status = str(picked[ID]), str(picked.get("status", ""))
        if all(_RULE.fullmatch(str(cell)) for column, cell in picked.items() if column != ID):
            return False
        if all(cell == self._header[self.places[column]] for column, cell in picked.items()):
            return False
        # A totals row has neither a ClOrdID nor a status: only its label, or nothing.
        return not all(_RULE.fullmatch(text) or _TOTAL.match(text) for text in (name, status))

    def _check_width(self, line: int, cells: list[Cell]) -> None:
        """A cell too many or too few would put values under the wrong headers."""
        separator, width = self.sheet.separator, len(self._header)
        if separator is None:
            return
        if any(cells[width:]):
            problem = f"put quotes around each value that holds {shown(separator)}, or export with another separator"
        elif len(cells) <= max(self.places.values()) and (separator == " " or line == self._lines[-1][0]):
            if separator != " " and any(len(other) < width for _, other in self._lines[:-1]):
                # This exporter leaves out the empty cells at the end of a row.
                return
            problem = "it may be cut short, so export it again, as CSV or .xlsx"
        else:
            return
        raise BlotterError(f"row {line} has {len(cells)} cells, and the header has {width}: {problem}")

    def _row(self, line: int, picked: Mapping[str, Cell], mark: str | None, fix_codes: bool) -> Row:
        values: dict[str, str | None] = {}
        statuses: tuple[str, ...] = ()
        for column, cell in picked.items():
            try:
                if isinstance(cell, Unreadable):
                    raise ValueError(cell.problem)
                if column == "status":
                    statuses = read_status(str(cell), fix_codes)
                    values[column] = statuses[0]
                elif column != ID:
                    values[column] = read_number(column, cell, mark, self.sheet.separator)
            except ValueError as error:
                header = shown(str(self._header[self.places[column]]))
                raise BlotterError(f"{place(self.sheet.name, line)}: {header} {error}") from None
        if "partially_filled" in statuses and Decimal(values.get("cum_qty") or 0):
            values["status"] = "partially_filled"
        return Row(line, str(picked[ID]), values, statuses, sheet=self.sheet.name)
