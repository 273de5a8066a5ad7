import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from fixgw.reports.files import check_writable, write_reports
from fixgw.settings.errors import InputError
from tests.reports.samples import CERTIFICATION, FAILED, LADDER, NOT_DONE, PASSED, SKIPPED, run_of

RUN = run_of(PASSED, FAILED, SKIPPED, NOT_DONE, replace(FAILED, mandatory=False), facts={"Profile": "bx-2018"})


def test_junit_fails_a_build_for_just_the_cases_that_fail_the_run(tmp_path):
    write_reports(RUN, junit=tmp_path / "new" / "junit.xml")
    root = ElementTree.parse(tmp_path / "new" / "junit.xml").getroot()
    assert [root.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["5", "1", "1", "2"]
    assert [(suite.get("name"), suite.get("tests")) for suite in root] == [("book", "3"), ("zero-bid", "2")]
    assert [(each.tag, each.get("message")) for each in root.findall(".//testcase/*[@message]")] == [
        ("skipped", "it needs --control"),
        ("error", "time ran out"),
        ("failure", "The ExecutionReport is not as expected"),
        ("skipped", "optional, and failed: The ExecutionReport is not as expected"),
    ]
    assert "--> zero_bid.yaml:11" in root.find(".//failure").text
    assert root.find(".//property[@name='Profile']").get("value") == "bx-2018"


def test_json_holds_the_whole_result(tmp_path):
    write_reports(RUN, json=tmp_path / "run.json")
    report = json.loads((tmp_path / "run.json").read_text(encoding="utf-8"))
    assert (report["passed"], report["started"]) == (False, "2030-01-07T15:00:00+00:00")
    assert report["counts"] == {"passed": 1, "failed": 2, "skipped": 1, "not_done": 1}
    failed = report["cases"][1]
    assert failed["failure"]["mismatches"] == [{"field": "Price(44)", "expected": "0.01", "actual": "0.05"}]
    assert failed["ladder"][3] == {"session": "CLIENT", "direction": "to_venue", "line": 7, "text": LADDER[3].text}


def test_junit_holds_a_certification(tmp_path):
    write_reports(CERTIFICATION, junit=tmp_path / "junit.xml")
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    about = {each.get("name"): each.get("value") for each in root.find("testsuite/properties")}
    assert (about["verdict"], about["fixgw"], about["CompIDs"]) == ("failed (partial run)", "1.2.3", "BROKER1 to PHLX")
    assert "not a certification by Nasdaq" in about["notes"]
    assert about["finding: reused_clordid in BROKER1, 3 times"].startswith("A was used again. Give each order")
    assert [each.get("value") for each in root.findall(".//property[@name='mandatory']")] == ["true", "true", "false"]
    assert "ExecutionReport" in root.find(".//testcase[@name='A bid rests']/system-out").text


def test_json_holds_a_certification(tmp_path):
    write_reports(CERTIFICATION, json=tmp_path / "run.json")
    report = json.loads((tmp_path / "run.json").read_text(encoding="utf-8"))
    assert (report["verdict"], report["partial"], report["cases"][0]["id"]) == (
        "failed (partial run)",
        True,
        "bid-rests",
    )
    assert "not a certification by Nasdaq" in report["notes"][-1]
    [finding] = report["findings"]
    assert (finding["kind"], finding["count"], finding["last_time"]) == (
        "reused_clordid",
        3,
        "1970-01-01T00:00:01.500Z",
    )


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["."], "it is a directory"),
        (["taken/deeper/a.xml"], "taken is not a directory"),
        (["a.xml", "new/../a.xml"], "Two reports would be written"),
    ],
)
def test_a_report_that_cannot_be_written_is_refused_beforehand(tmp_path, names, cause):
    (tmp_path / "taken").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        check_writable(None, *(tmp_path / name for name in names))


def test_the_check_changes_nothing(tmp_path):
    (tmp_path / "old.xml").write_text("mine", encoding="utf-8")
    check_writable(tmp_path / "old.xml", tmp_path / "new" / "run.json", None)
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == {"old.xml": "mine"}


def test_one_report_that_fails_does_not_lose_the_others(tmp_path):
    with pytest.raises(InputError, match="Cannot write the report"):
        write_reports(RUN, junit=tmp_path, html=tmp_path / "run.html")
    assert "A market sell rests" in (tmp_path / "run.html").read_text(encoding="utf-8")
