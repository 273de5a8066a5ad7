"""The page is read back as a Markdown viewer shows it. Nasdaq's values are those of its manuals."""

import json

import pytest
from markdown_it import MarkdownIt

from fixgw.dialects.engagement import rules_of_engagement
from fixgw.settings.dialects import load_dialect

ORDER_EXPIRY = "MaturityDate(541), or MaturityMonthYear(200) with MaturityDay(205)"


def shown(dialect):
    """Each table row as a tuple of its cells, and each other block as a tuple of one."""
    markdown = MarkdownIt().enable(["table", "strikethrough"])
    rows, is_cell = [], False
    for token in markdown.parse(rules_of_engagement(load_dialect(dialect), "VENUE", "BROKER1")):
        assert token.type not in ("html_block", "fence", "code_block", "blockquote_open")
        if token.type in ("tr_open", "tr_close"):
            is_cell = token.type == "tr_open"
        if token.type == "tr_open" or (token.type == "inline" and not is_cell):
            rows.append(())
        if token.type == "inline":
            assert {child.type for child in token.children} <= {"text", "code_inline"}
            rows[-1] += ("".join(child.content for child in token.children),)
    return rows


@pytest.mark.parametrize(
    ("dialect", "rows"),
    [
        (
            "phlx",
            [
                ("SenderSubID(50)", "Required in each order"),
                ("", ORDER_EXPIRY, "Always"),
                ("", "ClientID(109)", "CustomerOrFirm(204) is 5"),
                ("ClOrdID(11)", "At most 30", "", ""),
                ("CustomerOrFirm(204)", "8", "Professional"),
                ("LiquidityFlag(9882)", "A", "Added"),
                ("FOK", "TimeInForce(59)=4", "Rejected"),
                ("Minimum quantity", "MinQty(110)", "Accepted, and it is ignored"),
                ("A replace keeps its priority", "Never"),
                ("A cancel gets a pending report", "Always"),
                ("Partial fill", "Sent", "ExecType(150)=1; ExecTransType(20)=0"),
                ("Busted", "None", ""),
                ("Pending replace", "Not used"),
                ("LULD_LIMIT_STATE", "", "17", "MKT INVALID DURING LULD"),
                ("INVALID_PRICE", "Stop price", "0", "INVALID STOP PRICE"),
                ("TOO_LATE", "Filled", "0", "TARGET FILLED"),
            ],
        ),
        (
            "nom",
            [
                ("ResetSeqNumFlag(141)", "Not served"),
                ("TimeInForce(59)", "", "", "3"),
                ("GTD", "TimeInForce(59)=6", "Turned into IOC"),
                ("A replace keeps, whatever it says", "Rule80A(47), ExecInst(18), MinQty(110)"),
                ("A used ClOrdID(11)", "Gets no answer"),
                ("Status", "None", ""),
                ("LULD_LIMIT_STATE", "", "0", "MKT INVALID DURING LULD"),
                ("OrderStatusRequest(H): the answer is a BusinessMessageReject(j).",),
            ],
        ),
        ("fix42", [("Busted", "Sent", "ExecType(150) the same as OrdStatus(39); ExecTransType(20)=1")]),
        ("fix44", [("BeginString(8)", "FIX.4.4"), ("Fill", "Sent", "ExecType(150)=F")]),
    ],
)
def test_the_page_has_the_dialects_rules(dialect, rows):
    page = shown(dialect)
    assert [row for row in rows if row not in page] == []


def test_a_users_text_stays_text(tmp_path):
    text = r"<img src=x> [a](b) *c* _d_ `e` ~~f~~ &amp; a|b \| # \\"
    path = tmp_path / "_mine_ [1].yaml"
    file = {
        "description": f"# {text}",
        "fields": {9002: "Stage"},
        "add": {"ExecutionReport": {9002: text}},
        "reasons": {"UNKNOWN_SERIES": {"text": text}},
    }
    path.write_text(json.dumps(file), encoding="utf-8")
    page = shown(path)
    assert page[:2] == [("Rules of engagement: _mine_ [1].yaml",), (f"The interface: # {text}.",)]
    assert ("UNKNOWN_SERIES", "", "1", text) in page
    assert (f"Every ExecutionReport(8) also has Stage(9002)={text}.",) in page
