import json
from dataclasses import replace
from io import StringIO
from xml.etree import ElementTree

import pytest
from rich.console import Console

from fixgw.reports import terminal
from fixgw.reports.html_report import html_report
from fixgw.reports.json_report import json_report
from fixgw.reports.junit import junit_report
from fixgw.reports.results import Mismatch
from fixgw.reports.safety import without_secrets
from tests.reports.samples import AWKWARD, AWKWARD_SHOWN, FAILED, run_of, run_with_everywhere, sent


def printed(run):
    console = Console(file=StringIO(), color_system=None, width=40)
    for case in run.cases:
        terminal.print_case(console, case)
        terminal.print_failure(console, case)
    terminal.print_summary(console, run)
    return console.file.getvalue()


def test_the_terminal_gets_text_and_no_control_character():
    text = printed(run_with_everywhere(AWKWARD))
    assert text.replace("\n", "").isprintable()
    assert text.count(AWKWARD_SHOWN) == text.count("[bold]") > 10


def test_junit_stays_well_formed():
    root = ElementTree.fromstring(junit_report(run_with_everywhere(AWKWARD)).encode())
    assert root.find(".//testcase").get("name") == AWKWARD_SHOWN
    assert f"Text={AWKWARD_SHOWN}" in root.find(".//failure").text


def test_json_keeps_text_as_it_was():
    assert json.loads(json_report(run_with_everywhere(AWKWARD)).encode())["cases"][0]["name"] == AWKWARD


@pytest.mark.parametrize("report", [printed, junit_report, json_report, html_report])
def test_no_report_holds_a_password(report):
    failure = replace(
        FAILED.failure,
        cause="It came back as 35=A|554=sesame|",
        source=["  - log_on: {Password: sesame}"],
        mismatches=[Mismatch("NewPassword(925)", "sesame", "sesame2")],
    )
    ladder = [sent("35=A|95=6|96=sesame|554=sesame|925=sesame")]
    text = report(run_of(replace(FAILED, failure=failure, ladder=ladder)))
    assert "NewPassword(925)" in text
    assert "sesame" not in text


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("- log_on: {password: a b, Username: me}", "- log_on: {password: ********, Username: me}"),
        ('- log_on: {"554": "a,\\"}b", 925: \'c,\'\'d\'}', '- log_on: {"554": ********, 925: ********}'),
        ("- expect: {Password: {one_of: [a, b]}}", "- expect: {Password: ********}"),
        ("- send: 35=A|554=a b|108=30", "- send: 35=A|554=********|108=30"),
        ("- send: Password=a|108=30", "- send: Password=********|108=30"),
        ("  Password: a, b}\n  Username: me", "  Password: ********\n  Username: me"),
        ("  RawData: >\n    a\n  Username: me", "  RawData: ********\n    ********\n  Username: me"),
        ("- send: 35=D|1554=a|44=0.96|196=b", "- send: 35=D|1554=a|44=0.96|196=b"),
    ],
)
def test_a_secret_is_masked_however_the_step_writes_it(written, shown):
    case = replace(FAILED, failure=replace(FAILED.failure, source=written.split("\n")))
    assert without_secrets(case).failure.source == shown.split("\n")
