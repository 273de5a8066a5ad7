"""`fixgw certify --own-flow` as a broker runs it, against a QuickFIX client that only sends orders."""

import json
import re
import subprocess
import sys

import pytest

from tests.certify.oms_process import ROOT
from tests.support.process import TIMEOUT, environment
from tests.support.quickfix import needs_quickfix

pytestmark = needs_quickfix


def certify(folder, dialect, *bug):
    options = [f"--dialect={dialect}", f"--blotter={folder / 'blotter.csv'}", f"--json={folder / 'report.json'}"]
    command = [sys.executable, "-m", "fixgw", "certify", "--own-flow", "--port=0", "--control-port=0", *options]
    shared = {"cwd": ROOT, "env": environment(), "stdin": subprocess.DEVNULL, "encoding": "utf-8"}
    with subprocess.Popen([*command, f"--timeout={TIMEOUT}"], stdout=subprocess.PIPE, **shared) as venue:
        port = re.match(r"ready fix=\S+:(\d+)", venue.stdout.readline())[1]
        client = [sys.executable, "-m", "tests.certify.flow.random_oms", port, dialect, str(folder), *bug]
        with subprocess.Popen(client, **shared) as oms:
            try:
                output = venue.stdout.read()
            finally:
                oms.kill()
    return venue.returncode, output, json.loads((folder / "report.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("dialect", "skipped"), [("fix44", set()), ("phlx", {"bust", "correction"})])
def test_a_client_with_a_right_blotter_passes_every_check(tmp_path, dialect, skipped):
    status, output, report = certify(tmp_path, dialect)

    not_passed = {case["id"]: case["outcome"] for case in report["cases"] if case["outcome"] != "passed"}
    assert not_passed == dict.fromkeys(skipped, "skipped"), output
    assert (status, report["verdict"], report["findings"]) == (0, "passed", [])
    assert "a market sell" in output


def test_a_client_with_a_bug_in_its_book_fails_and_the_order_is_named(tmp_path):
    status, output, report = certify(tmp_path, "phlx", "books PossResend")

    assert (status, report["verdict"]) == (1, "failed")
    assert {case["id"] for case in report["cases"] if case["outcome"] == "failed"} >= {"poss-resend", "book"}, output
    named = re.search(r"Order (\d+): .*has booked the fill of .* twice", output)
    assert named, output
    assert f"\n{named[1]}," in (tmp_path / "blotter.csv").read_text(encoding="utf-8")
