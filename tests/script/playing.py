"""Loads and plays a scenario that a test writes inline."""

from textwrap import dedent

from fixgw.reports.results import Outcome
from fixgw.reports.terminal import failure_text
from fixgw.script.loading import load_file
from fixgw.script.runner import run_case
from fixgw.wire.standard import FIX44

BUY = "{MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}"


def write(directory, text, name="scenario.yaml"):
    """BUY in the text stands for a limit order that rests."""
    path = directory / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text).lstrip("\n").replace("BUY\n", BUY + "\n"), encoding="utf-8")
    return path


def steps(*lines, head=""):
    """A scenario whose first step is on line 3, if it has no head."""
    return f"name: A test\n{head}steps:\n" + "".join(f"  - {line}\n" for line in lines)


def play(directory, text, target=None, timeout=30):
    (case,) = load_file(write(directory, text), FIX44)
    return run_case(case, target, timeout)


def assert_passes(result):
    assert result.outcome is Outcome.PASSED, failure_text(result)
