"""The console's files and event stream, and who may have them."""

import asyncio
import http.client
import json
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

import pytest
from starlette.requests import Request
from structlog.testing import capture_logs

from fixgw.certify.certification import Certification
from fixgw.certify.loading import load_plan
from fixgw.certify.running import certifying, settings_for
from fixgw.certify.scores import Scores
from fixgw.server import events, static
from fixgw.server.driver import Driver
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.ports import open_ports
from fixgw.settings.loading import settings_from
from fixgw.wire.standard import FIX44
from tests.server.client import SERIES, Client
from tests.support.harness import VenueHarness
from tests.support.process import TIMEOUT, VenueProcess, http_request, run_fixgw

EVENTS = "/api/v1/events"
PAGE = ["/", "/console/index.html"]
DATA = [EVENTS, "/openapi.json", *(f"/api/v1/{end}" for end in ("status", "refusals", "chains/XYZ", "messages"))]
SETTINGS = {"comp_id": "PHLX", "classes": [{"underlying": "XYZ"}]}


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr(events, "LOOK_SECONDS", 0.01)
    monkeypatch.setattr(events, "BUSY_SECONDS", 0.01)
    with capture_logs():
        yield


@pytest.fixture
def venue():
    with EmbeddedVenue(settings_from(SETTINGS)) as venue:
        yield venue


@contextmanager
def opened(venue, path, **headers):
    with closing(http.client.HTTPConnection(urlsplit(venue.control_url).netloc, timeout=TIMEOUT)) as connection:
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as response:
            yield response


def status_of(venue, path, **headers):
    with opened(venue, path, **headers) as response:
        return response.status


def next_event(stream):
    line, blank = stream.readline(), stream.readline()
    assert (line[:6], blank) == (b"data: ", b"\n")
    return json.loads(line[6:])


