"""What holds in every view: the connection, the token, the keyboard and the colours."""

import re
from itertools import product

from playwright.sync_api import expect

from fixgw.venue.actions import ACTIONS
from tests.console.screen import order
from tests.support.process import VenueProcess

_SET_HIDDEN = """hidden => {
    Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
    document.dispatchEvent(new Event("visibilitychange"));
}"""
_COLOURS = """names => Object.fromEntries(names.map(name => {
    const probe = document.body.appendChild(document.createElement("i"));
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
}))"""


def test_the_token_is_asked_for_and_the_page_outlives_the_venue(tmp_path, screen):
    screen.failing_requests = ["status of 401", "net::ERR_"]
    with VenueProcess(tmp_path, env={"FIXGW_TOKEN": "open-sesame"}) as venue:
        screen.page.goto(venue.control_url)
        token = screen.form("Token").get_by_label("Token")
        token.fill("wrong")
        token.press("Enter")
        expect(screen.form("Token").get_by_role("alert")).to_have_text("The venue refused that token.")
        token.fill("open-sesame")
        token.press("Enter")
        expect(screen.rows("Classes")).to_have_text(["XYZOpen"])
        screen.page.reload()
        expect(screen.rows("Classes")).to_have_text(["XYZOpen"])

        venue.kill()
        expect(screen.connection).to_contain_text("The venue is gone")
        screen.click("Halt")
        expect(screen.panel("Class").get_by_role("alert")).to_have_text("The venue did not answer.")
        venue.start()
        venue.perform("halt", underlying="XYZ")
        expect(screen.connection).to_have_text("Live")
        expect(screen.rows("Classes")).to_have_text(["XYZHalted"])


def test_only_the_visible_view_is_fetched_and_a_hidden_tab_lets_go(venue, screen):
    asked = set()
    screen.page.on("request", lambda request: asked.update(re.findall(r"/api/v1/(\w+)", request.url)))
    screen.open(venue.control_url, "messages")
    expect(screen.panel("Tape")).to_contain_text("No messages yet")
    with screen.page.expect_event("requestfailed", lambda request: request.url.endswith("/events")):
        screen.page.evaluate(_SET_HIDDEN, True)
    venue.client()
    screen.page.evaluate(_SET_HIDDEN, False)
    expect(screen.rows("Messages").last).to_contain_text("Logon")
    assert asked == {"events", "status", "messages", "sessions"}


def test_the_keyboard_alone_finds_an_order_and_acts_on_it(venue, screen):
    client = venue.client()
    ids = {name: order(client, name, price="0.50")["OrderID"] for name in ("A1", "A2", "B1")}
    screen.open(venue.control_url)
    screen.press("?")
    expect(screen.page.get_by_role("dialog", name="Keys")).to_be_visible()
    screen.press("Escape", "3")
    expect(screen.rows("Orders")).to_have_count(3)
    screen.press("/", "a")
    expect(screen.rows("Orders")).to_have_count(2)
    screen.press("Enter", "ArrowDown", "ArrowDown")
    expect(screen.grid("Orders")).to_be_focused()
    expect(screen.fact("ClOrdID")).to_have_text("A1")
    assert screen.page.url.endswith(f"#orders?text=a&order={ids['A1']}")

    screen.press("a")
    actions = screen.page.get_by_role("listbox", name="Action")
    expect(actions.get_by_role("option")).to_have_count(len(ACTIONS))
    expect(actions).to_be_focused()
    screen.press("c", "a", "Enter")
    expect(screen.form("Cancel order").get_by_label("Order ID")).to_have_value(ids["A1"])
    screen.press("Enter")
    expect(screen.steps.last).to_contain_text("Cancelled")
    expect(screen.grid("Orders")).to_be_focused()
    screen.press("Escape")
    expect(screen.panel("Order")).to_contain_text("No order is open")


def _luminance(colour):
    shares = [int(each) / 255 for each in re.findall(r"\d+", colour)]
    red, green, blue = (each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def test_both_themes_have_the_contrast_of_wcag_aa(venue, screen):
    inks = ["text", "muted", "accent", "good", "warn", "bad", "bid", "ask"]
    surfaces = ["panel", "raised", "hover", "chosen", "good-wash", "warn-wash", "bad-wash"]
    screen.page.emulate_media(color_scheme="dark")
    screen.open(venue.control_url)
    for dark in (True, False):
        light = {name: _luminance(colour) for name, colour in screen.page.evaluate(_COLOURS, inks + surfaces).items()}
        assert (light["panel"] < light["text"]) == dark
        for pair in product(inks, surfaces):
            low, high = sorted(light[name] + 0.05 for name in pair)
            assert high / low >= 4.5, pair
        screen.press("t")
