from xml.etree import ElementTree

from fixgw.certify.loading import load_plan
from tests.certify.oms_process import certify
from tests.support.quickfix import needs_quickfix


@needs_quickfix
def test_the_example_passes_every_test_of_the_standard_plan(tmp_path):
    done, report = certify(tmp_path, "examples.oms")

    tests = load_plan(None).tests
    assert done.returncode == 0, done.stdout + done.stderr
    assert {case["id"]: case["outcome"] for case in report["cases"]} == {test.id: "passed" for test in tests}
    assert (report["verdict"], report["partial"], report["findings"]) == ("passed", False, [])
    assert len(ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase")) == len(tests)
    assert "A trade is busted" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_every_test_of_the_standard_plan_has_a_rule_and_a_hint():
    tests = load_plan(None).tests

    assert len(tests) >= 25
    assert [test.id for test in tests if not (test.rule and any(step.hint for step in test.steps))] == []
