import socket
import threading
from types import SimpleNamespace

import pytest

from fixgw.cli.progress import Progress
from fixgw.logs import replay as replaying
from fixgw.logs.comparison import always_ignored
from fixgw.logs.conversation import Conversation
from fixgw.logs.reader import Scanner
from fixgw.logs.targets import Acceptor, FreshVenue
from fixgw.script.messages import Message, take_frame
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import load_settings
from fixgw.wire.standard import FIX44
from tests.interop.initiator import Engine, Initiator
from tests.interop.messages import BUY, SELL, cancel, limit, market
from tests.logs.samples import NEW, SERIES, Log, filled, framed, trading_day
from tests.support.process import VenueProcess, run_fixgw
from tests.support.quickfix import needs_quickfix


@pytest.fixture
def replay(tmp_path):
    def replay(log, *options, config=None, env=None):
        (tmp_path / "fix.log").write_text(str(log), "utf-8")
        if config:
            (tmp_path / "venue.yaml").write_text(config, encoding="utf-8")
            options += ("--config", "venue.yaml")
        return run_fixgw("replay", "fix.log", *options, cwd=tmp_path, env=env)

    return replay


def assert_same(result, answers):
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.endswith(f"Answers: {answers} the same.\n")


def assert_scenario_passes(folder):
    result = run_fixgw("run", "out/day.yaml", cwd=folder)
    assert result.returncode == 0, result.stdout + result.stderr + (folder / "out/day.yaml").read_text(encoding="utf-8")


def test_a_log_with_other_ids_and_times_replays_the_same_and_saves_as_a_scenario(replay, tmp_path):
    assert_same(replay(trading_day(), "--save", "out/day.yaml"), 4)
    assert "hunter2" not in (tmp_path / "out/day.yaml").read_text(encoding="utf-8")
    assert_scenario_passes(tmp_path)


def test_one_difference_is_reported_once_by_line_and_field(replay, tmp_path):
    log = str(trading_day()).replace("31=1.10", "31=1.05")
    result = replay(log, "--save", "out/day.yaml")
    assert result.returncode == 1
    assert result.stdout.startswith("line 7, OMS->PHLX, B: different\n")
    assert "LastPx(31) 1.05 1.10" in " ".join(result.stdout.split())
    assert "Answers: 3 the same, 1 different." in result.stdout
    assert run_fixgw("run", "out/day.yaml", cwd=tmp_path).returncode == 1
    assert_same(replay(log, "--ignore", "lastpx,6"), 4)


def test_a_fill_that_never_comes_is_missing_and_one_that_the_log_lacks_is_unexpected(replay):
    assert "line 7, OMS->PHLX, B: missing" in replay(trading_day(), "--config", "phlx-2018").stdout
    log = trading_day()
    del log.lines[6]
    assert "line 5, OMS->PHLX, B: unexpected" in replay(log).stdout


def test_a_masked_log_that_starts_mid_session_with_resends_and_a_cut_message(replay):
    log = Log(first_seq=500)
    log.report("EARLIER", filled("0.50", 1))
    log.rest("A")
    log.lines += [line.replace("\x0152=", "\x0143=Y\x0152=") for line in log.lines[1:]] + [log.lines[1][:60]]
    log.cancel("A")
    result = replay(str(log).replace("=OMS", "=****").replace("\x01", " | "))
    assert_same(result, 2)
    assert "Left out 2 messages, the first on line 4: resent" in result.stdout
    assert "Left out 1 message, the first on line 6: cut short" in result.stdout
    assert "Left out 1 message, the first on line 1: about orders" in result.stdout


def test_two_sessions_trade_and_a_fill_in_absence_is_recovered(replay, tmp_path):
    log = Log()
    log.log_on()
    log.log_on("MM")
    log.rest("A")
    log.log_out()
    log.rest("B", side=2, client="MM")
    log.report("B", filled("0.50", 2), side=2, client="MM")
    log.log_on()
    log.report("A", "43=Y|" + filled("0.50", 1))
    assert_same(replay(log, "--save", "out/day.yaml", config="extends: phlx-2018"), 4)
    assert_scenario_passes(tmp_path)


