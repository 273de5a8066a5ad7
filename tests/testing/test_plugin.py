"""The plugin as a user's project meets it: by its entry point, in a pytest of its own."""

from xml.etree import ElementTree

import pytest

SCENARIO = """\
name: A bid
rule: Phlx 1034
tags: [increments]
cases:
  - {case: on the increment, price: 1.05}
  - {case: off the increment, price: 1.01}
steps:
  - send: 35=D|11=A|54=1|38=1|40=2|44=${price}
  - expect: {ExecType: new}
"""


def write(pytester, name, text):
    path = pytester.path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def test_it_costs_nothing_to_a_project_that_does_not_use_it(pytester):
    write(pytester, "compose.yaml", "services: [")
    pytester.makepyfile("""
        import sys

        def test_modules():
            ours = {name for name in sys.modules if name.startswith(("fixgw", "matching"))}
            assert ours == {"fixgw", "fixgw.testing", "fixgw.testing.plugin"}
            assert not {"pydantic", "yaml", "structlog", "simplefix", "fastapi", "jinja2"} & set(sys.modules)
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_fixtures_and_scenarios_work_under_xdist(pytester):
    write(pytester, "bids.fixgw.yaml", SCENARIO.replace("1.01", "1.10"))
    pytester.makepyfile("""
        import pytest

        @pytest.mark.parametrize("again", range(4))
        def test_two_clients_trade(fixgw_venue, fixgw_client, fixgw_client_factory, again):
            assert fixgw_venue.orders()["items"] == []
            fixgw_client.send("35=D|11=A|54=1|38=10|40=2|44=1.05")
            assert fixgw_client.receive()["ExecType"] == "0"
            fixgw_client_factory("SELLER").send("35=D|11=B|54=2|38=4|40=1")
            assert fixgw_client.receive()["LeavesQty"] == "6"
    """)
    pytester.runpytest_subprocess("-n", "2", "--strict-markers", "-W", "error").assert_outcomes(passed=6)


def test_settings_come_from_the_nearest_marker_or_else_the_fixture(pytester):
    write(pytester, "suite/mine.yaml", "extends: bx-2018")
    tests = """
import pytest

pytestmark = pytest.mark.fixgw_venue(comp_id="MODULE")

@pytest.fixture
def fixgw_settings():
    return "nom-2018"

def settings(venue):
    return venue.status()["profile"], venue.comp_id

def test_fixture(fixgw_venue):
    assert settings(fixgw_venue) == ("nom-2018", "MODULE")

@pytest.mark.fixgw_venue("phlx-2006", comp_id="TEST")
def test_profile(fixgw_venue):
    assert settings(fixgw_venue) == ("phlx-2006", "TEST")

@pytest.mark.fixgw_venue(config="mine.yaml")
def test_file_beside_the_test(fixgw_venue):
    assert settings(fixgw_venue) == ("bx-2018", "MODULE")

@pytest.mark.fixgw_venue(clok="manual")
def test_mistyped(fixgw_venue):
    pass
"""
    write(pytester, "suite/test_settings.py", tests)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=3, errors=1)
    result.stdout.fnmatch_lines(["fixgw_venue: *unknown key 'clok'; did you mean 'clock'?"])


def test_a_failed_case_shows_its_step(pytester):
    write(pytester, "bids.fixgw.yaml", SCENARIO)
    result = pytester.runpytest_subprocess("--junitxml", "junit.xml")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(
        [
            "failed: A bid*off the increment*",
            "*--> bids.fixgw.yaml:9",
            "*9 |   - expect: {ExecType: new}",
            "*|     ^^^^^^^^^^^^^^^^^^^^^^^",
            "*| ExecType(150) *new* *rejected*",
            "*<- *ExecutionReport*INVALID_PRICE*",
        ]
    )
    result.stdout.no_fnmatch_line("*collection.py*")
    rules = ElementTree.parse(pytester.path / "junit.xml").findall(".//property[@name='rule']")
    assert [rule.get("value") for rule in rules] == ["Phlx 1034"] * 2


@pytest.mark.parametrize(
    ("selection", "files"),
    [
        ([], {"listed/deep/a.yml", "other/c.fixgw.yaml", "test_other.py"}),
        (["-m", "fixgw_scenario"], {"listed/deep/a.yml", "other/c.fixgw.yaml"}),
        (["-k", "increments"], {"listed/deep/a.yml"}),
    ],
)
def test_only_listed_or_named_files_are_collected(pytester, selection, files):
    pytester.makeini("[pytest]\nfixgw_scenarios = listed")
    pytester.makepyfile(test_other="def test_other(): pass")
    write(pytester, "listed/deep/a.yml", SCENARIO)
    write(pytester, "listed/venue.yaml", "extends: nom-2018")
    write(pytester, "other/b.yaml", SCENARIO)
    write(pytester, "other/c.fixgw.yaml", SCENARIO.replace("increments", "prices"))
    result = pytester.runpytest_subprocess("--collect-only", "-q", *selection)
    assert result.ret == pytest.ExitCode.OK
    assert {line.partition("::")[0] for line in result.outlines if "::" in line} == files


def test_a_mistyped_scenario_stops_the_run_at_collection(pytester):
    write(pytester, "bids.fixgw.yaml", SCENARIO.replace("ExecType", "ExecTyp"))
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*bids.fixgw.yaml, line 9*'ExecTyp'*ExecType*"])


def test_a_named_file_that_holds_no_scenario_stops_the_run(pytester):
    pytester.makeini("[pytest]\nfixgw_scenarios = listed.yaml")
    write(pytester, "listed.yaml", "extends: nom-2018")
    write(pytester, "bids.fixgw.yaml", "# later")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(errors=2)
    result.stdout.fnmatch_lines(["*bids.fixgw.yaml*holds no scenario", "*listed.yaml*holds no scenario"])


def test_a_listed_folder_with_no_yaml_file_is_refused(pytester):
    pytester.makeini("[pytest]\nfixgw_scenarios = listed")
    write(pytester, "listed/bids.txt", SCENARIO)
    result = pytester.runpytest_subprocess()
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    result.stderr.fnmatch_lines(["*fixgw_scenarios names *listed, which holds no .yaml or .yml file."])


def test_a_listed_path_that_is_not_there_is_refused(pytester):
    pytester.makeini("[pytest]\nfixgw_scenarios = senarios")
    result = pytester.runpytest_subprocess()
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    result.stderr.fnmatch_lines(["*fixgw_scenarios names *senarios, which does not exist."])


def test_the_nearest_dialect_holds_for_fixtures_and_scenarios(pytester):
    write(pytester, "pytest.ini", "[pytest]\nfixgw_dialect = bx\n")
    in_part = SCENARIO.replace("1.01", "1.10|59=fok").replace("new}", "new, WorkingIndicator: Y}")
    write(pytester, "bids.fixgw.yaml", in_part.replace("1.10|59=fok", '"1.10|59=fok"'))
    pytester.makepyfile("""
        import pytest

        def test_option(fixgw_venue, fixgw_client):
            fixgw_client.send("35=D|11=A|54=1|38=1|40=2|44=0.05")
            assert fixgw_client.receive()["SenderCompID"] == fixgw_venue.comp_id == "PHLX"

        @pytest.mark.parametrize("fixgw_dialect", ["nom"])
        def test_fixture(fixgw_venue):
            assert fixgw_venue.comp_id == "NSDQ"

        @pytest.mark.fixgw_venue(dialect="fix42")
        def test_marker(fixgw_client):
            assert fixgw_client.log_out()["BeginString"] == "FIX.4.2"
    """)
    result = pytester.runpytest("--fixgw-dialect", "phlx", "-rs")
    result.assert_outcomes(passed=4, skipped=1)
    result.stdout.fnmatch_lines(["fixgw dialect: phlx", "*WorkingIndicator(636), as phlx*", "*phlx has no fok orders"])
    pytester.runpytest("--collect-only").stdout.fnmatch_lines(["fixgw dialect: bx"])
    pytester.runpytest("--fixgw-dialect", "phlxx").stderr.fnmatch_lines(["*did you mean 'phlx'*"])
