"""A sound OMS's log passes, however it was cut, shuffled or written."""

import random

import pytest

from fixgw.certify.past.grading import CHECKS
from fixgw.reports.results import Outcome
from tests.certify.past.writer import Writer, case, failures, grade, with_outcome


def eventful_day(log):
    """It exercises every check."""
    log.log_on()
    log.order("A")
    log.idle()
    log.replace("A2", "A")
    log.wait(5)
    log.request("G", "A3", {41: "A2"})
    log.refuse("A3", "A2")
    log.wait(5)
    log.cancel("A4", "A2")
    log.venue("1", {112: "T"})
    log.oms("0", {112: "T"})

    log.order("B")
    fill = log.lose(lambda: log.report("B", "2"))
    log.venue("0")
    log.oms("2", {7: fill[34], 16: 0})
    log.resend(fill)
    log.gap_fill(False, fill[34] + 1, log.next[False])
    log.idle()

    lost = log.request("D", "C")
    log.oms("0")
    log.venue("2", {7: lost[34], 16: 0})
    log.resend(lost)
    log.gap_fill(True, lost[34] + 1, log.next[True])
    log.report("C", "0")
    log.report("C", "2")
    log.request("F", "C2", {41: "C"})  # It crosses the fill.
    log.refuse("C2", "C")

    log.venue("4", {36: log.next[False] + 10})
    log.next[False] += 9
    log.idle()
    log.wait(30)
    log.oms("0")
    log.wait(7)
    log.oms("1", {112: "AWAKE"})
    log.venue("0", {112: "AWAKE"})
    log.venue("0", {34: 3})
    log.log_out()

    log.wait(60)
    log.log_on()
    log.order("D")
    log.idle()
    log.log_out()
    log.wait(60)
    log.log_on(reset=True)
    log.wait(5)
    log.cancel("D2", "D")
    log.venue("5")
    log.oms("5")

    log.wait(24 * 60 * 60)
    log.next = {True: 1, False: 1}
    log.log_on()
    log.order("A")
    log.wait(5)
    log.cancel("A2", "A")
    log.idle()
    log.log_out()
    return log.lines


def is_of_oms(line):
    return "\x0149=OMS" in line


@pytest.mark.parametrize("skew", [0, 45, -45])
@pytest.mark.parametrize(("version", "dialect"), [("FIX.4.4", "fix44"), ("FIX.4.2", "fix42")])
def test_an_eventful_day_passes_every_check_with_no_warning(tmp_path, version, dialect, skew):
    result = grade(tmp_path, eventful_day(Writer(version, skew=skew)))
    assert failures(result) == {}
    assert [each.id for each in result.cases if each.outcome is Outcome.PASSED] == [check.id for check in CHECKS]
    assert [warning for each in result.cases for warning in each.warnings] == []
    assert result.verdict == "passed"
    assert (result.facts["Dialect"], result.facts["Log"]) == (dialect, str(tmp_path / "fix.log"))


def test_what_a_quiet_log_does_not_exercise_is_not_done_and_the_verdict_is_passed(tmp_path):
    log = Writer()
    log.log_on()
    log.order("A")
    result = grade(tmp_path, log.lines)
    assert with_outcome(result, Outcome.PASSED) == {
        "logon",
        "numbers",
        "framing",
        "required-fields",
        "values",
        "rejects",
    }
    assert case(result, "gaps").reason == "not exercised: it needs a gap in the venue's numbers"
    assert result.passed


def test_it_may_start_and_end_at_any_line(tmp_path):
    lines = eventful_day(Writer())
    for cut in range(3, len(lines) - 3):
        for part in (lines[cut:], lines[:cut]):
            assert failures(grade(tmp_path, part, session="OMS")) == {}, cut


def test_any_one_line_may_be_cut_short(tmp_path):
    lines = eventful_day(Writer())
    for place, line in enumerate(lines):
        result = grade(tmp_path, [*lines[:place], line[:60], *lines[place + 1 :]])
        assert failures(result) == {}, place
        assert f"1 line holds FIX that could not be read: line {place + 1} (cut short)." in result.notes


@pytest.mark.parametrize("seed", range(40))
def test_the_two_directions_may_be_out_of_order(tmp_path, seed):
    lines, chance = eventful_day(Writer()), random.Random(seed)
    for _ in range(len(lines)):
        place = chance.randrange(len(lines) - 1)
        if is_of_oms(lines[place]) != is_of_oms(lines[place + 1]):
            lines[place : place + 2] = lines[place + 1], lines[place]
    assert failures(grade(tmp_path, lines)) == {}


def test_with_one_direction_the_checks_that_need_the_other_are_not_done(tmp_path):
    result = grade(tmp_path, filter(is_of_oms, eventful_day(Writer())))
    assert result.passed
    undone = {each.id: each.reason for each in result.cases if each.outcome is Outcome.NOT_DONE}
    assert undone == {check.id: "the log has none of the venue's messages" for check in CHECKS if check.needs_venue}


@pytest.mark.parametrize("left_out", [("0",), ("0", "1", "2", "4", "5", "A")], ids=["heartbeats", "admin"])
def test_a_log_may_leave_out_session_messages(tmp_path, left_out):
    lines = [line for line in eventful_day(Writer()) if not any(f"\x0135={each}\x01" in line for each in left_out)]
    assert failures(grade(tmp_path, lines)) == {}


def test_a_busy_oms_is_not_blamed_for_the_venues_unlogged_heartbeat(tmp_path):
    log = Writer()
    log.log_on()
    for name in "ABC":
        log.wait(20)
        log.request("D", name)
    log.lose(lambda: log.venue("0"))
    log.report("A", "0")
    log.wait(20)
    log.order("D")
    result = grade(tmp_path, log.lines)
    assert result.passed
    assert "no Heartbeats" in case(result, "gaps").reason


@pytest.mark.parametrize("separator", ["|", "^A", " | ", "<SOH>"])
def test_the_frame_is_checked_whatever_stands_for_soh(tmp_path, separator):
    result = grade(tmp_path, [line.replace("\x01", separator) for line in eventful_day(Writer())])
    assert with_outcome(result, Outcome.NOT_DONE) == with_outcome(result, Outcome.FAILED) == set()


def test_an_anonymised_log_does_not_fail_for_its_frames(tmp_path):
    result = grade(tmp_path, [line.replace("=OMS", "=CLIENT") for line in eventful_day(Writer())])
    assert result.passed
    assert with_outcome(result, Outcome.NOT_DONE) == {"framing"}


def test_lines_that_are_logged_twice_count_once(tmp_path):
    lines = eventful_day(Writer())
    result = grade(tmp_path, [line for line in lines for _ in range(2)])
    assert failures(result) == {}
    assert f"{len(lines)} more were logged twice" in result.notes[0]
