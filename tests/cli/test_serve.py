import json
import signal
import socket
import sys
from importlib.metadata import version

import pytest

from tests.server.client import Client
from tests.support.process import WINDOWS, VenueProcess, run_fixgw

FREE_PORTS = ("--port", 0, "--control-port", 0)


def refusal(*options, cwd, env=None):
    """The one message with which `serve` declines to start."""
    result = run_fixgw("serve", *FREE_PORTS, *options, cwd=cwd, env=env)
    assert (result.returncode, result.stdout) == (2, ""), result.stderr
    assert result.stderr.startswith("fixgw: ")
    assert "Traceback" not in result.stderr
    return result.stderr


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


@pytest.fixture
def used(tmp_path):
    """A venue that took one order and stopped."""
    with VenueProcess(tmp_path, "phlx-2018") as venue, Client(venue) as client:
        client.log_on().order("A")
        assert venue.stop() == 0
        yield venue


def test_version():
    assert run_fixgw("--version").stdout == f"fixgw {version('fixgw')}\n"


def test_with_no_options_the_demo_venue_trades_and_keeps_its_state_in_dot_fixgw(tmp_path):
    venue = VenueProcess(tmp_path)
    venue.options.clear()
    with venue, Client(venue) as client:
        assert (venue.host, venue.control_url) == ("127.0.0.1", f"http://127.0.0.1:{venue.control_port}")
        client.log_on().order("A", "1.10")
        assert client.receive()[150] == "F"
    assert contents(tmp_path / ".fixgw")


def test_memory_writes_no_file(tmp_path):
    with VenueProcess(tmp_path, memory=True) as venue, Client(venue) as client:
        client.log_on().order("A")
    assert list(tmp_path.iterdir()) == [venue.log_path]


