"""The console as its user finds things in it: by role and name."""

from playwright.sync_api import expect

SERIES = "XYZ351221C00050000"


class Screen:
    def __init__(self, page):
        self.page = page
        self.failing_requests = []  # What the browser may log, because the test makes a request fail.

    def open(self, url, view=""):
        self.page.goto(f"{url}/#{view}")
        expect(self.connection).to_have_text("Live")

    @property
    def connection(self):
        return self.page.get_by_role("status", name="Connection")

    def panel(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def form(self, name):
        return self.page.get_by_role("form", name=name, exact=True)

    def grid(self, name):
        return self.page.get_by_role("grid", name=name, exact=True)

    def rows(self, name):
        return self.grid(name).locator("tbody tr")

    def click(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def point_away(self):
        self.page.mouse.move(0, 0)

    def fact(self, name, within=None):
        return (within or self.page).locator(f"dt:text-is('{name}') + dd").filter(visible=True)

    @property
    def steps(self):
        return self.page.get_by_role("list", name="Story").get_by_role("listitem")


def order(client, cl_ord_id, side="buy", price=None, **fields):
    """Send an order for 10, and give its first report."""
    terms = {"Side": side, "OrderQty": 10, "OrdType": "limit" if price else "market", "Price": price}
    client.send({"MsgType": "NewOrderSingle", "ClOrdID": cl_ord_id, **terms, **fields})
    return client.receive()
