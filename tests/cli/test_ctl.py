import json
import socket

import pytest
from typer.testing import CliRunner

from fixgw.cli.app import app
from fixgw.server.queries import QUERIES
from fixgw.venue.actions import ACTIONS
from tests.server.client import SERIES, Client
from tests.support.process import VenueProcess, run_fixgw


@pytest.fixture(scope="module")
def venue(tmp_path_factory):
    with VenueProcess(tmp_path_factory.mktemp("ctl"), memory=True) as running:
        yield running


@pytest.fixture
def ctl(venue):
    venue.perform("reset")
    env = {"FIXGW_URL": venue.control_url, "FIXGW_TOKEN": None}
    return lambda *words: CliRunner().invoke(app, ["ctl", *words], env=env)


@pytest.fixture
def closed_url():
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{holder.getsockname()[1]}"


def test_an_action_changes_the_market(venue, ctl):
    assert ctl("quote", f"series={SERIES}", "bid=2.00", "ask=2.05", "ask_size=7").exit_code == 0
    with Client(venue) as client:
        client.log_on().order("A", "3.00")
        assert client.receive()[31] == "2.05"


def test_a_price_of_none_is_no_quote_on_that_side(venue, ctl):
    assert ctl("quote", f"series={SERIES}", "bid=none", "ask=2.05").exit_code == 0
    assert venue.get(f"books/{SERIES}")["nbbo"] == {"bid": None, "ask": "2.05"}


def test_a_query_prints_what_the_api_answers(venue, ctl):
    ctl("quote", f"series={SERIES}", "bid=2.00")
    printed = ctl("book", "series=XYZ   351221C00050000", "depth=1").stdout
    assert json.loads(printed) == venue.get(f"books/{SERIES}", depth=1)


@pytest.mark.parametrize("name", ["sessions", "orders", "halts", "messages"])
def test_each_list_is_a_query(venue, ctl, name):
    ctl("halt", "underlying=XYZ")
    assert json.loads(ctl(name, "limit=5").stdout) == venue.get(name, limit=5)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["hlat"], 2, "Did you mean 'halt'?"),
        (["stats"], 2, "Did you mean 'status'?"),
        (["qoute", "--help"], 2, "Did you mean 'quote'?"),
        (["halt", "XYZ"], 2, "key=value"),
        (["halt", "underlying=A", "underlying=B"], 2, "given twice"),
        (["halt", "underlyng=XYZ"], 2, "Did you mean 'underlying'?"),
        (["book"], 2, "book needs the argument 'series'."),
        (["message", "id="], 2, "Bad id for message"),
        (["resume", "underlying=XYZ"], 1, "XYZ"),
        (["status", "--url", "ftp://127.0.0.1"], 2, "is not a URL"),
        (["status", "--url", "http://127.0.0.1:port"], 2, "is not a URL"),
    ],
)
def test_a_mistake_gets_one_message(ctl, words, status, message):
    result = ctl(*words)
    assert result.exit_code == status
    assert message in result.output


def test_no_venue(ctl, closed_url):
    result = ctl("status", "--url", closed_url)
    assert result.exit_code == 2
    assert f"No venue answers at {closed_url}" in result.output


def test_the_fix_port_is_not_the_control_api(venue, ctl):
    result = ctl("status", "--url", f"127.0.0.1:{venue.port}")
    assert result.exit_code == 2
    assert "is not a venue's control API" in result.output


def test_a_proxy_is_not_used(venue, closed_url):
    proxies = {"http_proxy": closed_url, "HTTP_PROXY": closed_url, "no_proxy": "", "NO_PROXY": ""}
    result = run_fixgw("ctl", "status", "--url", venue.control_url, env=proxies)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("words", [[], ["--help"]])
def test_help_lists_every_action_and_argument(ctl, words):
    result = ctl(*words)
    assert result.exit_code == 0
    for name in ACTIONS | QUERIES:
        assert f"\n  {name} " in result.stdout
    assert "underlying=... state=normal|limit|straddle" in result.stdout


def test_help_for_one_action_explains_it_and_does_not_do_it(venue, ctl):
    printed = " ".join(ctl("halt", "underlying=XYZ", "--help").stdout.split())
    assert ACTIONS["halt"].model_fields["underlying"].description in printed
    assert venue.get("halts")["items"] == []


def test_no_action_hides_a_query():
    assert not set(ACTIONS) & set(QUERIES)
