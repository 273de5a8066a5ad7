"""Holds the rulebook page against a real venue."""

import re
from pathlib import Path

import pytest
import yaml

from fixgw.settings.loading import DEMO, bundled_profiles, load_settings
from fixgw.venue.actions import ACTIONS
from matching.model.rulebook import BidTest, Unconverted, ZeroBidRule
from tests.support.broker import SERIES, expect, fields

PAGE = (Path(__file__).parents[2] / "docs" / "rulebook.md").read_text(encoding="utf-8")
EXAMPLES = [
    pytest.param(match[1], id=f"line{len(PAGE[: match.end()].splitlines())}")
    for match in re.finditer(r"^```\w*\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)
]
PROFILES = {
    name: cells.split(" | ")
    for name, cells in re.findall(r"^\| `(\w+-\d+)` \| (.*) \|$", PAGE.replace("| |", "|  |"), re.MULTILINE)
}


def control(harness, text):
    name, *pairs = text.split()
    defaults = {"series": SERIES, "underlying": "XYZ"}
    arguments = {key: value for key, value in defaults.items() if key in ACTIONS[name].model_fields}
    harness.act(name, **arguments, **dict(pair.split("=") for pair in pairs))


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_plays_as_written(start, example):
    steps = [line.split(maxsplit=1) for line in example.splitlines()]
    settings = yaml.safe_load(f"{{{steps.pop(0)[1]}}}") if steps[0][0] == "venue" else {}
    harness = start(clock="manual", classes=[{"underlying": "XYZ"}], **settings)
    broker, unread = harness.broker(), []
    for word, text in steps:
        if word == "get":
            expect(unread[:1], f"35=8|{text}")
            del unread[0]
            continue
        expect(unread)
        if word == "send":
            unread = broker.send(fields(text)[35], broker.terms(f"44=|{text}"))
        else:
            assert word == "ctl"
            control(harness, text)
            unread = broker.take()
    expect(unread)


@pytest.mark.parametrize("profile", sorted(set(bundled_profiles()) - {DEMO}))
def test_a_profile_is_its_row_of_the_table(profile):
    _, when, price, otherwise, luld, stops, others = PROFILES[profile]
    rulebook = load_settings(profile).rulebook()
    assert rulebook.zero_bid == ZeroBidRule(
        BidTest.NBBO if when.startswith("No exchange") else BidTest.OWN,
        2500 if "$0.25" in when else None,
        {"$0.05": 500, "Lowest increment": None}[price],
        Unconverted.MANUAL if otherwise == "Manual handling" else Unconverted.ROUTE,
    )
    assert (rulebook.luld, rulebook.stops, rulebook.house) == (luld == "Yes", stops == "Yes", None)
    offered = tuple(words in others.lower() for words in ("complex", "price improvement", "market exhaust"))
    assert (rulebook.complex_orders, rulebook.price_improvement, rulebook.market_exhaust) == offered


def test_the_page_has_examples_and_only_profiles_that_ship():
    assert EXAMPLES
    assert {*PROFILES, DEMO} == set(bundled_profiles())
