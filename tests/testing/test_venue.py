import pytest

from fixgw import testing
from fixgw.server.queries import QUERIES
from fixgw.testing import ClientError, ControlError, InputError, Venue
from fixgw.venue.actions import ACTIONS
from tests.support.process import http_request

SERIES = "XYZ351221C00050000"
MARKET_BUY = "35=D|11=A|54=1|38=10|40=1"


def test_every_public_name_loads():
    assert [getattr(testing, name).__name__ for name in testing.__all__] == testing.__all__
    assert not hasattr(testing, "Nothing")


def test_no_action_or_view_is_hidden_by_another_name():
    assert not set(ACTIONS) & set(QUERIES)
    assert not {*ACTIONS, *QUERIES} & set(vars(Venue))
    assert {*ACTIONS, *QUERIES} <= set(dir(Venue()))


def test_an_action_moves_the_market_that_a_client_meets():
    with Venue("phlx-2018") as venue:
        venue.quote(series=SERIES, bid=1.2, ask="1.30")
        client = venue.client()
        client.send(MARKET_BUY)
        assert [(report["ExecType"], report.get("LastPx")) for report in client.drain()] == [("0", None), ("F", "1.30")]


@pytest.mark.parametrize("name", QUERIES)
def test_a_view_gives_what_the_control_api_gives(name):
    of_one = {"book": {"series": SERIES}, "chain": {"underlying": "XYZ"}, "message": {"id": "1.1"}}
    arguments = of_one.get(name, {})
    with Venue(clock="manual") as venue:
        client = venue.client()
        client.send(MARKET_BUY)
        client.drain()
        venue.halt(underlying="XYZ")
        if name == "order":
            arguments = {"order_id": venue.orders()["items"][0]["order_id"]}
        path = "/api/v1" + QUERIES[name].path.format_map(arguments)
        if name == "message_types":
            arguments, path = {"session": "CLIENT"}, f"{path}?session=CLIENT"
        assert http_request(venue.control_url, "GET", path) == (200, getattr(venue, name)(**arguments))


def test_a_mistake_is_named():
    with Venue() as venue:
        with pytest.raises(AttributeError, match="Did you mean 'quote'"):
            venue.qoute()
        with pytest.raises(TypeError, match="halt takes its arguments by name: underlying"):
            venue.halt("XYZ")
        with pytest.raises(ControlError, match="halt needs the argument 'underlying'") as refusal:
            venue.halt()
        assert refusal.value.status == 422
    with pytest.raises(InputError, match="did you mean 'clock'"):
        Venue(clok="manual")
    with pytest.raises(InputError, match="a path or a mapping, not int"):
        Venue(2018)


def test_a_client_logs_on_as_the_settings_ask(monkeypatch):
    monkeypatch.setenv("BROKER_PASSWORD", "sesame")
    session = {"comp_id": "BROKER1", "username": "broker", "password_env": "BROKER_PASSWORD"}
    with Venue({"comp_id": "PHLX", "sessions": [session]}) as venue:
        with pytest.raises(ClientError, match="Password"):
            venue.client(log_on=False).log_on()
        client = venue.client()
        assert (client.sender_comp_id, client.target_comp_id, client.logged_on) == ("BROKER1", "PHLX", True)


def test_all_is_closed_at_the_end_of_the_block():
    with Venue() as venue:
        client = venue.client()
        with pytest.raises(RuntimeError, match="already"):
            venue.__enter__()
    assert not client.connected
    with pytest.raises(RuntimeError, match="only inside its `with` block"):
        venue.status()