def test_the_page_may_load_nothing_from_elsewhere_and_may_not_be_framed(venue):
    with opened(venue, "/") as page:
        assert (page.status, page.headers["Content-Type"]) == (200, "text/html; charset=utf-8")
        assert (page.headers["X-Content-Type-Options"], page.headers["X-Frame-Options"]) == ("nosniff", "DENY")
        policy = dict(part.split(" ", 1) for part in page.headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["style-src"] == policy["connect-src"] == "'self'"


def test_no_path_leads_out_of_the_consoles_directory(venue, monkeypatch, tmp_path):
    (tmp_path / "console" / "views").mkdir(parents=True)
    for name in ("outside.js", "console/views/inside.js", "console/notes.txt"):
        (tmp_path / name).write_text("0", encoding="utf-8")
    monkeypatch.setattr(static, "_DIRECTORY", tmp_path / "console")
    with opened(venue, "/console/views/inside.js") as file:
        assert (file.read(), file.headers["Content-Type"]) == (b"0", "text/javascript; charset=utf-8")
    ways_out = ["../", "%2e%2e/", "..%2f", "..%5c", "views/../../", f"{tmp_path.as_posix()}/", "%00", "a" * 5000]
    for name in (*(f"{way}outside.js" for way in ways_out), "", "views", "notes.txt", "views/inside.js/x.js"):
        assert status_of(venue, f"/console/{name}") == 404, name


@pytest.mark.parametrize("headers", [{"Origin": "http://example.com"}, {"Origin": "null"}, {"Host": "example.com"}])
def test_a_foreign_origin_or_host_gets_neither_page_nor_data(venue, headers):
    assert {path: status_of(venue, path, **headers) for path in PAGE + DATA} == dict.fromkeys(PAGE + DATA, 403)


def test_a_token_guards_all_but_the_files():
    with open_ports(token="s3cret") as ports, EmbeddedVenue(settings_from(SETTINGS), ports=ports) as venue:
        assert {status_of(venue, path) for path in PAGE} == {200}
        assert {status_of(venue, path) for path in [*DATA, f"{EVENTS}?token=s3cret"]} == {401}
        assert {status_of(venue, path, Authorization="Bearer s3cret") for path in DATA} == {200}
        assert status_of(venue, "/console/../api/v1/status") == 404
        assert http_request(venue.control_url, "POST", "/api/v1/actions/sample_order")[0] == 401


def test_no_route_shows_or_finds_a_password(venue):
    secrets = {553: "me", 554: "hunter2", 95: 7, 96: "hunter3"}
    for flaw in ({98: 1}, {554: "hunter2\x01554=hunter2"}, {554: "hunter2\x01hunter2"}):
        with Client(venue, "REFUSED") as client:
            client.send("A", {98: 0, 108: 30, **secrets, **flaw})
            while client.receive():
                pass
    with Client(venue) as client:
        client.send("A", {98: 0, 108: 30, **secrets})
        client.receive()
        order_id = client.order("A")[37]
        client.send("F", {11: "B", 41: "A", 55: SERIES, 54: 1, 38: 1, 60: "20260105-14:30:00", 554: "hunter2"})
        client.send("BE", {923: "U", 924: 3, 553: "me", 554: "hunter2", 925: "hunter4"})
        client.receive()
        client.receive()

    def get(route):
        status, answer = http_request(venue.control_url, "GET", f"/api/v1/{route}")
        assert status == 200
        return answer

    opened_messages = [get(f"messages/{item['id']}") for item in get("messages")["items"]]
    assert {field["tag"] for each in opened_messages for field in each["fields"]} >= {96, 554, 925}
    assert len(get("refusals")["items"]) == 3
    routes = ("messages?newest_first=true", "refusals", "sessions", "findings", f"orders/{order_id}")
    assert "hunter" not in str([opened_messages, *map(get, routes)])
    assert get("messages?text=hunter")["items"] == []


def test_the_status_says_where_to_connect(venue):
    status = http_request(venue.control_url, "GET", "/api/v1/status")[1]
    wanted = {"fix": {"host": "127.0.0.1", "port": venue.port}, "sender_comp_ids": None, "certifying": False}
    assert wanted.items() < status.items()


def test_serve_logs_the_consoles_address(tmp_path):
    with VenueProcess(tmp_path, memory=True, options=["--log-format", "json"]) as venue:
        logged = [json.loads(line) for line in venue.log.splitlines()]
    assert [each["url"] for each in logged if each["event"] == "console"] == [f"{venue.control_url}/"]


def test_the_stream_tells_of_a_change_and_ends_with_the_venue():
    with ExitStack() as streams:
        with EmbeddedVenue(settings_from(SETTINGS | {"clock": "manual", "start_time": "2026-01-05 10:00"})) as venue:
            stream = streams.enter_context(opened(venue, EVENTS))
            assert stream.headers["Content-Type"] == "text/event-stream"
            first = next_event(stream)
            venue.perform("advance", {"seconds": 2})
            assert next_event(stream) == {"revision": first["revision"] + 1, "market_time": "2026-01-05T15:00:02.000Z"}
            assert venue.call(lambda venue: venue.events.listeners) == []
        assert stream.read() == b""  # A stream that was cut off would raise.


def test_a_quiet_stream_repeats_its_revision(venue, monkeypatch):
    monkeypatch.setattr(events, "QUIET_SECONDS", 0.02)
    with opened(venue, EVENTS) as stream:
        assert len({next_event(stream)["revision"] for _ in range(3)}) == 1


@pytest.mark.parametrize(
    ("changed", "seconds", "busy_share", "due"),
    [
        (True, 0.25, 0.1, True),
        (True, 2.25, 0.9, False),
        (True, 2.5, 0.9, True),
        (False, 1, 0, False),
        (False, 4, 1, True),
    ],
)
def test_the_pace_of_events(monkeypatch, changed, seconds, busy_share, due):
    monkeypatch.undo()
    assert events.is_due(changed, seconds, busy_share) is due


def test_streams_are_limited_and_a_closed_one_frees_its_place(venue, monkeypatch):
    monkeypatch.setattr(events, "MOST_STREAMS", 2)
    with opened(venue, EVENTS) as first:
        with opened(venue, EVENTS) as second:
            assert (first.status, second.status, status_of(venue, EVENTS)) == (200, 200, 429)
        assert any(status_of(venue, EVENTS) == 200 for _ in range(1000))


def test_the_revision_moves_with_all_that_a_query_shows_and_with_nothing_else():
    async def play(harness):
        driver, broker = Driver(harness.venue), harness.broker()
        driver._timer.cancel()
        revision = events.Events(driver).revision
        for change in (
            lambda: broker.order("11=A"),
            lambda: harness.act("throttle", session="BROKER1", messages_per_second=5),
            lambda: harness.act("fault", session="BROKER1", kind="drop_inbound", count=2),
            lambda: broker.send("0"),
            lambda: harness.act("price_bands", underlying="XYZ", lower="9.50", upper="10.50"),
            lambda: harness.act("underlying_quote", underlying="XYZ", bid="9.40", ask="9.50"),
            lambda: harness.wait(15),
            lambda: type(broker)(harness, "X", "ELSEWHERE").log_on(),
            broker.hang_up,
        ):
            before = revision()
            harness.wait(0.1)
            harness.venue.store.orders.span()
            assert revision() == before
            change()
            assert revision() > before

    with closing(VenueHarness(None)) as harness:
        asyncio.run(play(harness))


def test_nothing_is_queued_for_a_stream_that_is_not_read():
    async def play(harness):
        driver, sent, reads = Driver(harness.venue), asyncio.Queue(), asyncio.Semaphore(1)
        driver._timer.cancel()
        source = events.Events(driver)

        async def send(message):
            """As the HTTP server's does while the socket is full, it waits."""
            sent.put_nowait(message.get("body", b""))
            await reads.acquire()

        response = await source.open(Request({"type": "http", "query_string": b""}))
        stream = asyncio.create_task(response({}, asyncio.Queue().get, send))
        await sent.get()
        await sent.get()
        for _ in range(50):
            harness.act("advance", seconds=1)
            latest = source.revision()
            await asyncio.sleep(0)
        reads.release()
        assert json.loads((await sent.get())[6:])["revision"] == latest
        assert sent.empty()
        stream.cancel()

    with closing(VenueHarness(None)) as harness:
        asyncio.run(play(harness))


def test_a_certification_shows_in_the_status_and_the_stream_and_ignores_a_sample_order():
    certification = Certification(Scores(load_plan(None, FIX44, SERIES), "phlx-2018"), False, False)
    with open_ports() as ports, certifying(certification, settings_for(None), ports):
        sample = {"series": SERIES, "side": "sell"}
        assert http_request(ports.control_url, "POST", "/api/v1/actions/sample_order", sample)[0] == 200
        status = http_request(ports.control_url, "GET", "/api/v1/status")[1]
        assert (status["certifying"], status["ever_connected"]) == (True, False)
        assert (certification.view()["state"], certification.scores.party) == ("waiting_for_logon", None)
        with opened(ports, EVENTS) as stream:
            before = next_event(stream)["revision"]
            with certification.changing():
                certification.notice = "news"
            assert next_event(stream)["revision"] > before


def test_a_recorded_sample_order_plays_again(tmp_path):
    with VenueProcess(tmp_path, "phlx-2018", memory=True, options=["--record", "run.yaml"]) as venue:
        venue.perform("sample_order", series=SERIES, side="sell")
        with Client(venue) as client:
            client.log_on().order("A")
            assert client.receive()[31] == "0.05"
    played = run_fixgw("run", "run.yaml", cwd=tmp_path)
    assert played.returncode == 0, played.stdout + played.stderr
