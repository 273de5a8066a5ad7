"""Which FIX sessions of a log are graded, and what the reports say of them."""

import json
from itertools import chain, zip_longest

import pytest

from fixgw.certify.past.grading import CHECKS
from fixgw.reports import files
from fixgw.reports.results import Direction
from fixgw.settings.errors import InputError
from tests.certify.past.writer import Writer, case, failures, grade


def session(name="OMS", ids="AB", version="FIX.4.4"):
    log = Writer(version, name)
    log.log_on()
    for size, cl_ord_id in enumerate(ids, 1):
        log.order(cl_ord_id, {38: size})
    return log


def interleaved(*logs):
    return list(filter(None, chain.from_iterable(zip_longest(*(log.lines for log in logs)))))


def test_each_session_is_graded_by_itself_and_a_fault_names_its_own(tmp_path):
    lines = interleaved(session("GOOD"), session("BAD", "AA", "FIX.4.2"))
    result = grade(tmp_path, lines)
    assert failures(result) == {"clordids": "line 10, BAD->VENUE: ClOrdID(11) A was used on line 6"}
    assert (result.facts["OMS's CompID"], result.facts["Dialect"]) == ("GOOD, BAD", "fix44, fix42")
    for name in ("good", "GOOD:VENUE"):
        chosen = grade(tmp_path, lines, session=name)
        assert chosen.passed
        assert f"Not graded: BAD:VENUE (--session is {name})." in chosen.notes
    assert not grade(tmp_path, lines, session="VENUE").passed


def test_the_oms_is_the_side_that_sends_orders_though_the_venue_logs_on_first(tmp_path):
    log = Writer()
    log.venue("A", {98: 0, 108: 30})
    log.oms("A", {98: 0, 108: 30})
    log.idle(3)
    log.order("A")
    result = grade(tmp_path, log.lines)
    assert result.passed
    assert result.facts["OMS's CompID"] == "OMS"


def test_a_drop_copy_is_left_out(tmp_path):
    copy = session("COPY", "")
    copy.report("A", "0")
    result = grade(tmp_path, interleaved(session(), copy))
    assert "Not graded: COPY:VENUE (COPY sends no orders; --session COPY grades it)." in result.notes


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        (["hello"], {}, "no FIX message was found"),
        (["8=FIX.4.49=535=0"], {}, r"line 1 \(no whole message\)"),
        (session(ids="").lines, {}, "name the OMS's CompID with --session"),
        (session().lines, {"session": "OTHER"}, r"OMS:VENUE \(--session is OTHER\)"),
        (session().lines, {"dialect": "phlx"}, "it is in FIX.4.4, and the dialect phlx is FIX.4.2"),
        (session(version="FIXT.1.1").lines, {}, "it is in FIXT.1.1"),
        (session().lines[1::2], {}, "no message from the OMS"),
    ],
)
def test_a_log_with_nothing_to_grade_is_refused_with_the_cause(tmp_path, lines, options, cause):
    with pytest.raises(InputError, match=cause):
        grade(tmp_path, lines, **options)


def test_a_dialect_adds_its_required_fields(tmp_path):
    log = session(ids="", version="FIX.4.2")
    log.order("A", {50: "FIRM", 205: 16, 59: 0, 204: 0, 77: "O"})
    assert failures(grade(tmp_path, log.lines, "phlx")) == {}
    log.order("B", {50: "FIRM", 205: 16, 59: 0, 77: "O"})
    assert "line 5: CustomerOrFirm(204) is missing" in failures(grade(tmp_path, log.lines, "phlx"))["required-fields"]
    assert grade(tmp_path, log.lines).passed


def test_lines_that_cannot_be_read_are_counted_and_named(tmp_path):
    lines = session().lines
    lines += ["Created session FIX.4.4:OMS->VENUE", lines[2][50:], "8=FIX.4.4|9=5|35=0|10=000|", lines[2][:-12]]
    assert grade(tmp_path, lines).notes[-1] == (
        "3 lines hold FIX that could not be read: line 8 (no whole message), "
        "line 9 (no MsgType, SenderCompID or TargetCompID), line 10 (cut short)."
    )


def test_a_failure_has_its_lines_and_only_the_first_examples_are_kept(tmp_path):
    log = session(ids="A" * 26)
    failed = case(grade(tmp_path, log.lines), "clordids")
    assert (failed.failure.file, failed.failure.line) == (str(tmp_path / "fix.log"), 5)
    assert failed.failure.source == [log.lines[4].partition(" : ")[2].replace("\x01", "|")]
    assert failed.failure.cause.splitlines()[9:] == ["line 23: ClOrdID(11) A was used on line 21", "and 15 more"]
    assert [(rung.line, rung.direction) for rung in failed.ladder] == [(n, Direction.TO_VENUE) for n in range(3, 24, 2)]


def test_no_report_has_a_password(tmp_path):
    log = Writer()
    log.oms("A", {98: 0, 553: "me", 554: "hunter2"})
    log.order("A")
    result = grade(tmp_path, log.lines)
    assert "HeartBtInt(108)" in failures(result)["required-fields"]
    paths = [tmp_path / name for name in ("junit.xml", "report.json", "report.html")]
    files.write_reports(result, *paths)
    for path in paths:
        text = path.read_text(encoding="utf-8")
        assert "HeartBtInt" in text
        assert "hunter2" not in text
    assert len(json.loads(paths[1].read_text(encoding="utf-8"))["cases"]) == len(CHECKS)


def test_the_docs_give_the_rule_of_every_check(request):
    page = (request.config.rootpath / "docs" / "certify-a-log.md").read_text(encoding="utf-8")
    assert [check.id for check in CHECKS if f"| `{check.id}` |" not in page] == []
