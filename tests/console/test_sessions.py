import pytest
from playwright.sync_api import expect

from fixgw.script.client import Client, ClientError
from tests.console.screen import order


def test_a_first_run_tells_how_to_connect_and_why_a_logon_was_refused(venue, screen):
    screen.open(venue.control_url)
    connect = screen.panel("Connect")
    expect(connect.locator("dd")).to_have_text(["127.0.0.1", str(venue.port), "FIX.4.4 or FIX.4.2", "any", "PHLX"])
    screen.click("Send a sample order")
    expect(screen.steps.locator("strong")).to_have_text(["Received", "Accepted", "Filled"])

    screen.press("4")
    with Client(venue.host, venue.port, "BROKER1", "CBOE") as stranger, pytest.raises(ClientError):
        stranger.log_on()
    expect(screen.panel("Refused logons")).to_contain_text("BROKER1 → CBOE")
    expect(screen.panel("Refused logons")).to_contain_text("this venue is PHLX")
    expect(connect).to_be_visible()
    venue.client()
    expect(connect).to_be_hidden()


def test_a_session_shows_its_numbers_its_last_refusal_and_its_faults(venue, screen):
    client = venue.client()
    with pytest.raises(ClientError):
        venue.client()
    screen.open(venue.control_url, "sessions?session=CLIENT")
    session = screen.panel("FIX session")
    expect(session).to_contain_text("logged on over another connection")
    expect(screen.fact("Next in")).to_have_text("3")

    screen.click("Hold")
    expect(session.get_by_role("list", name="Faults")).to_have_text("Hold next 1 message")
    order(client, "A", price="0.50")
    client.send({"MsgType": "OrderCancelRequest", "ClOrdID": "B", "OrigClOrdID": "A", "Side": "buy"})
    assert client.receive()["ExecType"] == "6"
    expect(session).to_contain_text("Held pending: 1 request")
    screen.click("Release")
    assert client.receive()["ExecType"] == "4"
    screen.click("Disconnect")
    expect(screen.rows("FIX sessions")).to_contain_text("Disconnected")


def test_a_reject_for_an_unknown_tag_shows_the_settings_that_would_let_it_in(venue, screen):
    venue.client().send("35=D|11=A|55=XYZ351221C00050000|54=1|40=1|38=1|1057=Y")
    screen.open(venue.control_url, "sessions")
    for words in ("add 1057 to the session's `extra_tags`", "`validation: lenient`", "`dictionary`"):
        expect(screen.panel("Findings")).to_contain_text(words)
