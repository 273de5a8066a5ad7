"""A password, sent in every way that a client might send it, is in nothing that fixgw shows or keeps."""

import hmac
import json
import subprocess

import pytest

from fixgw.session import logon
from tests.certify.bench import BUY as BUYING
from tests.certify.bench import BareOms, Follower, write_plan
from tests.logs.samples import NEW, Log
from tests.safety.outside import LOGON, conversation, every_route, exchange, files_in, message, with_real_pipes
from tests.support.broker import Broker, expect
from tests.support.process import FIXGW, READY, TIMEOUT, VenueProcess, environment, run_fixgw
from tests.support.requests import BUY, SERIES, TIME
from tests.wire.samples import framed

# Each password holds the mark, and then says how it was sent.
MARK = "Zq7"
RIGHT = f"{MARK}-right"
GOOD_LOGON = f"{LOGON}|553=me|554={RIGHT}"
USER_REQUEST = "35=BE|923=R|924=3|553=me"
REPORTS = ["--json=out/report.json", "--junit=out/report.xml", "--html=out/report.html"]


def raw_data(secret):
    return f"95={len(secret)}|96={secret}"


LOGONS = [
    f"{LOGON}|553=me|554={MARK}-wrong",
    f"{LOGON}|553=you|554={RIGHT}",
    f"{GOOD_LOGON}|925={MARK}-new",
    f"{GOOD_LOGON}|554={MARK}-twice",
    f"{GOOD_LOGON}|{raw_data(f'{MARK}-raw|{MARK}-raw')}",
    f"{GOOD_LOGON}|95=2|96={MARK}-mismeasured",
    f"{GOOD_LOGON}|96={MARK}-unmeasured",
    f"{LOGON}|553=me|0554={MARK}-zero",
    f"{LOGON}|553=me| 554={MARK}-space",
    f"{LOGON}|553=me554={MARK}-no-soh",
    f"{LOGON}|553=me¦554={MARK}-pipe",
    f"35=A|98=0|108=30¦554={MARK}-quoted",
    f"35=A|98=0|108=30^A95=9^A96={MARK}-caret",
    f"35=A¦554={MARK}-type",
]
AFTER_LOGON = [
    f"35=D|11=A|{BUY}",
    f"35=D|11=B|{BUY}|554={MARK}-order",
    f"35=D|11=C|{BUY}|0554={MARK}-zero-order",
    f"{USER_REQUEST}|554={MARK}-user|925={MARK}-new-user",
    f"{USER_REQUEST}|{raw_data(f'{MARK}-raw-user')}",
    *[f"{USER_REQUEST}¦554={MARK}-pipe-user"] * 8,  # often enough for the parser to learn its shape
    f"35=BE|923=R|924=3¦554={MARK}-quoted-user|553=me",
    f"35=A|98=0|108=30|554={MARK}-second-logon",
    f"35=0|554={MARK}-heartbeat",
    "35=2|7=1|16=0",
]


def garbled_logons():
    good = message(GOOD_LOGON)
    yield from (message(GOOD_LOGON, **wrong) for wrong in ({"checksum": "999"}, {"length": 20}, {"begin": "FIX.4.2"}))
    yield from (good.replace(b"\x01", separator) for separator in (b"|", b"^A", b""))
    yield with_real_pipes(framed(good.decode().split("\x01", 2)[2][:-8].replace("\x01", "¦") + "|"))
    yield f"8=FIX.4.4\x0135=A\x01554={MARK}-wide\x01".encode("utf-16-le")
    yield message(f"{GOOD_LOGON}|58={'x' * 5000}")
    yield message(f"{LOGON}|554={f'{MARK}-long' * 600}")
    yield good[:-9]


def send_in_every_way(port, sender):
    for text in LOGONS:
        exchange(port, message(text, sender=sender))
    exchange(port, message(GOOD_LOGON, sender=f"{sender}¦554={MARK}-comp-id"))
    for garbled in garbled_logons():
        exchange(port, garbled)
        exchange(port, message(GOOD_LOGON, sender=sender) + garbled)
    exchange(port, message(GOOD_LOGON, sender=sender) + message(AFTER_LOGON[3], 9, sender))  # behind a gap
    assert b"\x0111=A\x01" in exchange(port, conversation(GOOD_LOGON, *AFTER_LOGON, sender=sender))


def leaks(places):
    """The place and the surroundings of each password."""
    found = set()
    for name, content in places.items():
        text = content if isinstance(content, str) else content.decode("latin-1")
        text = text.replace("\0", "").replace("\\x00", "").replace("\\u0000", "")
        found |= {(name, MARK + rest[:12]) for rest in text.split(MARK)[1:]}
    return sorted(found)


