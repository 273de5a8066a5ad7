from dataclasses import replace
from io import StringIO

import pytest
from rich.console import Console

from fixgw.reports import terminal
from tests.reports.samples import FAILED, NOT_DONE, PASSED, SKIPPED, run_of, sent


def test_a_failure_underlines_its_line_and_sets_expected_beside_actual():
    assert terminal.failure_text(FAILED).splitlines() == [
        "failed: A market sell rests [Phlx 1035]",
        "  --> zero_bid.yaml:11",
        "   |",
        " 9 |   - expect:",
        "10 |       ExecType: restated",
        "11 |       Price: 0.01",
        "   |       ^^^^^^^^^^^",
        "   | The ExecutionReport is not as expected",
        "   |",
        "   | field       expected   actual",
        "   | Price(44)   0.01       0.05",
        "   |",
        "   = last messages:",
        "     CLIENT ->   1 Logon HeartBtInt=30",
        "     CLIENT <-   1 Logon HeartBtInt=30",
        "            **     quote ask=0.50",
        "     CLIENT ->   2 NewOrderSingle ClOrdID=A Side=sell OrderQty=10 OrdType=market",
        "     CLIENT <-   2 ExecutionReport ClOrdID=A ExecType=restated OrdStatus=new OrdType=limit Price=0.05",
    ]


def test_with_no_line_for_the_mismatch_the_step_is_underlined():
    text = terminal.failure_text(replace(FAILED, failure=replace(FAILED.failure, mismatch_line=None)))
    assert "zero_bid.yaml:9\n   |\n 9 |   - expect:\n   |     ^^^^^^^\n" in text


def test_only_the_last_messages_are_shown():
    text = terminal.failure_text(replace(FAILED, ladder=[sent(f"35=D|11=N{number}") for number in range(20)]))
    assert "(12 more before them)" in text
    assert [line.rpartition("=N")[2] for line in text.splitlines() if "=N" in line] == list(map(str, range(12, 20)))


@pytest.mark.parametrize(
    ("cases", "last_line"),
    [
        ([PASSED, SKIPPED], "PASSED  1 passed, 1 skipped in 0.25 s"),
        ([PASSED, FAILED], "FAILED  1 passed, 1 failed in 0.75 s"),
        ([PASSED, NOT_DONE], "FAILED  1 passed, 1 not done in 0.25 s"),
        ([PASSED, replace(FAILED, mandatory=False)], "PASSED  1 passed, 1 failed in 0.75 s"),
        ([SKIPPED], "FAILED  1 skipped in 0.00 s"),
        ([], "FAILED  no cases in 0.00 s"),
    ],
)
def test_the_verdict(cases, last_line):
    output = StringIO()
    terminal.print_summary(Console(file=output, color_system=None), run_of(*cases))
    assert output.getvalue().splitlines()[-1] == last_line
