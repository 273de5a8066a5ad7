import re

import pytest
from playwright.sync_api import expect

from fixgw.script.client import Client
from fixgw.settings.dialects import load_dialect
from fixgw.testing import Venue

OPTION = "55=XYZ|541=20351221|201=1|202=50|77=O|21=1|60=20350601-14:00:00"
SESSIONS = [{"comp_id": "DESK"}, {"comp_id": "OLD", "dialect": "fix42"}]


@pytest.fixture
def venue():
    with Venue("phlx-2018", clock="manual", session_defaults={"dialect": "phlx"}, sessions=SESSIONS) as venue:
        yield venue


def test_the_welcome_is_for_the_default_dialect(venue, screen):
    screen.open(venue.control_url, "sessions")
    facts = ["127.0.0.1", str(venue.port), "phlx", "FIX.4.2", "DESK", "PHLX", "SenderSubID(50)"]
    expect(screen.panel("Connect").locator("dd")).to_have_text(facts)
    screen.click("Send a sample order")
    expect(screen.steps.locator("strong")).to_have_text(["Received", "Accepted"])


@pytest.fixture
def traded(venue):
    """OLD, in FIX 4.2, rests 10. DESK, in Phlx's dialect, takes 4 of them and has a market order rejected."""
    with client_of(venue, "OLD", "fix42") as old, client_of(venue, "DESK", "phlx") as desk:
        old.log_on()
        desk.log_on()
        old.send(f"35=D|11=REST|{OPTION}|54=1|38=10|40=2|44=1.05")
        old.receive()
        desk.send(f"35=D|50=FIRM|11=TAKE|{OPTION}|54=2|38=4|40=2|44=1.05|59=0|204=0")
        fill = old.receive()
        venue.luld(underlying="XYZ", state="limit")
        desk.send(f"35=D|50=FIRM|11=LATE|{OPTION}|54=1|38=1|40=1|59=0|204=8")
        assert [desk.receive()["ExecType"] for _ in range(3)] == ["0", "2", "8"]
        venue.bust(exec_id=fill["ExecID"])
        yield old


def client_of(venue, comp_id, dialect):
    return Client(venue.host, venue.port, comp_id, "PHLX", dictionary=load_dialect(dialect).dictionary)


def test_the_tape_reads_nasdaqs_reports(venue, traded, screen):
    screen.open(venue.control_url, "messages?session=DESK&type=8")
    rejected, filled, accepted = (screen.rows("Messages").nth(place) for place in range(3))
    expect(rejected).to_contain_text("MKT INVALID DURING LULD")
    expect(filled).to_contain_text("4 traded at 1.05, removed")
    expect(accepted).not_to_contain_text("traded")  # though it has 31=0 and 32=0
    expect(screen.grid("Messages").locator("tr.reject")).to_have_text([re.compile("LATE")])
    filled.click()
    flag = screen.panel("Message").get_by_role("row").filter(has_text="9882")
    expect(flag.get_by_role("cell")).to_have_text(["9882", "LiquidityFlag", re.compile(r"R\s*removed")])
    expect(screen.page.get_by_label("Type", exact=True).locator("[value=AB]")).to_have_text("NewOrderMultileg (AB)")


def test_the_tape_tells_a_fix42_bust_and_status_from_the_states_that_they_carry(venue, traded, screen):
    traded.send("35=H|11=NEVER|55=XYZ|54=1")  # its answer has 20=3 and 150=8, and rejects nothing
    screen.open(venue.control_url, "messages?session=OLD&type=8")
    words = ["NEVER · order_status", "REST · trade_cancel", "REST · partial_fill", "REST · new"]
    expect(screen.rows("Messages")).to_contain_text(words)
    expect(screen.grid("Messages").locator("tr.reject")).to_have_count(0)
    types = screen.page.get_by_label("Type", exact=True)
    expect(types.locator("[value=c]")).to_have_text("SecurityDefinitionRequest (c)")
    expect(types.locator("[value=AB]")).to_have_count(0)
    screen.press("4")
    expect(screen.rows("FIX sessions").locator(".dialect")).to_have_text(["phlx", "fix42"])


def test_a_flag_that_stands_for_two_kinds_of_trade_is_read_by_its_market(venue, traded, screen):
    venue.luld(underlying="XYZ", state="normal")
    venue.away_quote(series="XYZ351221C00050000", market="CBOE", ask="1.20", ask_size=5)
    venue.sample_order(series="XYZ351221C00050000", side="buy", quantity=2, price="1.20")
    screen.open(venue.control_url, "messages?text=9882=N")
    expect(screen.rows("Messages")).to_contain_text(["2 traded at 1.20, routed"])