@pytest.mark.skipif(WINDOWS, reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_logs_the_clients_out_first(tmp_path, number):
    with VenueProcess(tmp_path) as venue, Client(venue) as client:
        client.log_on()
        venue.process.send_signal(number)
        assert client.receive()[35] == "5"
        assert client.receive() is None
        assert venue.process.stdout.read() == ""
        assert venue.wait() == 0
    assert "Traceback" not in venue.log


def test_state_outlives_a_kill_and_fresh_discards_it(tmp_path):
    with VenueProcess(tmp_path) as venue:
        with Client(venue) as client:
            client.log_on().order("A")
        assert len(venue.restart(kill=True).get("orders", session="BROKER1")["items"]) == 1
        assert venue.restart("--fresh").get("sessions")["items"] == []


@pytest.mark.parametrize("option", ["--port", "--control-port"])
def test_a_busy_port_changes_no_stored_data_even_with_fresh(used, option):
    before = contents(used.data_dir)
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        message = refusal(*used.options, "--fresh", option, port, cwd=used.directory)
    assert f"127.0.0.1:{port}: the port is in use" in message
    assert option in message
    assert contents(used.data_dir) == before


def test_a_data_directory_in_use_is_refused_even_with_fresh(used):
    used.start()
    assert str(used.data_dir) in refusal(*used.options, "--fresh", cwd=used.directory)
    assert len(used.restart().get("orders")["items"]) == 1


def test_a_data_directory_of_other_settings_is_refused(used):
    (used.directory / "other.yaml").write_text("extends: phlx-2018\nclasses: [{underlying: ABC}]\n", encoding="utf-8")
    assert "--fresh" in refusal("--config", "other.yaml", "--data-dir", used.data_dir, cwd=used.directory)
    assert len(used.start().get("orders")["items"]) == 1


def test_a_bad_venue_file_is_refused_with_its_line_and_the_nearest_key(tmp_path):
    (tmp_path / "venue.yaml").write_text("extends: phlx-2018\nclok: manual\n", encoding="utf-8")
    message = refusal("--config", "venue.yaml", cwd=tmp_path)
    assert all(words in message for words in ("venue.yaml", "line 2", "clock"))
    assert not (tmp_path / ".fixgw").exists()


@pytest.mark.parametrize(
    ("options", "env", "words"),
    [
        (["--config", "missing.yaml"], None, "missing.yaml"),
        (["--memory", "--data-dir", "data"], None, "cannot go with --data-dir"),
        (["--port", 9878, "--control-port", 9878], None, "cannot share port 9878"),
        (["--host", "a..b"], None, "--host 'a..b'"),
        (["--control-host", "0.0.0.0"], None, "Set FIXGW_TOKEN"),
        ([], {"FIXGW_TOKEN": "two words"}, "no spaces"),
    ],
)
def test_bad_options_are_refused_before_anything_is_stored(tmp_path, options, env, words):
    assert words in refusal(*options, cwd=tmp_path, env=env)
    assert list(tmp_path.iterdir()) == []


def test_host_alone_leaves_the_control_api_on_loopback(tmp_path):
    with VenueProcess(tmp_path, options=["--host", "0.0.0.0"]) as venue:
        assert (venue.host, venue.control_url) == ("0.0.0.0", f"http://127.0.0.1:{venue.control_port}")


def test_beyond_loopback_the_control_api_wants_the_token(tmp_path):
    token = {"FIXGW_TOKEN": "s3cret"}
    with VenueProcess(tmp_path, options=["--control-host", "0.0.0.0"], env=token) as venue:
        venue.control_url = f"http://127.0.0.1:{venue.control_port}"

        def status(**headers):
            return venue.request("GET", "/api/v1/status", None, headers)[0]

        assert status() == 401
        for wrong in ("Bearer s3cre", "Bearer s3cret1", "Basic s3cret", "Bearer ", "Bearer \xe9"):
            assert status(Authorization=wrong) == 401
        assert status(Authorization="Bearer s3cret", Host="venue.test:9880") == 200
        assert status(Authorization="Bearer s3cret", Origin="http://example.com") == 403
        assert run_fixgw("ctl", "status", "--url", venue.control_url, env=token).returncode == 0
        assert "Set FIXGW_TOKEN" in run_fixgw("ctl", "status", "--url", venue.control_url).stderr
    assert "s3cret" not in venue.log


@pytest.mark.parametrize("log_format", ["console", "json"])
def test_a_clients_text_cannot_add_a_line_to_the_log(tmp_path, log_format):
    with VenueProcess(tmp_path, options=["--log-format", log_format]) as venue, Client(venue) as client:
        client.log_on().send("5", {58: b"goodbye\nforged\rforged\x85forged\x1b[2J"})
        assert client.receive()[35] == "5"
        assert venue.stop() == 0
    lines = venue.log.splitlines()
    assert any("goodbye" in line for line in lines)
    assert all(line.isprintable() and not line.startswith("forged") for line in lines)
    if log_format == "json":
        assert all({"event", "level", "timestamp"} <= set(json.loads(line)) for line in lines)


def test_log_level_hides_lesser_events(tmp_path):
    with VenueProcess(tmp_path, options=["--log-level", "error"]) as venue, Client(venue) as client:
        client.log_on()
        assert venue.stop() == 0
    assert venue.log == ""


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size with prlimit")
def test_a_store_that_cannot_write_stops_the_venue_and_no_acknowledged_order_is_lost(tmp_path):
    import resource

    with VenueProcess(tmp_path, "phlx-2018") as venue:
        with Client(venue) as client:
            client.log_on()
            size = max(path.stat().st_size for path in venue.data_dir.iterdir()) + 200_000
            resource.prlimit(venue.process.pid, resource.RLIMIT_FSIZE, (size, size))
            acknowledged = 0
            while client.order(f"order-{acknowledged}"):
                acknowledged += 1
                assert acknowledged < 1000
        assert venue.wait() == 1
        assert "fixgw: The venue has stopped." in venue.log
        assert "Traceback" not in venue.log
        assert len(venue.start().get("orders", limit=1000)["items"]) == acknowledged > 0


@pytest.mark.parametrize(("flag", "inherited"), [("nom", "nom"), ("auto", "auto"), (None, "fix42")])
def test_the_dialect_flag_stands_in_for_the_default_but_not_for_a_sessions_own(tmp_path, flag, inherited):
    sessions = [{"comp_id": "OWN", "dialect": "phlx"}, {"comp_id": "ANY", "dialect": "auto"}, {"comp_id": "REST"}]
    config = {"session_defaults": {"dialect": "fix42"}, "sessions": sessions}
    with VenueProcess(tmp_path, config, memory=True, options=["--dialect", flag] if flag else []) as venue:
        status = json.loads(run_fixgw("ctl", "status", "--url", venue.control_url).stdout)
    assert status["sender_dialects"] == {"OWN": "phlx", "ANY": "auto", "REST": inherited}
    assert (status["dialect"], status["comp_id"]) == (inherited, "NSDQ" if flag == "nom" else None)


def test_a_mistake_in_the_dialect_is_refused_before_any_data_is_made(tmp_path):
    (tmp_path / "mine.yaml").write_text("extends: fix42\necoh: [1]\n", encoding="utf-8")
    message = refusal("--dialect", "mine.yaml", cwd=tmp_path)
    assert all(words in message for words in ("mine.yaml", "line 2", "'echo'"))
    assert "did you mean 'fix42'" in refusal("--dialect", "fix4.2", cwd=tmp_path)
    assert not (tmp_path / ".fixgw").exists()
