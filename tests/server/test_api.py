import json
import socket
from decimal import Decimal
from functools import partial
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from structlog.testing import capture_logs

from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import settings_from
from fixgw.venue.actions import ACTIONS
from tests.server.client import SERIES, Client
from tests.support.process import http_request

BODY_LIMIT = 8192
QUOTE = "/api/v1/actions/quote"
HALT = "/api/v1/actions/halt"


@pytest.fixture
def venue():
    settings = {"extends": "phlx-2018", "classes": [{"underlying": "XYZ"}], "limits": {"http_body_bytes": BODY_LIMIT}}
    with capture_logs(), EmbeddedVenue(settings_from(settings)) as venue:
        yield venue


@pytest.fixture
def call(venue):
    return partial(http_request, venue.control_url)


@pytest.mark.parametrize("ask", ['"1.15"', "1.15", "1.150", "115e-2"])
def test_a_price_is_text_or_a_number_and_exact(venue, call, ask):
    assert call("POST", QUOTE, f'{{"series": "{SERIES}", "ask": {ask}}}')[0] == 200
    with Client(venue) as client:
        client.log_on().order("A", "1.15")
        assert Decimal(client.receive()[31]) == Decimal("1.15")


def test_a_whole_number_may_have_an_exponent(call):
    """Java writes a BigDecimal so, once its trailing zeros are stripped."""
    assert call("POST", QUOTE, f'{{"series": "{SERIES}", "ask": 1E+1, "ask_size": 2e2}}')[0] == 200
    assert call("GET", f"/api/v1/books/{SERIES}")[1]["asks"] == [{"price": "10.00", "size": 200, "orders": 1}]


def test_a_number_does_not_pass_through_float(call):
    ask = "1.1500000000000000001"
    assert float(ask) == 1.15
    status, answer = call("POST", QUOTE, f'{{"series": "{SERIES}", "ask": {ask}}}')
    assert status == 422
    assert ask in answer["error"]


@pytest.mark.parametrize("body", [None, "", " \n", "{}"])
def test_an_empty_body_is_no_arguments(call, body):
    assert call("POST", "/api/v1/actions/reset", body)[0] == 200


def test_curls_default_content_type_works(venue, call):
    assert call("POST", HALT, {"underlying": "XYZ"}, {"Content-Type": "application/x-www-form-urlencoded"})[0] == 200
    assert [halt["underlying"] for halt in call("GET", "/api/v1/halts")[1]["items"]] == ["XYZ"]


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "words"),
    [
        ("POST", "/api/v1/actions/qoute", {}, 404, "Did you mean 'quote'?"),
        ("POST", "/api/v1/actions/zzz", {}, 404, "The actions are: "),
        ("GET", "/api/v1/order", None, 404, "Did you mean '/api/v1/orders'?"),
        ("GET", "/docs", None, 404, "There is no route '/docs'."),
        ("GET", "/redoc", None, 404, "There is no route '/redoc'."),
        ("GET", HALT, None, 405, "takes POST, not GET"),
        ("POST", HALT, {"underlyng": "XYZ"}, 422, "no argument 'underlyng'. Did you mean 'underlying'?"),
        ("POST", HALT, {}, 422, "halt needs the argument 'underlying'."),
        ("POST", HALT + "?underlying=XYZ", None, 422, "go in a JSON body"),
        ("POST", QUOTE, {"series": "XYZ"}, 422, "Bad series for quote: 'XYZ' is not an OSI symbol"),
        ("POST", QUOTE, {"series": SERIES, "bid": -1}, 422, "Bad bid for quote"),
        ("POST", QUOTE, f'{{"series": "{SERIES}", "bid": 1e999999999}}', 422, "Bad bid for quote"),
        ("POST", "/api/v1/actions/luld", {"underlying": "XYZ", "state": "limt"}, 422, "mean 'limit'?"),
        ("POST", HALT, "underlying=XYZ", 422, "not JSON"),
        ("POST", HALT, "[]", 422, "must be a JSON object"),
        ("POST", HALT, b'{"underlying": "\xff"}', 422, "not UTF-8"),
        ("POST", HALT, '{"underlying": "\\ud800"}', 422, "underlying"),
        ("POST", HALT, '{"underlying": NaN}', 422, "NaN is not a JSON number"),
        ("POST", HALT, '{"underlying": "A", "underlying": "B"}', 422, "given twice"),
        pytest.param("POST", HALT, "9" * 5000, 422, "too large", id="long number"),
        ("POST", "/api/v1/actions/resume", {"underlying": "XYZ"}, 409, "XYZ"),
        ("POST", "/api/v1/actions/disconnect", {"session": "A"}, 422, "there is no FIX session 'A'."),
        ("GET", "/api/v1/orders?sesion=A", None, 422, "Did you mean 'session'?"),
        ("GET", "/api/v1/orders?limit=0", None, 422, "Bad limit for orders"),
        ("GET", "/api/v1/messages?after=nonsense", None, 422, "nonsense"),
        ("GET", "/api/v1/books/XYZ", None, 422, "not an OSI symbol"),
        ("GET", "/api/v1/books/ABC351221C00050000", None, 404, "ABC"),
    ],
)
def test_a_refusal_is_a_sentence_that_names_the_cause(call, method, path, body, status, words):
    got, answer = call(method, path, body)
    assert (got, list(answer)) == (status, ["error"])
    assert words in answer["error"]


