from playwright.sync_api import expect

from tests.console.screen import order


def test_the_tape_is_filtered_and_a_message_opens_with_its_password_masked(venue, screen):
    venue.client("OTHER")
    client = venue.client(log_on=False)
    client.log_on({553: "desk", 554: "hunter2"})
    order(client, "NEEDLE", price="0.50")
    screen.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    screen.open(venue.control_url, "messages")
    types = screen.rows("Messages").locator(".type")
    text = screen.page.get_by_label("Filter by text")
    text.fill("11=needle|")
    expect(types).to_have_text(["ExecutionReport", "NewOrderSingle"])
    text.fill("")
    screen.page.get_by_label("Type", exact=True).select_option("A")
    expect(types).to_have_text(["Logon"] * 4)
    screen.page.get_by_role("combobox", name="FIX session").select_option("CLIENT")
    expect(types).to_have_text(["Logon"] * 2)

    screen.rows("Messages").last.click()
    fields = screen.panel("Message").get_by_role("row")
    expect(fields.filter(has_text="Username").get_by_role("cell")).to_have_text(["553", "Username", "desk"])
    expect(fields.filter(has_text="Password")).to_contain_text("***")
    screen.click("Copy raw")
    expect(screen.page.get_by_text("Copied.")).to_be_visible()
    copied = screen.page.evaluate("navigator.clipboard.readText()")
    assert copied.startswith("8=FIX.4.4\x019=")
    assert "\x01553=desk\x01" in copied
    assert "hunter2" not in copied + screen.page.content()


def test_the_tape_holds_one_page_and_can_be_paused(venue, screen):
    client = venue.client()
    for number in range(70):
        order(client, f"N{number}", price="0.50")
    screen.open(venue.control_url, "messages")
    rows = screen.rows("Messages")
    expect(rows).to_have_count(100)
    screen.click("Older")
    expect(rows).to_have_count(44)  # 140 about orders, 2 Logons, and the client's round trip
    screen.click("Latest")
    expect(rows.first).to_contain_text("N69")

    screen.press("p")
    order(client, "LATE", price="0.50")
    expect(screen.fact("Working")).to_have_text("71")
    expect(rows.first).to_contain_text("N69")
    screen.click("Resume")
    expect(rows.first).to_contain_text("LATE")
    expect(rows).to_have_count(100)


def test_a_scrolled_tape_keeps_its_place_through_updates_and_other_views(venue, screen):
    client = venue.client()
    for number in range(30):
        order(client, f"N{number}", price="0.50")
    screen.open(venue.control_url, "messages")
    logon = screen.rows("Messages").last
    logon.scroll_into_view_if_needed()
    place = logon.bounding_box()
    order(client, "LATE", price="0.50")
    expect(screen.panel("Tape")).to_contain_text("newer messages wait")
    screen.press("1", "2")
    assert logon.bounding_box() == place
    screen.click("Latest")
    expect(screen.rows("Messages").first).to_contain_text("LATE")
    expect(screen.rows("Messages").first).to_be_in_viewport()


def test_a_filter_finds_what_lies_beyond_the_first_page_and_keeps_it(venue, screen):
    client = venue.client()
    order(client, "NEEDLE", price="0.50")
    while venue.messages(text="NEEDLE", newest_first=True)["items"]:
        for _ in range(100):
            client.sync()
    screen.open(venue.control_url, "messages?text=needle")
    expect(screen.rows("Messages")).to_have_count(2)
    order(client, "HAY", price="0.50")
    expect(screen.fact("Working")).to_have_text("2")
    expect(screen.rows("Messages")).to_have_count(2)