def test_a_drop_copy_is_logged_on_before_the_first_order(replay):
    log = Log()
    log.log_on("COPY")
    log.rest("A")
    log.report("A", NEW, client="COPY")
    config = "{comp_id: PHLX, sessions: [{comp_id: OMS}, {comp_id: COPY, role: drop_copy}]}"
    assert_same(replay(log, "--ignore", "CopyMsgIndicator", config=config), 2)


def test_a_reject_is_paired_through_its_sequence_number(replay):
    log = Log(first_seq=70)
    log.add("OMS", "PHLX", "D", f"11=A|55={SERIES}|54=1|38=1|40=1")
    log.add("PHLX", "OMS", "3", "45=70|371=60|372=D|373=1")
    assert_same(replay(log, "--ignore", "Text"), 1)


def test_market_time_follows_the_log(replay, tmp_path):
    log = Log()
    log.rest("A")
    log.wait(6 * 3600)  # From 10:00 to the close in New York.
    log.report("A", "150=C|39=C|151=0|14=0|6=0")
    config = "hours: {pre_open: 07:30, open: 09:30, close: 16:00}"
    assert_same(replay(log, "--ignore", "Text", "--save", "out/day.yaml", config=config), 2)
    assert_scenario_passes(tmp_path)


def test_a_saved_scenario_keeps_the_logs_times_to_the_millisecond(replay, tmp_path):
    log = Log()
    log.order("A", extra="1=CANCEL")  # The demo venue cancels it a second later.
    log.report("A", NEW)
    log.wait(0.95)
    log.rest("B")
    log.wait(0.05)
    log.report("A", "150=4|39=4|151=0|14=0|6=0")
    assert_same(replay(log, "--ignore", "Account,Text,378", "--save", "out/day.yaml"), 3)
    assert_scenario_passes(tmp_path)


