"""Blotters as OMSs export them and as spreadsheets save them again."""

import io
import re
import zipfile
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fixgw.certify.blotter import MAX_BYTES, BlotterError, read_blotter

HEADER = "ClOrdID,status,cum_qty,leaves_qty,avg_px,price"
CLEAN = f"{HEADER}\nA1,filled,1000,0,1.25,1.3\nA2,new,0,6,,\n"
ORDERS = {
    "A1": {"status": "filled", "cum_qty": "1000", "leaves_qty": "0", "avg_px": "1.25", "price": "1.3"},
    "A2": {"status": "new", "cum_qty": "0", "leaves_qty": "6", "avg_px": None, "price": None},
}
CELLS = [HEADER.split(","), ["A1", "filled", 1000, 0, 1.25, 1.3], ["A2", "new", 0, 6]]


def read(data, columns=None):
    return read_blotter(data.encode() if isinstance(data, str) else data, columns or {})


def orders(data, columns=None):
    return {row.cl_ord_id: row.values for row in read(data, columns).rows}


def workbook(hidden=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(parts):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.xml"], count = re.subn(old, new, parts["xl/worksheets/sheet1.xml"])
    assert count == 1
    return zipped(parts)


WITH_FORMULA = workbook(Orders=[CELLS[0], CELLS[1], ["A2", "new", 0, "=10-4"]])
SAVED = {
    "clean": CLEAN,
    **{f"separator {each!r}": CLEAN.replace(",", each) for each in (";", "\t", "|", "\x01", " , ")},
    "sep= line": "sep=!\n" + CLEAN.replace(",", "!"),
    "aligned": f"{HEADER.replace(',', '  ')}\n-- -- -- -- -- --\nA1   filled 1000 0 1.25 1.3\nA2   new 0 6 - MKT\n",
    **{each: f"Société\n{CLEAN}".encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "line ends": CLEAN.replace("\n", "\r") + "\x1a",
    "padded with NULs": CLEAN.replace("A1", "A1\0\0"),
    "capitals": CLEAN.upper(),
    "German": "ClOrdID;Status;Filled;Open Qty;Avg Price;Limit\nA1;Filled;1.000;0;1,25 €;1,3\nA2;New;-;6,00;;MKT\n",
    "French": CLEAN.replace(",", ";").replace(".", ",").replace("1000", "1\u202f000"),
    "American": f'{HEADER}\n"A1" ,FILLED,"1,000",0.00,$1.25,USD 1.3\nA2,NEW,,6,N/A,Market',
    "FIX": "11,OrdStatus(39),Tag 14,151=LeavesQty,AvgPx,44\nA1,2,1000,0,1.25,1.3\nA2,0,0,6,,\n",
    "kept as text": CLEAN.replace("A1", '="A1"').replace("A2", "'A2").replace("1000", '"=""1000"""'),
    "a report": f'Order status report\n"Run on 1 June, 2035"\n\n{CLEAN}\n,,,\n{HEADER}\nTotal,,1000,6,,\nPage 1 of 1\n',
    "a total with no label": CLEAN + ",,1000,6,,\n",
    "empty columns": "".join(f",,{line},,\n" for line in CLEAN.splitlines()),
    "no empty cells at the end": f"{HEADER}\nA2,new,0,6\nA1,filled,1000,0,1.25,1.3\nA2,new,0,6\n",
    "weaker names too": f"Order ID,Fill Price,{HEADER}\n7,9,A1,filled,1000,0,1.25,1.3\n8,9,A2,new,0,6,,\n",
    "xlsx": workbook(Orders=[["Blotter", date(2035, 6, 1)], [], *CELLS, ["Total", None, "=SUM(C4:C5)"]]),
    "sheets": workbook(
        ["Old"],
        Cover=[["Orders"]],
        Fills=[["ClOrdID", "Price"], ["A1", 1.25]],
        Done=CELLS[:2],
        Open=CELLS[::2],
        Old=[CELLS[0], ["A0", "new"]],
    ),
    "formula": edited(WITH_FORMULA, rb"<v ?/>|<v></v>", b"<v>6</v>"),
    "wrong dimension": edited(workbook(Orders=CELLS), b"A1:F3", b"A1:A1"),
}


@pytest.mark.parametrize("form", SAVED)
def test_an_export_as_people_save_it_reads_like_a_clean_one(form):
    assert orders(SAVED[form]) == ORDERS


REFUSED = {
    "is empty": "\n,,\n",
    "a header and no orders": HEADER,
    "is a PDF": b"%PDF-1.7",
    "old .xls workbook": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "HTML or XML": "<html><table>",
    "neither text nor": bytes(range(256)),
    "is an .ods": zipped({"content.xml": ""}),
    "workbook is damaged": workbook(Orders=CELLS)[:-30],
    "cut short as UTF-16": CLEAN.encode("utf-16")[:-1],
    "no column is the ClOrdID: row 2 has 'Ticket', 'Status'": "Order status report\nTicket,Status\n1,new",
    "no column is any of status": "ClOrdID,Side\n1,buy",
    "row 1: 'Price' and 'Limit' could each be price": "ClOrdID,Price,Limit\n1,2,3",
    "row 2 has 7 cells, and the header has 6": CLEAN.replace("1.25", "1,25"),
    "row 3 has 3 cells": CLEAN[:-5],
    "row 2 is not valid CSV": CLEAN.replace("filled", '"filled'),
    "row 3: 'status' is 'staged', which is no known status": CLEAN.replace("new", "staged"),
    "row 3: 'status' is empty": CLEAN.replace("new", ""),
    "'C', which could be FIX's code for expired": CLEAN.replace("new", "C"),
    "'-1', which is no known status": CLEAN.replace("new", "-1"),
    "widen the column": CLEAN.replace("1000", "#####"),
    "'1,00,0', which is not a number": CLEAN.replace("1000", '"1,00,0"'),
    "too large": CLEAN.replace("1000", "1e99"),
    "'1.000', which could be 1 or 1000": "ClOrdID;Filled\nA;1.000",
    "'1,250', which could be 1.25 or 1250": 'ClOrdID,Limit\nA,"1,250"',
    "'2.000', which could be 2 or 2000": 'ClOrdID,Filled,Limit\nA,2.000,"1,5"\nB,1,1.5',
    "row 3: 'leaves_qty' is a formula with no saved value": WITH_FORMULA,
    "row 2 of sheet 'B': 'price' was made into a date": workbook(
        A=CELLS, B=[CELLS[0], ["B", "new", 0, 1, 0, date(2035, 5, 1)]]
    ),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(cause):
    with pytest.raises(BlotterError, match=re.escape(cause)):
        read(REFUSED[cause])


def test_the_limits():
    assert len(read("ClOrdID,Filled\n" + "A,1\n" * 49_999).rows) == 49_999
    for cause, data in (
        ("over 10 MB", b"x" * (MAX_BYTES + 1)),
        ("over 50,000 rows", "ClOrdID,Filled\n" + "A,1\n" * 50_000),
        ("over 50,000 rows", edited(workbook(Orders=CELLS), b'<row r="3"', b'<row r="99999999999"')),
        ("over 16,384 cells", CLEAN + "1," * 20_000),
        ("unpacks to over 50 MB", zipped({"xl/worksheets/sheet1.xml": bytes(50_000_001)})),
    ):
        with pytest.raises(BlotterError, match=cause):
            read(data)


def test_the_plan_maps_columns():
    export = "ClOrdID,Our Ref,Filled,Done Today\nx,A1,9,4\n"
    assert orders(export, {"ClOrdID": "our ref", "cum_qty": "Done Today"}) == {"A1": {"cum_qty": "4"}}
    with pytest.raises(BlotterError, match="the plan maps price to 'Cap', and no column has that header"):
        read(export, {"price": "Cap"})


@pytest.mark.parametrize(
    ("export", "values"),
    [
        ("A;1.000;1.25", ("1", "1.25")),
        ("A;1.000;1,25", ("1000", "1.25")),
        ("A;1,500;2", ("1500", "2")),
        ("A;1'000;0,125", ("1000", "0.125")),
        ("A;1,000;(1,050.50)", ("1000", "-1050.50")),
        ("A;1E+3;0.40-", ("1000", "-0.40")),
        ("A;-2;\u2212$.4", ("-2", "-0.4")),
    ],
)
def test_numbers(export, values):
    assert tuple(orders(f"ClOrdID;Filled;Limit\n{export}")["A"].values()) == values


@pytest.mark.parametrize(
    ("written", "agrees", "differs"),
    [
        ("Part-Filled", ["partially_filled"], "filled"),
        ("CXLD", ["cancelled"], "pending_cancel"),
        ("OrdStatus.PENDING_CANCEL", ["pending_cancel"], "cancelled"),
        ("2 - Filled", ["filled"], "new"),
        ("Expired (C)", ["expired"], "cancelled"),
        ("C", ["expired"], "cancelled"),
        ("8.0", ["rejected"], "new"),
        ("Working", ["new", "partially_filled"], "filled"),
        ("Done", ["filled", "cancelled"], "partially_filled"),
    ],
)
def test_statuses(written, agrees, differs):
    [row] = read(f"ClOrdID,OrdStatus\nA,{written}").rows
    assert [status for status in (*agrees, differs) if not row.compare({"status": [status]})] == agrees


@pytest.mark.parametrize(
    ("column", "true", "agrees"),
    [
        (["1.23"], "1.233333", True),
        (["1.24"], "1.233333", False),
        (["1.23"], "1.235", True),
        (["1.24"], "1.235", True),
        (["1.2"], "1.233333", False),
        (["1.23", "0.125"], "1.233333", False),
        (["1.2333333333333334"], "1.233333", True),
        ([""], "1.20", False),
    ],
)
def test_an_average_is_compared_at_the_precision_of_its_column(column, true, agrees):
    row = read("ClOrdID,Filled,AvgPx\n" + "".join(f"A,3,{each}\n" for each in column)).rows[0]
    assert (row.compare({"avg_px": [true], "status": ["filled"]}) == []) is agrees


def test_a_limit_is_compared_exactly_and_zero_is_a_market_order():
    market, limit = read("ClOrdID,Limit\nA,0.00\nB,1.23").rows
    assert market.compare({"price": [None]}) == []
    assert [(each.expected, each.actual) for each in limit.compare({"price": ["1.234"]})] == [("1.234", "1.23")]


def match(written, chains):
    export = "ClOrdID;Filled\n" + "".join(f"{each};{index}\n" for index, each in enumerate(written))
    found, strangers = read(export).match(chains)
    return {order: row.cl_ord_id for order, row in found.items()}, [row.cl_ord_id for row in strangers]


def test_the_row_of_a_chains_latest_cl_ord_id_counts():
    chains = {1: ["A", "B", "C"], 2: ["D", "E"], 3: ["F"], 4: ["7"], 5: ["007"]}
    assert match(["B", "A", "d", "Z", "7"], chains) == ({1: "B", 2: "d", 4: "7"}, ["Z"])


@pytest.mark.parametrize(
    ("written", "sent", "other"),
    [
        ("42", "00042", "420"),
        ("42.0", "42", "43"),
        ("1,234,567", "1234567", "1234568"),
        ("1.23457E+11", "123456789012", "123458789012"),
        ("1,23457E+11", "123456789012", "123455789012"),
        ("1E+11", "100000000001", "140000000000"),
        ("12345678901234500", "12345678901234567", "12345678901234667"),
        ("1.2345678901234568e+16", "12345678901234567", "12345678901234767"),
        ("1.20E+04", "12E3", "12100"),
    ],
)
def test_an_id_that_a_spreadsheet_made_into_a_number_is_found(written, sent, other):
    assert match([written], {"meant": [sent], "other": [other]}) == ({"meant": written}, [])


def test_a_long_id_with_all_its_digits_is_not_taken_for_its_neighbour():
    assert match(["12345678901234561"], {1: ["12345678901234567"]}) == ({}, ["12345678901234561"])


def test_rows_that_cannot_be_told_apart_are_refused():
    with pytest.raises(BlotterError, match=r"row 2: the ClOrdID '1.23457E\+11' could be '123456789012' or '1234567890"):
        match(["1.23457E+11"], {1: ["123456789012"], 2: ["123456789013"]})
    with pytest.raises(BlotterError, match="row 2 and row 3 are both about ClOrdID 'A', and differ"):
        match(["A", "A"], {1: ["A"]})


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.text("0123456789.,-+eE()$ '\";=A\n", max_size=8), min_size=3, max_size=3))
def test_any_cells_are_read_or_refused(cells):
    try:
        found, strangers = read("ClOrdID;Filled;AvgPx\n" + ";".join(cells)).match({1: ["1", "00"], 2: ["1E9"]})
    except BlotterError:
        return
    for row in (*found.values(), *strangers):
        assert row.compare({column: [value] for column, value in row.values.items()}) == []


def test_the_docs_example_and_names():
    page = (Path(__file__).parents[2] / "docs/blotters.md").read_text(encoding="utf-8")
    assert list(orders(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])) == ["A1", "A2", "A3"]
    table = re.findall(r"^\| `(\w+)` \| (\d+) \| (.*) \| (.*) \|$", page, re.MULTILINE)
    assert len(table) == 6
    for column, *names in table:
        for name in ", ".join(names).split(", "):
            assert orders(CLEAN.replace(column, name)) == ORDERS
