from configparser import ConfigParser

import pytest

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


def test_a_file_in_place_of_the_directory(tmp_path):
    (tmp_path / "taken").write_text("mine", encoding="utf-8")
    result = run_fixgw("init", "taken", cwd=tmp_path)
    assert result.returncode == 2
    assert "Cannot create taken: a file of that name is in the way" in result.stderr