def test_saved_sessions_log_on_where_the_log_has_it_and_as_the_venue_asks(replay, tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET", "hunter2")
    log = Log()
    log.rest("A")
    log.log_on("oms")  # It gets no copy of A's report, and only its letter case tells it from the first.
    log.rest("B")
    log.report("B", NEW, client="oms")
    config = "sessions: [{comp_id: OMS, password_env: SECRET}, {comp_id: oms, role: drop_copy}]"
    assert_same(replay(log, "--ignore", "CopyMsgIndicator", "--save", "out/day.yaml", config=config), 3)
    assert "hunter2" not in (tmp_path / "out/day.yaml").read_text(encoding="utf-8")
    assert_scenario_passes(tmp_path)


def fix42_day(version="FIX.4.2", fill="150=2"):
    """An order with clearing tags, which fix42 echoes, that trades on the demo venue."""
    log, clearing = Log(version), "76=111|439=222"
    log.log_on()
    log.order("A", price="1.10", extra=f"21=1|{clearing}")
    log.report("A", f"20=0|{NEW}|31=0|32=0|{clearing}", price="1.10")
    log.report("A", f"{fill}|39=2|151=0|14=10|6=1.10|31=1.10|32=10|{clearing}", price="1.10")
    return log


def phlx_day():
    """An order that rests and is cancelled, and one that trades, as Phlx reports them."""
    log = Log("FIX.4.2")
    series = "55=XYZ|200=203512|205=21|541=20351221|201=1|202=50"

    def report(name, price, state, order=None):
        terms = f"167=OPT|{series}|54=1|38=10|40=2|44={price}|59=0|204=0|77=O"
        log.add(
            "PHLX", "OMS", "8", f"57=FIRM|37=P-{order or name}|17=X{len(log.lines)}|11={name}|20=0|{terms}|6=0|{state}"
        )

    for name, price in (("A", "0.50"), ("B", "1.10")):
        log.add("OMS", "PHLX", "D", f"50=FIRM|11={name}|{series}|54=1|38=10|40=2|44={price}|59=0|204=0|77=O")
        report(name, price, "150=0|39=0|151=10|14=0|31=0|32=0")
    report("B", "1.10", "150=2|39=2|151=0|14=10|31=1.10|32=10|9882=R")
    log.add("OMS", "PHLX", "F", f"50=FIRM|11=A-X|41=A|{series}|54=1|38=10")
    report("A-X", "0.50", "41=A|150=6|39=6|151=10|14=0|31=0|32=0", order="A")
    report("A-X", "0.50", "41=A|150=4|39=4|151=0|14=0|31=0|32=0", order="A")
    return log


def test_a_fix_42_log_is_played_compared_and_saved_as_fix_42(replay, tmp_path):
    result = replay(fix42_day(), "--save", "out/day.yaml")
    assert_same(result, 2)
    assert "They were sent as" not in result.stdout
    assert_scenario_passes(tmp_path)
    wrong = replay(fix42_day(fill="150=1"))
    assert (wrong.returncode, "ExecType(150) partial_fill (1) fill (2)" in " ".join(wrong.stdout.split())) == (1, True)


def test_a_log_need_not_echo_clearing_tags_unless_a_dialect_that_does_is_named(replay):
    log = Log("FIX.4.2")
    log.order("A", extra="21=1|76=111|439=222")
    log.report("A", NEW)
    assert_same(replay(log, config="sessions: [{comp_id: OMS, password_env: SECRET}]", env={"SECRET": "hunter2"}), 1)
    assert "differ most: ExecBroker(76) in 1, ClearingFirm(439) in 1." in replay(log, "--dialect", "fix42").stdout
    assert "differ most: ExecBroker(76) in 1." in replay(str(log).replace("\x01150=", "\x0176=9\x01150=")).stdout


def test_a_version_that_no_dialect_has_is_played_as_the_nearest(replay):
    result = replay(fix42_day("FIX.4.1"))
    assert_same(result, 2)
    assert "The log has FIX.4.1 messages. They were sent as fix42" in result.stdout


def test_sessions_of_two_versions_in_one_log_trade_and_are_saved(replay, tmp_path):
    new, old = Log(), Log("FIX.4.2")
    old.lines = new.lines
    new.rest("A")
    old.order("B", side=2, client="MM", extra="21=1")
    old.report("B", f"20=0|{NEW}", side=2, client="MM")
    old.report("B", "20=0|150=2|39=2|151=0|14=10|6=0.50|31=0.50|32=10", side=2, client="MM")
    new.report("A", filled("0.50", 1))
    assert_same(replay(new, "--save", "out/day.yaml", config="extends: phlx-2018"), 4)
    assert_scenario_passes(tmp_path)


def test_connect_speaks_the_logs_version_or_the_dialect(replay, tmp_path):
    config = {
        "extends": "demo",
        "sessions": [{"comp_id": "OMS", "dialect": "fix42"}, {"comp_id": "P", "dialect": "phlx"}],
    }
    with VenueProcess(tmp_path / "venue", config, memory=True) as venue:
        connect = ("--connect", f"127.0.0.1:{venue.port}")
        assert_same(replay(fix42_day(), *connect), 2)
        assert_same(replay(phlx_day(), *connect, "--rename", "OMS=P", "--dialect", "phlx"), 5)


def test_a_venues_log_is_played_compared_and_saved_in_its_dialect(replay, tmp_path):
    assert_same(replay(phlx_day(), "--dialect", "phlx", "--save", "out/day.yaml"), 5)
    assert_scenario_passes(tmp_path)
    added = str(phlx_day()).replace("9882=R", "9882=A")
    result = replay(added, "--save", "out/day.yaml", config="{extends: demo, session_defaults: {dialect: phlx}}")
    assert "LiquidityFlag(9882) added (A) removed (R)" in " ".join(result.stdout.split())
    assert run_fixgw("run", "out/day.yaml", cwd=tmp_path).returncode == 1
    assert_same(replay(added, "--dialect", "phlx", "--ignore", "LiquidityFlag,LastQty"), 5)


def test_the_option_stands_in_for_the_venue_files_default_dialect(replay, tmp_path):
    config = "{extends: demo, session_defaults: {dialect: nom}}"
    assert_same(replay(phlx_day(), "--dialect", "phlx", "--save", "out/day.yaml", config=config), 5)
    assert_scenario_passes(tmp_path)


def test_a_dialect_file_is_found_from_the_saved_scenario(replay, tmp_path):
    (tmp_path / "ours.yaml").write_text("{extends: fix42, add: {ExecutionReport: {9002: UAT}}}", encoding="utf-8")
    log = str(fix42_day()).replace("\x01150=", "\x019002=UAT\x01150=")
    assert_same(replay(log, "--dialect", "ours.yaml", "--save", "out/day.yaml"), 2)
    assert_scenario_passes(tmp_path)


@pytest.mark.parametrize(
    ("log", "options", "answers"),
    [
        (trading_day(), ["--dialect", "fix42"], 4),
        (trading_day(), ["--dialect", "phlx"], 4),
        (trading_day(), ["--dialect", "nom"], 4),
        (fix42_day(), ["--dialect", "fix44"], 2),
        (phlx_day(), ["--dialect", "fix44", "--log-dialect", "phlx"], 4),
        (phlx_day(), ["--dialect", "bx", "--log-dialect", "phlx"], 4),
    ],
    ids=["fix44-fix42", "fix44-phlx", "fix44-nom", "fix42-fix44", "phlx-fix44", "phlx-bx"],
)
def test_a_log_is_translated_to_another_dialect(replay, tmp_path, log, options, answers):
    result = replay(log, *options, "--save", "out/day.yaml")
    assert_same(result, answers)
    assert f"They were sent as {options[1]}" in result.stdout
    assert_scenario_passes(tmp_path)


def test_a_translated_replay_still_finds_differences(replay):
    log = str(trading_day()).replace("31=1.10", "31=1.05").replace("851=2", "851=1")
    result = replay(log, "--dialect", "phlx")
    assert "Fields that differ most: LastPx(31) in 1, LastLiquidityInd(851) in 1." in result.stdout
    assert "Left out 1 message, the first on line 8: answers of a kind that only one" in result.stdout


@pytest.mark.parametrize(("reason", "status"), [("102=1|58=UNKNOWN_ORDER: no", 0), ("102=0|58=TOO_LATE: no", 1)])
def test_reasons_compare_by_meaning_across_dialects(replay, reason, status):
    log = Log()
    log.rest("A")
    log.add("OMS", "PHLX", "F", f"41=NONESUCH|11=X|55={SERIES}|54=1|38=1|60={log.stamp}")
    log.add("PHLX", "OMS", "9", f"37=NONE|11=X|41=NONESUCH|39=8|434=1|{reason}")
    result = replay(log, "--dialect", "nom")
    assert (result.returncode, "TARGET NOT FOUND" in result.stdout) == (status, bool(status)), result.stdout


def test_a_request_that_the_dialect_cannot_say_is_named_and_fails_the_replay(replay):
    log = Log()
    log.rest("A")
    log.rest("B")
    log.lines[2] = log.lines[2].replace("59=0", "59=4")
    result = replay(log, "--dialect", "phlx")
    assert result.returncode == 1
    assert "Could not send 1 message, the first on line 3: phlx has no fok orders." in result.stdout
    assert "Left out 1 message, the first on line 4: about requests that could not be translated" in result.stdout


def test_connect_renames_maps_order_ids_and_takes_its_password_from_the_environment(replay, tmp_path):
    config = {"extends": "demo", "comp_id": "UAT", "sessions": [{"comp_id": "OMS", "password_env": "SECRET"}]}
    with VenueProcess(tmp_path / "venue", config, memory=True, env={"SECRET": "hunter2"}) as venue:
        options = ("--connect", f"127.0.0.1:{venue.port}", "--rename", "PHLX=UAT")
        refused = replay(trading_day(), *options)  # The log has the right password, which must not be used.
        assert (refused.returncode, "OMS->UAT cannot log on" in refused.stderr) == (2, True)
        assert_same(replay(trading_day(), *options, env={"FIXGW_PASSWORD": "hunter2"}), 4)
        messages = str(venue.get("messages", limit=100))
    assert "35=F" in messages
    assert "PROD-A" not in messages


@needs_quickfix
def test_a_real_quickfix_log(tmp_path):
    with EmbeddedVenue(load_settings(None)) as venue, Engine() as engine:
        broker = Initiator(engine, "BROKER", venue.port, tmp_path)
        broker.wait_for_logon()
        broker.send("D", limit("A", BUY, 5, "0.50") | {453: [{448: "P1", 447: "D", 452: "3"}]})
        broker.send("D", market("B", SELL, 3))
        broker.send("G", limit("A2", BUY, 7, "0.55") | {41: "A"})
        broker.send("F", cancel("A3", "A2", BUY))
        broker.send("F", cancel("C", "NONESUCH", BUY))
        assert len(broker.read()) == 6
        broker.log_out()
        broker.wait_for_logout()
    (log,) = tmp_path.glob("log/*BROKER*.messages.current.log")
    assert_same(run_fixgw("replay", log, "--save", "out/day.yaml", cwd=tmp_path), 6)
    assert_scenario_passes(tmp_path)
    assert run_fixgw("decode", log, "--brief", "--no-admin").stdout.count("\n") == 11


def test_speed_keeps_the_pace_of_the_log(monkeypatch):
    pauses = []
    monkeypatch.setattr(replaying, "time", SimpleNamespace(monotonic=lambda: sum(pauses), sleep=pauses.append))
    conversation = Conversation(Scanner([str(trading_day())]))
    replaying.Replay(
        conversation,
        FreshVenue(load_settings(None)),
        replaying.Options(always_ignored(FIX44), speed=0.5),
        lambda _: None,
    ).run()
    assert sum(pauses) == 3


def test_an_expire_time_keeps_its_distance_on_another_clock(monkeypatch):
    monkeypatch.setattr("time.time_ns", lambda: 86_400 * 10**9)
    assert Acceptor("127.0.0.1", 1).expire_time("19700101-00:01:00", 20_000) == "19700102-00:00:40.000"


def test_progress_goes_to_standard_error_now_and_then(capsys):
    progress = Progress(lambda: "line 9", iter([0, 1, 6, 6, 7]).__next__)
    for _ in range(3):
        progress.update()
    assert capsys.readouterr() == ("", "line 9\n")


@pytest.mark.parametrize(
    ("log", "options", "cause"),
    [
        ("nothing here", [], "no FIX message"),
        (framed("35=A|49=C|56=V"), [], "nothing to replay"),
        (trading_day().lines[2], ["--save", "out.yaml"], "nothing to compare"),
        (trading_day(), ["--client", "OSM"], "no order or other request from OSM"),
        (trading_day(), ["--ignore", "LastPix"], "did you mean 'LastPx'"),
        (trading_day(), ["--connect", "9878"], "expected HOST:PORT"),
        (trading_day(), ["--dialect", "phlz"], "did you mean 'phlx'"),
        (trading_day(), ["--log-dialect", "phlx"], "needs a --dialect"),
        (trading_day(), ["--log-dialect", "phlx", "--dialect", "nom"], "line 1: this message is FIX.4.4, and phlx is"),
        (framed("35=q|49=C|56=V|11=A|530=7"), ["--dialect", "fix42"], "none of its requests can be translated"),
        (trading_day(), ["--speed", "0"], "above 0"),
        (trading_day(), ["--save", "fix.log"], "would overwrite the log"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isprintable() else "",
)
def test_bad_input(replay, tmp_path, log, options, cause):
    result = replay(log, *options)
    assert (result.returncode, cause in result.stderr) == (2, True), result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["fix.log"]


def test_an_acceptor_that_is_not_listening(replay):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        result = replay(trading_day(), "--connect", f"127.0.0.1:{reserved.getsockname()[1]}")
    assert (result.returncode, "cannot connect" in result.stderr) == (2, True)


def late_acceptor(listener, hangs_up):
    """It answers an order only after the third TestRequest that follows, as one with a queue behind it might."""
    out, buffer, countdown = Log(), bytearray(), None
    with listener.accept()[0] as connection:
        while data := connection.recv(4096):
            buffer += data
            while frame := take_frame(FIX44, buffer):
                message = Message.parse(FIX44, frame)
                if message.msg_type == "D":
                    if hangs_up:
                        return
                    countdown = 3
                elif message.msg_type == "1":
                    out.add("PHLX", "OMS", "0", f"112={message[112]}")
                    if countdown == 1:
                        out.report("A", NEW)
                    countdown = countdown and countdown - 1
                else:
                    out.add("PHLX", "OMS", message.msg_type)
                connection.sendall("".join(out.lines).encode())
                out.lines.clear()


@pytest.mark.parametrize(
    ("hangs_up", "status", "words"), [(False, 0, "1 the same."), (True, 1, "line 1: the venue closed the connection")]
)
def test_an_acceptor_that_answers_late_or_hangs_up(replay, hangs_up, status, words):
    log = Log()
    log.rest("A")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=late_acceptor, args=(listener, hangs_up), daemon=True).start()
        result = replay(log, "--connect", f"127.0.0.1:{listener.getsockname()[1]}")
    assert (result.returncode, words in result.stdout + result.stderr) == (status, True), result
