from playwright.sync_api import expect

from tests.console.screen import SERIES, order

PUT = "XYZ351221P00050000"


def test_a_limit_state_set_by_a_click_rejects_a_market_order(venue, screen):
    client = venue.client()
    screen.open(venue.control_url)
    screen.click("Limit")
    expect(screen.rows("Classes")).to_have_text(["XYZLimit"])
    expect(screen.panel("Class")).to_contain_text("Limit State, forced")

    assert order(client, "A")["ExecType"] == "8"
    screen.press("3")
    screen.rows("Orders").filter(has_text="Rejected").click()
    expect(screen.steps.locator("strong")).to_have_text(["Received", "Rejected"])
    expect(screen.steps.last).to_contain_text("LULD_LIMIT_STATE")


def test_the_quote_stands_between_its_bands_and_timers_follow_a_manual_clock(venue, screen):
    venue.price_bands(underlying="XYZ", lower="45.00", upper="55.00")
    venue.underlying_quote(underlying="XYZ", bid="47.50", ask="50.00")
    screen.page.clock.install()
    screen.open(venue.control_url)
    marks = screen.page.get_by_role("img", name="The price bands are 45.00 and 55.00").locator("line")
    expect(marks).to_have_count(4)
    lower, upper, bid, ask = (mark.bounding_box()["x"] for mark in marks.all())
    assert [round((x - lower) / (upper - lower), 2) for x in (bid, ask)] == [0.25, 0.5]

    screen.click("Limit down")
    timer = screen.panel("Class").get_by_role("timer")
    expect(timer).to_have_text("0:15")
    screen.page.clock.run_for(3000)
    assert timer.inner_text() == "0:15"
    screen.click("+15 s")
    expect(screen.rows("Classes")).to_have_text(["XYZHalted5:00"])
    expect(screen.fact("Manual clock")).to_have_text("14:00:15 UTC")


def test_a_class_beyond_the_list_is_found_and_stays_chosen(venue, screen):
    for number in range(200):
        venue.halt(underlying=f"A{number:03}")
    screen.open(venue.control_url, "market?class=XYZ")
    expect(screen.panel("Classes")).to_contain_text("The first 200.")
    expect(screen.panel("Series")).to_contain_text(SERIES)
    screen.page.get_by_label("Find a class").fill("a199")
    expect(screen.rows("Classes")).to_have_text(["A199Halted"])
    screen.click("Straddle")
    expect(screen.panel("Class")).to_contain_text("XYZOpenStraddle State")


def test_the_chain_the_ladder_and_the_trades(venue, screen):
    venue.quote(series=PUT, ask="0.10", ask_size=7)
    assert order(venue.client(), "A")["ExecType"] == "0"
    screen.open(venue.control_url)
    call, put = ["100", "1.00", "1.10", "90", "1.00 \u00d7 1.10"], ["", "Zero bid", "0.10", "7", "\u2013 \u00d7 0.10"]
    expect(screen.rows("Option chain").last.locator("td, th")).to_have_text([*call, "50.00", *put])
    ladder = screen.page.get_by_role("table", name="Depth")
    expect(ladder.locator("tbody th")).to_have_text(["1.10", "1.00"])
    expect(screen.rows("Trades").locator("td")).to_have_text(["14:00:00", "10", "1.10", "CLIENT / house"])

    screen.grid("Option chain").press("ArrowRight")
    expect(screen.panel("Series")).to_contain_text(PUT)
    expect(ladder).to_contain_text("No bids")


def test_an_error_shows_beside_its_form_and_an_update_leaves_the_form_alone(venue, screen):
    screen.failing_requests = ["status of 422"]
    screen.open(venue.control_url)
    screen.click("Quote…")
    form = screen.form("Quote")
    expect(form.get_by_label("Series")).to_have_value(SERIES)
    bid = form.get_by_label("Bid", exact=True)
    bid.fill("1.0")
    venue.halt(underlying="XYZ")
    expect(screen.rows("Classes")).to_have_text(["XYZHalted"])
    venue.resume(underlying="XYZ")
    expect(screen.rows("Classes")).to_have_text(["XYZOpen"])
    screen.press("3", "Enter")
    expect(form.get_by_role("alert")).to_contain_text("1.03 is not a multiple")
    expect(bid).to_be_focused()

    screen.press("Backspace", "5", "Enter")
    expect(form).to_be_hidden()
    assert venue.book(series=SERIES)["nbbo"] == {"bid": "1.05", "ask": "1.10"}
