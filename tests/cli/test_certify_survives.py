"""A run that is stopped, killed or stuck, and tests that are waived or skipped."""

import json
import os
import signal
import subprocess

import pytest
from typer.testing import CliRunner

from fixgw.cli.app import app
from tests.certify.bench import BUY, FILL_AND_ASK, write_plan
from tests.cli.test_certify import certify, outcomes
from tests.support.process import FIXGW, READY, TIMEOUT, WINDOWS, environment

posix_only = pytest.mark.skipif(WINDOWS, reason="there are no such signals")


def refused(*arguments):
    result = CliRunner().invoke(app, ["certify", "--port=0", "--control-port=0", *map(str, arguments)])
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def with_keys(plan, keys):
    plan.write_text(plan.read_text(encoding="utf-8") + keys, encoding="utf-8")
    return plan


@posix_only
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_run_goes_on_where_it_was(tmp_path, stop):
    plan = write_plan(
        tmp_path, good="- sync", wrong=BUY + FILL_AND_ASK, skipped=("mandatory: false", BUY), cut=BUY, last="- sync"
    )
    kept = f"--data-dir={tmp_path / 'data'}"
    with certify(plan, kept) as first:
        first.oms.log_on()
        first.prompt("wrong", "new_order")
        first.oms.buy()
        first.answer("wrong", cum_qty=8)
        first.prompt("skipped", "new_order")
        first.post("/skip")
        first.prompt("cut", "new_order")
        first.process.send_signal(getattr(signal, stop))
        first.process.wait(TIMEOUT)
    assert "hunter2" not in (tmp_path / "data/certification.json").read_text(encoding="utf-8")

    with certify(plan, kept) as run:
        run.shows("3 tests have a result")
        first.oms.port, run.oms = run.oms.port, first.oms
        run.oms.log_on()  # with the sequence numbers that it had
        run.prompt("cut", "new_order")
        run.oms.buy()
        status, report = run.end()
    assert (status, outcomes(report)) == (1, ["passed", "failed", "not_done", "passed", "passed"])
    wrong = report["cases"][1]
    assert wrong["failure"]["mismatches"] == [{"field": "cum_qty", "expected": "4", "actual": "8"}]
    assert any("35=D" in rung["text"] for rung in wrong["ladder"])
    # A venue that had lost its numbers would ask for all from 1. After SIGINT it may ask for the OMS's last Logout.
    assert not any(message.msg_type == "2" and message[7] == "1" for message in run.oms.received)

    assert "holds a run with another choice of tests" in refused(plan, kept, "--test=good")
    assert "holds a run with another plan" in refused(with_keys(plan, "waivers: {wrong: Too hard}\n"), kept)
    with certify(plan, kept, "--fresh", "--test=good") as run:
        run.oms.log_on()
        status, report = run.end()
    assert (status, outcomes(report)) == (0, ["passed"])


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("venue.sqlite3", "", "holds a venue's data, which a certification would erase"),
        ("certification.json", "{", "certification.json is damaged"),
        ("certification.json", '{"format": 2}', "by a later release"),
    ],
)
def test_a_directory_with_other_data_is_left_alone(tmp_path, name, content, words):
    (tmp_path / name).write_text(content, encoding="utf-8")
    assert words in refused(f"--data-dir={tmp_path}")
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == {name: content}


@posix_only
def test_a_terminal_that_is_closed_still_gets_the_reports_written(tmp_path):
    screen, terminal = os.openpty()
    report = tmp_path / "report.json"
    command = [*FIXGW, "certify", write_plan(tmp_path, one=BUY), "--port=0", "--control-port=0", f"--json={report}"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=terminal, env=environment()) as process:
        os.close(terminal)
        with os.fdopen(screen, encoding="utf-8") as lines:
            assert READY.fullmatch(lines.readline())
            assert "Waiting for a Logon" in lines.readline()
        process.send_signal(signal.SIGHUP)
        assert process.wait(TIMEOUT) == 1
    assert json.loads(report.read_text(encoding="utf-8"))["cases"][0]["reason"].startswith("the run was interrupted")


def test_a_test_that_the_oms_takes_no_part_in_times_out_and_the_run_goes_on(tmp_path):
    with certify(write_plan(tmp_path, one=("mandatory: false", BUY), two="- sync"), "--test-timeout=2") as run:
        run.oms.log_on()
        status, report = run.end()
    assert (status, outcomes(report)) == (0, ["not_done", "passed"])
    assert report["cases"][0]["reason"] == (
        "the test timed out after 2 s while it waited for the OMS's NewOrderSingle; hint: Check the order ticket."
    )


def test_a_run_ends_once_its_oms_has_stopped_answering(tmp_path):
    sync = "- sync:\n  within: 0.05"
    with certify(write_plan(tmp_path, one=BUY + sync, two=sync, three=sync, four=sync)) as run:
        run.oms.log_on()
        run.prompt("one", "new_order")
        run.oms.ignores.add("1")
        run.oms.buy()
        status, report = run.end()
    assert (status, outcomes(report)) == (1, ["failed", "failed", "failed", "not_done"])
    assert report["cases"][3]["reason"].startswith("the OMS answered no TestRequest in 3 tests")


def test_the_report_says_what_was_waived_and_skipped(tmp_path):
    plan = write_plan(tmp_path, one=BUY, two=BUY, three="- sync")
    with certify(with_keys(plan, "waivers: {ONE: Our desk sends <none>}\n"), "--skip=two") as run:
        run.oms.log_on()
        status, report = run.end()
    assert (status, report["verdict"], outcomes(report)) == (0, "passed (partial run)", ["skipped"] * 2 + ["passed"])
    assert report["notes"][:2] == ["Waived: one (Our desk sends <none>).", "Left out with --skip: two."]
    assert [case["waiver"] for case in report["cases"]] == ["Our desk sends <none>", None, None]
    assert (report["facts"]["Dialect"], report["facts"]["Profile"]) == ("fix44", "phlx-2018")
    assert len(report["facts"]["Plan's digest"]) == 16


def test_a_run_with_nothing_left_to_run_is_refused(tmp_path):
    plan = write_plan(tmp_path, one=BUY)
    assert "none is left to run" in refused(plan, "--skip=all")
    assert "did you mean 'one'?" in refused(plan, "--skip=onee")
