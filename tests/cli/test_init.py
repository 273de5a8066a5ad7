from configparser import ConfigParser
from pathlib import Path

import pytest

from fixgw.cli.initiator import ENGINES, engine_named, initiator_settings
from fixgw.settings.loading import load_settings
from fixgw.wire.quickfix_xml import data_dictionary
from fixgw.wire.standard import FIX44
from tests.support.process import run_fixgw


def test_the_starter_files_agree_with_each_other(tmp_path):
    result = run_fixgw("init", "my venue/new", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert "fixgw serve --config venue.yaml" in result.stdout
    directory = tmp_path / "my venue" / "new"
    initiator = ConfigParser()
    initiator.read(directory / "initiator.cfg", encoding="utf-8")
    session, venue = initiator["SESSION"], load_settings(directory / "venue.yaml")
    assert session["TargetCompID"] == venue.comp_id
    assert venue.session(session["SenderCompID"]) is not None
    assert session["SocketConnectPort"] == "9878"
    assert (directory / session["DataDictionary"]).read_text(encoding="utf-8") == data_dictionary(FIX44)


def test_the_starter_scenario_passes_from_any_directory(tmp_path):
    assert "fixgw run scenario.yaml" in run_fixgw("init", "starter", cwd=tmp_path).stdout
    for directory, path in ((tmp_path / "starter", "scenario.yaml"), (tmp_path, "starter")):
        result = run_fixgw("run", path, cwd=directory)
        assert result.returncode == 0, result.stdout + result.stderr
        assert "1 passed" in result.stdout


@pytest.mark.parametrize("name", ["venue.yaml", "scenario.yaml", "FIX44.xml"])
def test_nothing_is_written_if_one_file_is_there(tmp_path, name):
    (tmp_path / name).write_text("mine", encoding="utf-8")
    result = run_fixgw("init", cwd=tmp_path)
    assert result.returncode == 2
    assert f"never overwrites: {name}" in result.stderr
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == {name: "mine"}


def settings_in(text):
    parser = ConfigParser(interpolation=None)
    parser.optionxform = str
    parser.read_string(text)
    return dict(parser["SESSION"])


def written_for(engine, **options):
    session = {"begin_string": "FIX.4.2", "target_comp_id": "NSDQ", "dictionary_file": "NOM.xml"}
    return initiator_settings(ENGINES[engine], Path(), **session, **options)


@pytest.mark.parametrize(
    ("engine", "schedule"),
    [
        # QuickFIX 1.15.1 needs the times, and 1.16.0 refuses NonStopSession beside the days.
        ("quickfix", {"StartDay": "Sunday", "EndDay": "Sunday", "StartTime": "00:00:00", "EndTime": "00:00:00"}),
        ("quickfixj", {"NonStopSession": "Y"}),
        ("quickfixn", {"NonStopSession": "Y"}),  # It refuses any time or day beside this.
        ("quickfixgo", {}),  # It has no NonStopSession, and resets by any times that it is given.
    ],
)
def test_each_engine_gets_the_schedule_that_keeps_its_numbers(engine, schedule):
    settings = settings_in(written_for(engine))
    assert {key: value for key, value in settings.items() if key.startswith(("Start", "End", "NonStop"))} == schedule
    assert [value for key, value in settings.items() if key.startswith("Reset")] == ["N"]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_session_is_as_asked(engine):
    text = written_for(engine, sender_sub_id="FIRM", may_reset=False)
    settings = settings_in(text)
    assert [settings[key] for key in ("BeginString", "TargetCompID", "DataDictionary")] == [
        "FIX.4.2",
        "NSDQ",
        "NOM.xml",
    ]
    assert "does not serve ResetSeqNumFlag" in text
    if engine == "quickfix":
        assert "SenderSubID" not in settings
        assert "Put FIRM in the header" in text
    else:
        assert settings["SenderSubID"] == "FIRM"


@pytest.mark.parametrize(
    ("title", "spellings"),
    [
        ("QuickFIX", ["quickfix", "QuickFIX/C++", "quickfix-python"]),
        ("QuickFIX/J", ["quickfixj", "QuickFIX/J", "quickfix-j", "qfj"]),
        ("QuickFIX/n", ["quickfixn", "quickfix/n", "QuickFIX.NET"]),
        ("QuickFIX/Go", ["quickfixgo", "QuickFIX/Go", "quickfix_go"]),
    ],
)
def test_the_usual_spellings_of_an_engine(title, spellings):
    assert {engine_named(spelling).title for spelling in spellings} == {title}


def test_an_unknown_engine_is_refused(tmp_path):
    result = run_fixgw("init", "--engine", "onixs", cwd=tmp_path)
    assert result.returncode == 2
    assert "'onixs', and must be one of quickfix, quickfixj, quickfixn, quickfixgo" in result.stderr
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a=b", "${HOME}", "биржа"])
def test_a_path_that_an_engine_would_misread_is_left_out(tmp_path, name):
    result = run_fixgw("init", name, "--engine", "QuickFIX/n", cwd=tmp_path)
    assert "QuickFIX/n initiator with initiator.cfg, in that directory" in result.stdout
    settings = settings_in((tmp_path / name / "initiator.cfg").read_text(encoding="ascii"))
    assert (settings["DataDictionary"], settings["FileStorePath"]) == ("FIX44.xml", "quickfix/store")


def test_a_file_in_place_of_the_directory(tmp_path):
    (tmp_path / "taken").write_text("mine", encoding="utf-8")
    result = run_fixgw("init", "taken", cwd=tmp_path)
    assert result.returncode == 2
    assert "Cannot create taken: a file of that name is in the way" in result.stderr


@pytest.mark.parametrize(
    ("dialect", "profile", "begin_string", "comp_id", "sub_id"),
    [
        ("fix44", "phlx-2018", "FIX.4.4", "PHLX", None),
        ("fix42", "phlx-2018", "FIX.4.2", "PHLX", None),
        ("phlx", "phlx-2018", "FIX.4.2", "PHLX", "BROKER1"),
        ("NOM", "nom-2018", "FIX.4.2", "NSDQ", None),
    ],
)
def test_the_files_of_a_dialect_agree_with_it(tmp_path, dialect, profile, begin_string, comp_id, sub_id):
    assert run_fixgw("init", "--dialect", dialect, "--engine", "qfj", cwd=tmp_path).returncode == 0
    session = settings_in((tmp_path / "initiator.cfg").read_text(encoding="utf-8"))
    assert (session["BeginString"], session["TargetCompID"]) == (begin_string, comp_id)
    assert session.get("SenderSubID") == sub_id
    assert Path(session["DataDictionary"]).samefile(tmp_path / f"{dialect.upper()}.xml")
    venue = load_settings(tmp_path / "venue.yaml")
    broker = venue.session("BROKER1")
    assert (venue.profile, venue.comp_id, broker.dialect.name) == (profile, comp_id, dialect.lower())
    assert broker.options().validation == ("standard" if dialect.startswith("fix") else "lenient")
    assert f"| TargetCompID(56) | {comp_id} |" in (tmp_path / "rules-of-engagement.md").read_text(encoding="utf-8")
    result = run_fixgw("run", "scenario.yaml", cwd=tmp_path)
    assert "1 passed" in result.stdout, result.stdout + result.stderr


@pytest.mark.parametrize(("name", "folder"), [("a: #b 'é'.yaml", "out/here"), ("phlx", ".")])
def test_a_dialect_file_is_named_so_that_the_folders_can_move(tmp_path, name, folder):
    before, after = tmp_path / "before", tmp_path / "after"
    before.mkdir()
    (before / name).write_text("extends: fix42\ncomp_id: '#7:$x'\n", encoding="utf-8")
    result = run_fixgw("init", folder, "--dialect", f"./{name}", cwd=before)
    assert result.returncode == 0, result.stderr
    before.rename(after)
    venue = load_settings(after / folder / "venue.yaml")
    assert (after / name).samefile(venue.session("BROKER1").dialect.source)
    assert venue.comp_id == "#7:$x"
    assert (after / folder / "dictionary.xml").exists()
    assert "1 passed" in run_fixgw("run", "scenario.yaml", cwd=after / folder).stdout


@pytest.mark.parametrize(("dialect", "cause"), [("phlz", "did you mean 'phlx'"), ("", "--dialect is empty")])
def test_an_unknown_dialect_is_refused(tmp_path, dialect, cause):
    result = run_fixgw("init", "--dialect", dialect, cwd=tmp_path)
    assert result.returncode == 2
    assert cause in result.stderr
    assert not any(tmp_path.iterdir())


def test_without_a_dialect_there_are_four_files_and_either_version_may_log_on(tmp_path):
    run_fixgw("init", cwd=tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"venue.yaml", "scenario.yaml", "initiator.cfg", "FIX44.xml"}
    assert load_settings(tmp_path / "venue.yaml").session("BROKER1").dialect is None
