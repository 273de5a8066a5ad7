import re
from pathlib import Path

import pytest

from fixgw.dialects import codes
from fixgw.dialects.wordings import Wordings
from fixgw.settings.dialects import load_dialect
from fixgw.wire.standard import label
from matching.model.reasons import ADMISSION_REASONS, Reason


def page(name):
    return (Path(__file__).parents[2] / "docs" / f"{name}.md").read_text(encoding="utf-8")


PAGE = page("rules-of-engagement")
ROWS = {name: cells for name, *cells in re.findall(r"^\| `([A-Z_]+)` \|([^|\n]*)\|([^|\n]*)\|", PAGE, re.MULTILINE)}


# Reason lists first those for which a new order is rejected. A quote is no order, and a status report has a code too.
REASONS = list(Reason)
REJECTS = {*REASONS[: REASONS.index(Reason.REJECTED_BY_EXCHANGE) + 1], Reason.UNKNOWN_ORDER} - {Reason.CROSSED_QUOTE}
REJECTS |= set(ADMISSION_REASONS)
NEVER_OF_A_REPLACE = {"INVALID_CROSS", "UNEQUAL_SIDES", "OUTSIDE_NBBO", "NO_AUCTION", "INVALID_RESPONSE"}


def test_every_reason_is_listed():
    assert set(ROWS) == {reason.value for reason in Reason}


def test_the_codes_are_those_that_are_sent():
    wordings = Wordings(load_dialect("fix44"), {})
    for reason in Reason:
        order, cancel = (cell.strip() for cell in ROWS[reason])
        assert order == (wordings.code(reason) if reason in REJECTS else ""), reason
        if cancel or (order and reason not in NEVER_OF_A_REPLACE) or reason in load_dialect("fix44").cancel_reasons:
            assert cancel == wordings.code(reason, of_cancel=True), reason


def test_the_codes_of_a_refused_quote_are_those_that_are_sent():
    listed = re.findall(r"^\| ([A-Z_]+)\b.*\| (\d) \|$", page("quotes"), re.MULTILINE)
    assert {Reason(name): int(code) for name, code in listed} == codes.QUOTE_REJECT_REASON


@pytest.mark.parametrize("name", ["rules-of-engagement", "complex-orders", "auctions", "quotes"])
def test_each_field_has_its_own_tag(name):
    named = re.findall(r"\b([A-Z][A-Za-z]+\((\d{2,})\))", page(name))
    assert named
    assert [text for text, tag in named if text != label(int(tag))] == []
