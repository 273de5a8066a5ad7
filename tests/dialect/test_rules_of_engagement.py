import re
from pathlib import Path

from fixgw.dialect import codes
from fixgw.wire.dictionary import label
from matching.reasons import Reason

PAGE = (Path(__file__).parents[2] / "docs" / "rules-of-engagement.md").read_text(encoding="utf-8")
ROWS = {name: cells for name, *cells in re.findall(r"^\| `([A-Z_]+)` \|([^|]*)\|([^|]*)\|", PAGE, re.MULTILINE)}


def test_every_reason_is_listed():
    assert set(ROWS) == {reason.value for reason in Reason}


def test_the_codes_are_those_that_are_sent():
    for reason in Reason:
        order, cancel = (cell.strip() for cell in ROWS[reason])
        assert order == str(codes.ORD_REJ_REASON.get(reason, "")), reason
        if cancel or order or reason in codes.CXL_REJ_REASON:
            assert cancel == str(codes.CXL_REJ_REASON.get(reason, codes.CXL_REJ_BY_RULE)), reason


def test_each_field_has_its_own_tag():
    named = re.findall(r"\b([A-Z][A-Za-z]+\((\d{2,})\))", PAGE)
    assert named
    assert [text for text, tag in named if text != label(int(tag))] == []