@pytest.mark.parametrize("log_format", ["console", "json"])
def test_a_venue_shows_and_keeps_none(tmp_path, log_format):
    (tmp_path / "password").write_text(f"{RIGHT}\n", encoding="utf-8")
    sessions = [
        {"comp_id": "OMS", "password_env": "OMS_PASSWORD"},
        {"comp_id": "LENIENT", "password_file": str(tmp_path / "password"), "validation": "lenient"},
        {"comp_id": "EXTRA", "password_env": "OMS_PASSWORD", "extra_tags": [554, 925]},
    ]
    config = {"sessions": sessions, "session_defaults": {"username": "me"}, "limits": {"message_bytes": 4096}}
    # A recording takes every message off the order path, so one run is without.
    options = [f"--log-format={log_format}", "--log-level=debug", *(["--record=run.yaml"] * (log_format == "json"))]
    with VenueProcess(tmp_path / "venue", config, options=options, env={"OMS_PASSWORD": RIGHT}) as venue:
        for session in sessions:
            send_in_every_way(venue.port, session["comp_id"])
        venue.perform("fault", session="EXTRA", kind="hold")
        held = f"35=F|41=A|11=HELD|55={SERIES}|54=1|{TIME}|554={MARK}-held|925={MARK}-held"
        assert b"\x01150=6\x01" in exchange(venue.port, conversation(GOOD_LOGON, held, sender="EXTRA"))
        places = every_route(venue)
        assert venue.get("messages", text=MARK)["items"] == []
        venue.kill()  # which leaves the WAL as it is
    places |= files_in(venue.directory)
    assert b"553=me\x01554=***" in places["data/venue.sqlite3-wal"]
    assert "bad_credentials" in venue.log
    assert "internal_error" not in venue.log
    assert log_format == "console" or b"UserRequest" in places["run.yaml"]
    assert leaks(places) == []


def test_a_certification_reports_none(tmp_path):
    plan = write_plan(tmp_path, one=BUYING)
    command = [*FIXGW, "certify", plan, "--port=0", "--control-port=0", "--timeout=30", "--review", *REPORTS]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=tmp_path, env=environment(), encoding="utf-8", **pipes) as process:
        try:
            ready = next(filter(None, map(READY.fullmatch, process.stdout)))
            exchange(int(ready[2]), message(LOGONS[-3]))
            oms, follower = BareOms(int(ready[2])).log_on(), Follower(ready[3])
            follower.prompt("one", "new_order")
            request = {923: "R", 924: "3", 553: f"me|554={MARK}-pipe", 554: RIGHT, 925: f"{MARK}-new"}
            oms.send("BE", request | {95: str(len(RIGHT)), 96: RIGHT})
            state = follower.outcomes()
            process.terminate()
            output = process.communicate(timeout=TIMEOUT)[0]
            oms.close()
        finally:
            process.kill()
    places = files_in(tmp_path / "out") | {"output": output, "state": json.dumps(state)}
    assert b"554=***" in places["report.json"]
    assert leaks(places) == []


def test_a_scenario_reports_none(tmp_path):
    steps = [f"send: {text}" for text in AFTER_LOGON[3:5]]
    steps += [
        f"send: {{MsgType: UserRequest, UserRequestID: R, UserRequestType: 1, Username: me, Password: {MARK}-named}}",
        f'send_raw: "8=FIX.4.4|9=5|35=A|554={MARK}-send-raw|10=000|"',
        f'send_raw: "8=FIX.4.4^A9=5^A35=A^A554={MARK}-send-caret^A10=000^A"',
        f"expect: {{MsgType: BusinessMessageReject, Password: {MARK}-expected}}",
    ]
    head = f"name: Fails\nsessions:\n  OMS:\n    logon: {{Password: {RIGHT}}}\nsteps:\n"
    (tmp_path / "fails.yaml").write_text(head + "".join(f"  - {step}\n" for step in steps), encoding="utf-8")
    done = run_fixgw("run", "fails.yaml", *REPORTS, cwd=tmp_path)
    assert done.returncode == 1, done.stderr
    places = files_in(tmp_path / "out") | {"output": done.stdout + done.stderr}
    assert b"554=***" in places["report.json"]
    assert leaks(places) == []


def test_decode_and_replay_show_and_save_none(tmp_path):
    log = Log()
    log.log_on(extra=f"553=me|554={RIGHT}|{raw_data(f'{MARK}-raw|{MARK}-raw')}")
    log.order("A", extra=f"554={MARK}-order")
    log.report("A", f"{NEW}|554={MARK}-echoed")
    for text in (*AFTER_LOGON[3:6], *LOGONS[5:]):
        log.add("OMS", "PHLX", *text.removeprefix("35=").partition("|")[::2])
    log.add("OMS", f"PHLX¦554={MARK}-comp-id", "A")
    (tmp_path / "fix.log").write_text(str(log), encoding="utf-8")
    places = {}
    for command in (["decode"], ["decode", "--brief"], ["decode", "--json"], ["replay", "--save=out/saved.yaml"]):
        done = run_fixgw(*command, "fix.log", cwd=tmp_path)
        assert "line " in done.stdout or '"line"' in done.stdout, done.stderr
        places[" ".join(command)] = done.stdout + done.stderr
    places["saved"] = (tmp_path / "out/saved.yaml").read_text(encoding="utf-8")
    assert leaks(places) == []


def test_name_and_password_are_both_compared_in_constant_time(start, monkeypatch):
    compared = []
    assert logon.compare_digest is hmac.compare_digest
    monkeypatch.setattr(logon, "compare_digest", lambda *pair: compared.append(pair) or hmac.compare_digest(*pair))
    monkeypatch.setenv("OMS_PASSWORD", RIGHT)
    harness = start(session_defaults={"username": "me", "password_env": "OMS_PASSWORD"})
    expect(Broker(harness, "OMS", "PHLX").log_on("553=you|554=wrong"), "35=5")
    assert compared == [(b"you", b"me"), (b"wrong", RIGHT.encode())]
