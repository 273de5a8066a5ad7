"""Inputs that once broke a fuzzer's check, with the answer that each should get."""

import pytest

from tests.fuzz import venue
from tests.support.broker import SERIES, expect

WITH_EXTRA_TAGS = b"\3"
QUOTE = f"35=S|117=Q|55={SERIES}|132=0.90|134=5"


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        ("35=Z|117=Q|298=4|132=zz", "35=AI|297=4|132="),
        ("35=Z|117=Q|298=4|202=zz", "35=AI|297=4|202="),
        (f"{QUOTE}|298=zz", "35=AI|297=0"),
        (f"{QUOTE}|298=4", "35=AI|297=0"),
    ],
)
def test_an_extra_tag_does_not_spoil_the_answer(request_, answer):
    expect([dict(pairs) for pairs in venue.check(WITH_EXTRA_TAGS + request_.encode())], "35=A", answer, "35=5")
