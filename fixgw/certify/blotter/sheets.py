"""Turns a file's bytes into rows of cells, whether it is delimited text or a workbook."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

MAX_BYTES = 10_000_000
MAX_UNZIPPED_BYTES = 50_000_000
MAX_ROWS = 50_000
MAX_CELLS = 2_000_000
HEADER_WITHIN = 100

# The most that a spreadsheet holds.
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384

_SEPARATORS = ",;\t|:~^\x01 "
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_AS_TEXT = re.compile(r"""="(.*)"|"(.*)"|'(.*?)'?""", re.DOTALL)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_SAVE_AS = "open it in a spreadsheet, and save it as .xlsx or CSV"
_OTHER_FORMATS = {
    b"%PDF": "the blotter is a PDF: export it from the OMS as CSV or .xlsx",
    b"\xd0\xcf\x11\xe0": f"the blotter is an old .xls workbook, or has a password: {_SAVE_AS}, with no password",
    b"\x1f\x8b": "the blotter is compressed with gzip: unpack it first",
    b"\x89PNG": "the blotter is a picture: export it from the OMS as CSV or .xlsx",
    b"\xff\xd8\xff": "the blotter is a picture: export it from the OMS as CSV or .xlsx",
}
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class BlotterError(ValueError):
    """The blotter cannot be read. The text names the cause, the row and the fix."""


class Unreadable(NamedTuple):
    """A workbook's cell that holds no text or number. It is an error only in a column that is read."""

    problem: str


# A workbook's number is a Decimal, since its decimal mark is not in doubt.
Cell = str | Decimal | Unreadable
Line = tuple[int, list[Cell]]


class Sheet(NamedTuple):
    name: str
    lines: list[Line]
    separator: str | None = None
    is_hidden: bool = False  # Its lines are then not read.


def read_sheets(data: bytes, likeness: Callable[[Sequence[Cell]], int]) -> list[Sheet]:
    """The rows that are not empty. `likeness` scores a row as a header, which is how the separator is found."""
    if len(data) > MAX_BYTES:
        raise BlotterError(f"the blotter is over {MAX_BYTES // 10**6} MB: export only this session's orders")
    for start, problem in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise BlotterError(problem)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data)
    return [_delimited(_decoded(data), likeness)]


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    start = data[:200]
    if encoding is None and start.count(0) > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise BlotterError(f"the blotter is damaged or cut short as {encoding.upper()}: export it again") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    # Programs in C pad their text with NULs, and old Windows ones end a file with Ctrl-Z.
    text = text.replace("\x00", "").rstrip("\x1a").lstrip("\ufeff")
    if re.search(r"[\x02-\x08]", text[:200]):
        raise BlotterError("the blotter is neither text nor an .xlsx workbook: export it as CSV or .xlsx")
    if re.match(r"\s*<(?:[?!]|html|table)", text, re.IGNORECASE):
        raise BlotterError(f"the blotter is HTML or XML, whatever its name says: {_SAVE_AS}")
    return text


def _delimited(text: str, likeness: Callable[[Sequence[Cell]], int]) -> Sheet:
    def best_header(separator: str) -> int:
        lines = islice(_split(text[:100_000], separator, strict=False), HEADER_WITHIN)
        # Split at its spaces, a title such as "Order status report" names two columns.
        return max((likeness(cells) for _, cells in lines), default=0) - (2 if separator == " " else 0)

    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=best_header)
    return Sheet("", _within_limits(_split(text, separator, strict=True)), separator)


def _split(text: str, separator: str, *, strict: bool) -> Iterator[Line]:
    if separator not in " \t":
        # Python's reader allows no padding after a closing quote.
        text = re.sub(rf'"[ \t]+(?={re.escape(separator)}|[\r\n]|\Z)', '"', text)
    line = 1
    try:
        source = io.StringIO(text, newline="")
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)
        for cells in reader:
            if len(cells) > _SHEET_COLUMNS:
                raise csv.Error(f"it has over {_SHEET_COLUMNS:,} cells")
            if "".join(cells).strip():
                yield line, [_plain(cell) for cell in cells]
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        if strict:
            raise BlotterError(
                f"row {line} is not valid CSV ({error}): look there for a stray quote or a lost line break"
            ) from None


