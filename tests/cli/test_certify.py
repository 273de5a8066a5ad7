import json
import os
import signal
import subprocess
from contextlib import contextmanager

import pytest
from typer.testing import CliRunner

from fixgw.cli.app import app
from tests.certify.bench import BUY, FILL_AND_ASK, BareOms, Follower, write_plan
from tests.support.process import FIXGW, READY, TIMEOUT, WINDOWS, environment


class Run(Follower):
    def __init__(self, process, report):
        ready = READY.fullmatch(process.stdout.readline().decode())
        super().__init__(ready[3])
        self.oms = BareOms(int(ready[2]))
        self.process = process
        self._report = report
        self._output = b""

    def shows(self, text):
        while text.encode() not in self._output:
            more = self.process.stdout.read(4096)
            assert more, self._output
            self._output += more
        self._output = self._output.split(text.encode(), 1)[1]

    def end(self):
        return self.process.wait(TIMEOUT), json.loads(self._report.read_text(encoding="utf-8"))


@contextmanager
def certify(plan, *options, stdin=subprocess.DEVNULL):
    report = plan.with_name("report.json")
    command = [*FIXGW, "certify", plan, "--port=0", "--control-port=0", "--timeout=30", f"--json={report}", *options]
    with subprocess.Popen(command, stdin=stdin, stdout=subprocess.PIPE, bufsize=0, env=environment()) as process:
        try:
            run = Run(process, report)
            yield run
        finally:
            process.kill()
        run.oms.close()


def outcomes(report):
    return [case["outcome"] for case in report["cases"]]


def test_a_program_takes_a_part_of_a_plan(tmp_path):
    series = "ABC351221P00010000"
    with certify(write_plan(tmp_path, one=BUY, two=BUY), "--test=two", f"--series={series}") as run:
        run.oms.log_on()
        run.oms.buy({55: run.prompt("two", "new_order")["series"]})
        assert run.until(lambda state: state["state"] == "finished")["verdict"] == "passed (partial run)"
        run.shows("[1/1] passed   Test two")
        status, report = run.end()
    assert (status, outcomes(report)) == (0, ["passed"])
    assert series in json.dumps(report)


def test_a_timeout_fails_the_run_and_writes_the_reports(tmp_path):
    with certify(write_plan(tmp_path, one=BUY, two=BUY), "--timeout=0.1") as run:
        status, report = run.end()
    assert (status, outcomes(report)) == (1, ["not_done", "not_done"])
    assert report["cases"][1]["reason"] == "the run timed out after 0.1 s before its turn"


@pytest.mark.skipif(WINDOWS, reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_keeps_what_was_done(tmp_path):
    with certify(write_plan(tmp_path, one="- sync", two=BUY)) as run:
        run.oms.log_on()
        run.shows("passed")
        run.process.send_signal(signal.SIGINT)
        status, report = run.end()
    assert (status, outcomes(report)) == (1, ["passed", "not_done"])
    assert report["cases"][1]["reason"].startswith("the run was interrupted")


@pytest.mark.skipif(WINDOWS, reason="there is no pseudo-terminal")
def test_a_person_and_a_program_take_part_at_once(tmp_path):
    keyboard, terminal = os.openpty()
    plan = write_plan(tmp_path, one=BUY + FILL_AND_ASK, two=BUY + FILL_AND_ASK)
    with (
        os.fdopen(keyboard, "wb", 0) as keys,
        os.fdopen(terminal, encoding="utf-8") as stdin,
        certify(plan, stdin=stdin) as run,
    ):
        run.oms.log_on()
        run.shows("[1/2] Test one (one)")
        run.shows("Buy 10")
        keys.write(b"skip\n")
        run.shows("[2/2] Test two (two)")
        run.shows("Buy 10")
        keys.write(b"retry\n")
        run.shows("(two, attempt 2)")
        run.shows("Buy 10")
        run.oms.buy()
        run.shows("status (new, ")
        keys.write(b"partialy filled\n")
        run.shows("did you mean 'partially_filled'?")
        keys.write(b"partially filled\n4\n1.10\n")
        run.shows("The tests are over: 1 passed, 1 not done.")
        keys.write(b"retry failed\n")
        run.shows("Buy 10")
        run.oms.buy()
        run.shows("status (new, ")
        run.answer("one")
        run.until(lambda state: state["state"] == "finished")
        status, report = run.end()
    assert (status, outcomes(report)) == (0, ["passed", "passed"])


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--group=al", "did you mean 'all'?"),
        ("--series=XYZ", "must be an OSI symbol"),
        ("--timeout=0", "must be above 0"),
        ("--config=nom-2018", "none of these tests applies"),
        ("--html=.", "it is a directory"),
        ("--test-timeout=-1", "must be above 0"),
        ("--blotter=b.csv", "--blotter needs --own-flow"),
        ("--fresh", "--fresh needs --data-dir"),
        ("--own-flow", "with --own-flow or --log, a plan has no tests"),
    ],
)
def test_bad_usage_is_refused_before_anything_listens(tmp_path, option, words):
    plan = write_plan(tmp_path, one=("profiles: [phlx-2018]", BUY))
    result = CliRunner().invoke(app, ["certify", str(plan), "--port=0", "--control-port=0", option])
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_the_list_shows_ids_by_group(tmp_path):
    plan = write_plan(tmp_path, one=BUY, other=("mandatory: false", BUY))
    result = CliRunner().invoke(app, ["certify", str(plan), "--list"])
    assert (result.exit_code, result.stdout) == (
        0,
        "all\n  one    Test one\n  other  Test other (optional)\n\n2 tests\n",
    )


def test_the_list_says_which_tests_a_dialect_rules_out():
    result = CliRunner().invoke(app, ["certify", "--list", "--dialect=phlx", "--test=bust", "--test=cancel"])

    assert result.exit_code == 0
    assert "A trade is busted (does not apply: phlx sends no report of a bust)" in result.output
    assert "An order is cancelled\n" in result.output


def test_an_unknown_dialect_is_bad_input():
    result = CliRunner().invoke(app, ["certify", "--dialect=phlz"])

    assert result.exit_code == 2
    assert "did you mean 'phlx'" in result.output