def test_deep_nesting_is_refused(call):
    assert call("POST", HALT, "[" * 8000)[0] == 422


@pytest.mark.parametrize("frame", [bytes, lambda body: iter([body])], ids=["with a length", "chunked"])
def test_the_size_of_a_body_is_limited(call, frame):
    assert call("POST", "/api/v1/actions/reset", frame(b"{}".ljust(BODY_LIMIT)))[0] == 200
    status, answer = call("POST", "/api/v1/actions/reset", frame(b"{}".ljust(BODY_LIMIT + 1)))
    assert status == 413
    assert "limits.http_body_bytes" in answer["error"]


def test_lists_are_filtered_and_paged(venue, call):
    with Client(venue) as client, Client(venue, "OTHER") as other:
        client.log_on()
        for cl_ord_id in "ABC":
            client.order(cl_ord_id)
        other.log_on().order("D")
    path = "/api/v1/orders?session=BROKER1&limit=2"
    first = call("GET", path)[1]
    second = call("GET", f"{path}&after={first['next']}")[1]
    assert sorted(order["cl_ord_id"] for order in first["items"] + second["items"]) == ["A", "B", "C"]
    assert (len(first["items"]), second["next"]) == (2, None)
    assert len(call("GET", "/api/v1/sessions")[1]["items"]) == 2
    assert len(call("GET", "/api/v1/messages?session=BROKER1&msg_type=D")[1]["items"]) == 3


def test_an_offer_of_http_2_is_passed_over_in_silence(call, caplog):
    """Java's HttpClient makes one with every request."""
    assert call("GET", "/api/v1/status", None, {"Connection": "Upgrade", "Upgrade": "h2c"})[0] == 200
    assert caplog.messages == []


def test_a_request_for_a_websocket_is_answered_as_plain_http(call, caplog):
    assert call("GET", "/api/v1/status", None, {"Connection": "Upgrade", "Upgrade": "websocket"})[0] == 200
    assert caplog.messages == []


def test_uvicorns_other_warnings_still_reach_the_log(venue, caplog):
    control = urlsplit(venue.control_url)
    with socket.create_connection((control.hostname, control.port), 5) as connection:
        connection.sendall(b"not HTTP\r\n\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 400")
    assert [record.levelname for record in caplog.records] == ["WARNING"]


def test_a_fix_client_at_the_control_port_is_turned_away_and_the_log_says_why(venue):
    control = urlsplit(venue.control_url)
    with capture_logs() as logs, Client(SimpleNamespace(host=control.hostname, port=control.port)) as client:
        client.send("A", {98: 0, 108: 30})
        assert client.receive() is None
    assert [(line["event"], "FIX port" in line["reason"]) for line in logs] == [("http_connection_refused", True)]


def test_a_book_is_found_by_its_padded_symbol_too(call):
    call("POST", QUOTE, {"series": SERIES, "bid": "1.00"})
    compact = call("GET", f"/api/v1/books/{SERIES}")
    assert compact[0] == 200
    assert call("GET", "/api/v1/books/XYZ%20%20%20351221C00050000") == compact


def test_openapi_describes_every_action_and_query(call):
    document = call("GET", "/openapi.json")[1]
    paths = document["paths"]
    for name, action in ACTIONS.items():
        schema = paths[f"/api/v1/actions/{name}"]["post"]["requestBody"]["content"]["application/json"]["schema"]
        assert len(schema["properties"]) == len(action.model_fields)
    parameters = paths["/api/v1/books/{series}"]["get"]["parameters"]
    assert [(each["name"], each["in"]) for each in parameters] == [("series", "path"), ("depth", "query")]
    assert "$ref" not in json.dumps(document)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://example.com"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "example.com"},
        {"Host": "127.0.0.1.example.com"},
        {"Host": "example.com@localhost"},
        {"Host": "[::1"},
        {"Host": "example.com", "Origin": "http://example.com"},
    ],
    ids=str,
)
def test_a_foreign_origin_or_host_is_forbidden_and_changes_nothing(call, headers):
    assert call("POST", HALT, {"underlying": "XYZ"}, headers)[0] == 403
    assert call("GET", "/api/v1/messages", None, headers)[0] == 403
    assert call("GET", "/api/v1/halts")[1]["items"] == []


@pytest.mark.parametrize("host", ["localhost:9880", "LOCALHOST", "127.0.0.1:8000", "[::1]:9880"])
def test_the_venues_own_page_may_call_it(call, host):
    assert call("GET", "/api/v1/status", None, {"Host": host, "Origin": f"http://{host}"})[0] == 200
