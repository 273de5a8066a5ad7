import json
import socket
from xml.etree import ElementTree

import pytest

from tests.script.playing import steps, write
from tests.support.process import VenueProcess, run_fixgw

GOOD = steps("send: BUY", "expect: {ExecType: new}", head="rule: Rule 1\n")
BAD = steps("send: BUY", "expect: {ExecType: rejected}")
HALTED = steps("halt", "send: 35=D|11=A|54=1|40=1|38=1", "expect: {Text: {contains: TRADING_HALTED}}")


def test_a_pass_prints_only_its_results(tmp_path):
    done = run_fixgw("run", write(tmp_path, GOOD))
    assert (done.returncode, done.stderr) == (0, "")
    assert [line.split()[0] for line in done.stdout.splitlines() if line] == ["passed", "PASSED"]


def test_a_pasted_name_is_printed_in_any_encoding(tmp_path):
    path = write(tmp_path, GOOD.replace("A test", "A\u00a0caf\u00e9"))
    done = run_fixgw("run", path, env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert r"A caf\xe9" in done.stdout


def test_a_failure_is_explained_and_reported(tmp_path):
    write(tmp_path, GOOD, "suite/good.yaml")
    write(tmp_path, BAD, "suite/bad.yaml")
    done = run_fixgw("run", "suite", "--junit", "r.xml", "--json", "r.json", "--html", "r.html", cwd=tmp_path)
    assert done.returncode == 1
    for part in ("bad.yaml:4", "- expect: {ExecType: rejected}", "ExecType(150)", "rejected (8)", "NewOrderSingle"):
        assert part in done.stdout
    report = ElementTree.parse(tmp_path / "r.xml")
    assert (len(report.findall(".//testcase")), len(report.findall(".//failure"))) == (2, 1)
    assert all("rejected (8)" in (tmp_path / name).read_text("utf-8") for name in ("r.json", "r.html"))


def test_a_mistake_in_any_file_stops_all_from_running(tmp_path):
    write(tmp_path, GOOD, "a.yaml")
    write(tmp_path, steps("expcet: 150=0"), "b.yaml")
    done = run_fixgw("run", tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "b.yaml, line 3" in done.stderr


def test_list_groups_by_rule_and_runs_nothing(tmp_path):
    done = run_fixgw("run", "--list", write(tmp_path, f"{BAD}---\n{GOOD}"))
    assert done.returncode == 0
    assert [line for line in done.stdout.splitlines() if line[:1].strip()] == ["Rule 1 (1)", "No rule (1)", "2 cases"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--target-comp-id", "X"], "needs --connect"),
        (["--connect", "9878"], "not an address"),
        (["--timeout", "0"], "above 0"),
        (["--junit", "."], "is a directory"),
        (["-k", "absent"], "none of the 1 cases"),
    ],
)
def test_bad_usage(tmp_path, options, complaint):
    done = run_fixgw("run", write(tmp_path, GOOD), *options, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr


def test_an_acceptor_that_is_not_there(tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = run_fixgw("run", write(tmp_path, GOOD), "--connect", f"127.0.0.1:{unused.getsockname()[1]}")
    assert done.returncode == 2
    assert "cannot connect" in done.stderr


def test_against_a_running_venue(tmp_path):
    token = {"FIXGW_TOKEN": "a-token-for-this-test"}
    path = write(tmp_path, HALTED)
    with VenueProcess(tmp_path, {"comp_id": "PHLX"}, memory=True, env=token) as venue:
        command = ("run", path, "--connect", f"{venue.host}:{venue.port}")
        skipped = run_fixgw(*command)
        refused = run_fixgw(*command, "--control", venue.control_url)
        played = run_fixgw(*command, "--control", venue.control_url, env=token)
    assert (skipped.returncode, refused.returncode, played.returncode) == (1, 2, 0), played.stdout
    assert "no --control is given" in skipped.stdout
    assert "Nothing ran" in skipped.stdout


@pytest.mark.parametrize("settings", [{"extends": "demo"}, {"house": {"default": {"bid": "1.00"}}}])
def test_a_house_market_maker_is_noticed(tmp_path, settings):
    path = write(tmp_path, GOOD)
    with VenueProcess(tmp_path, settings, memory=True) as venue:
        done = run_fixgw("run", path, "--connect", f"{venue.host}:{venue.port}", "--control", venue.control_url)
    assert done.returncode == 1
    assert done.stdout.startswith("skipped ")
    assert "it needs empty books, and the venue has a house market maker" in done.stdout


@pytest.mark.parametrize(("kind", "key"), [("scenario", "steps"), ("venue", "extends")])
def test_schema(kind, key):
    assert key in json.loads(run_fixgw("schema", kind).stdout)["properties"]


def test_a_run_in_a_dialect_names_it_and_says_what_it_skipped_and_did_not_compare(tmp_path):
    write(tmp_path, steps("send: BUY", "expect: {ExecType: new, WorkingIndicator: Y}"), "suite/a.yaml")
    write(tmp_path, steps("send: 35=D|11=A|54=1|40=1|38=1|59=fok", "expect: {ExecType: new}"), "suite/b.yaml")
    reports = ("--junit", "r.xml", "--json", "r.json", "--html", "r.html")
    done = run_fixgw("run", "suite", "--dialect", "phlx", *reports, cwd=tmp_path)
    assert done.returncode == 0
    assert "1 passed, 1 skipped" in done.stdout
    for text in (done.stdout, *((tmp_path / name).read_text("utf-8") for name in reports[1::2])):
        for part in ("Dialect", "phlx has no fok orders", "line 4: WorkingIndicator(636), as phlx does not send it"):
            assert part in text


def test_a_mistyped_dialect_is_bad_input(tmp_path):
    done = run_fixgw("run", write(tmp_path, GOOD), "--dialect", "phlxx")
    assert (done.returncode, done.stdout) == (2, "")
    assert "did you mean 'phlx'" in done.stderr
