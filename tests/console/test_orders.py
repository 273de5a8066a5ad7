from playwright.sync_api import expect

from fixgw.testing import Venue
from tests.console.screen import SERIES, order

MARKUP = '<img src=x onerror="alert(1)"><b>A</b>'


def test_a_zero_bid_conversion_from_order_to_story(venue, screen):
    client = venue.client()
    screen.open(venue.control_url)
    screen.click("No bid")
    expect(screen.grid("Option chain")).to_contain_text("Zero bid")
    screen.press("3")
    screen.point_away()
    order(client, "A", "sell")
    assert client.receive()["Price"] == "0.05"

    screen.rows("Orders").click()
    expect(screen.steps.locator("strong")).to_have_text(["Received", "Accepted", "Converted"])
    for words in ("0.05", "ZERO_BID_CONVERTED", "Phlx 1035"):
        expect(screen.steps.last).to_contain_text(words)
    screen.click("Fill at 0.05")
    expect(screen.rows("Orders")).to_contain_text("Filled")
    screen.steps.nth(2).get_by_role("link").click()
    expect(screen.panel("Message").get_by_role("row").filter(has_text="ExecType")).to_contain_text("restated")


def test_markup_in_a_cl_ord_id_stays_text(venue, screen):
    client = venue.client()
    order(client, MARKUP, price="0.50")
    order(client, MARKUP, price="0.50")
    screen.open(venue.control_url, "orders")
    screen.rows("Orders").filter(has_text=MARKUP).last.click()
    expect(screen.fact("ClOrdID")).to_have_text(MARKUP)
    expect(screen.steps.first).to_contain_text(MARKUP)
    screen.steps.first.get_by_role("link").click()
    expect(screen.panel("Message").get_by_role("cell", name=MARKUP, exact=True)).to_be_visible()
    expect(screen.rows("Messages").filter(has_text="NewOrderSingle").first).to_contain_text(MARKUP)
    screen.press("4")
    expect(screen.panel("Findings")).to_contain_text(MARKUP)
    assert screen.page.locator("main img, main b").count() == 0


def test_the_manual_queue_is_worked_and_a_fill_is_corrected_and_busted(screen):
    with Venue("phlx-2006") as venue:
        venue.quote(series=SERIES, ask="0.50")
        client = venue.client()
        order(client, "RESTS", "sell", "0.60")
        order(client, "WAITS", "sell")
        screen.open(venue.control_url, "orders")
        screen.click("Manual queue 1")
        expect(screen.rows("Orders").locator(".client-id")).to_have_text(["WAITS"])
        screen.rows("Orders").click()

        screen.click("Fill…")
        screen.form("Fill").get_by_label("Quantity").fill("4")
        screen.form("Fill").get_by_label("Price").fill("0.10")
        screen.press("Enter")
        screen.click("Correct…")
        expect(screen.form("Correct").get_by_label("Quantity")).to_have_value("4")
        screen.form("Correct").get_by_label("Price").fill("0.15")
        screen.press("Enter")
        screen.click("Bust", screen.steps.filter(has_text="Corrected"))
        expect(screen.steps.last).to_contain_text("Busted")
        screen.click("Cancel")
        expect(screen.panel("Blotter")).to_contain_text("The queue is empty")

        reports = client.drain()
        assert [report["ExecType"] for report in reports] == ["F", "G", "H", "4"]
        assert [(report["LastQty"], report["LastPx"]) for report in reports[:2]] == [("4", "0.10"), ("4", "0.15")]
        screen.page.close()


def test_a_row_stays_under_the_pointer_while_its_cells_change(venue, screen):
    client = venue.client()
    first = order(client, "FIRST", price="0.50")
    screen.open(venue.control_url, "orders")
    screen.rows("Orders").hover()
    order(client, "SECOND", price="0.50")
    venue.cancel_order(order_id=first["OrderID"])
    expect(screen.rows("Orders")).to_contain_text(["Cancelled"])
    expect(screen.panel("Blotter")).to_contain_text("newer orders wait")
    expect(screen.rows("Orders")).to_have_count(1)
    screen.point_away()
    expect(screen.rows("Orders").locator(".client-id")).to_have_text(["SECOND", "FIRST"])