def _plain(text: str) -> str:
    """The text without its padding, and without the apostrophe or ="..." that keeps it text in a spreadsheet."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE)
    text = text.strip()
    wrapped = _AS_TEXT.fullmatch(text)
    return "".join(wrapped.groups("")).strip() if wrapped else text


def _within_limits(lines: Iterable[Line], before: Sequence[Sheet] = ()) -> list[Line]:
    kept: list[Line] = []
    rows = sum(len(sheet.lines) for sheet in before)
    cells = sum(len(row) for sheet in before for _, row in sheet.lines)
    for line in lines:
        cells += len(line[1])
        if any(cell != "" for cell in line[1]):
            kept.append(line)
        if rows + len(kept) > MAX_ROWS or cells > MAX_CELLS:
            raise _too_many()
    return kept


def _too_many() -> BlotterError:
    return BlotterError(
        f"the blotter has over {MAX_ROWS:,} rows or {MAX_CELLS:,} cells: export only this session's orders"
    )


def _workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it does not know. They hold no values.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _worksheets(data, _has_formulas(data))
    except BlotterError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each raise their own, and document few.
        raise BlotterError(f"the workbook is damaged or cut short ({error}): export it again") from error


def _has_formulas(data: bytes) -> bool:
    """Also refuses what is too large or is no workbook, before the slow work of parsing it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNZIPPED_BYTES:
            raise BlotterError(
                f"the workbook unpacks to over {MAX_UNZIPPED_BYTES // 10**6} MB: export only this session's orders"
            )
        names = [name for name in archive.namelist() if name.startswith("xl/") and name.endswith(".xml")]
        if not any("sheet" in name for name in names):
            raise BlotterError(f"the blotter is an .ods, .xlsb or zip file, and not an .xlsx workbook: {_SAVE_AS}")
        parts = [archive.read(name) for name in names]
    if sum(part.count(b"</c></row>") for part in parts) > MAX_ROWS:
        raise _too_many()
    return any(_FORMULA.search(part) for part in parts)


def _worksheets(data: bytes, has_formulas: bool) -> list[Sheet]:
    # It is slow to import, and only a workbook needs it.
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    sheets: list[Sheet] = []
    for sheet in values.worksheets:
        if sheet.sheet_state == "visible":
            lines = _sheet_lines(sheet, formulas[sheet.title] if formulas else None)
            sheets.append(Sheet(sheet.title, _within_limits(lines, sheets)))
        else:
            sheets.append(Sheet(sheet.title, [], is_hidden=True))
    return sheets


def _sheet_lines(values: Any, formulas: Any) -> Iterator[Line]:
    # Many exporters state a wrong size for the sheet, and openpyxl would stop there.
    values.reset_dimensions()
    if formulas is None:
        pairs = ((row, row) for row in values.iter_rows())
    else:
        formulas.reset_dimensions()
        pairs = (pair for pair in zip(values.iter_rows(), formulas.iter_rows(), strict=True))
    for line, (row, as_typed) in enumerate(pairs, 1):
        if line > _SHEET_ROWS:
            raise _too_many()
        if row:
            yield line, [_cell(cell, typed.data_type == "f") for cell, typed in zip(row, as_typed, strict=True)]


def _cell(cell: Any, is_formula: bool) -> Cell:
    value = cell.value
    if value is None:
        if is_formula and cell.data_type != "str":
            return Unreadable("is a formula with no saved value: open the workbook in a spreadsheet, and save it")
        return ""
    if cell.is_date:
        return Unreadable(f"was made into a date ({value}): export again, with that column as text")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Decimal(int(value) if value == int(value) else repr(value))
    return _plain(str(value))
