"""One order's story. It is read from the journal, so keeping it costs an order nothing."""

from collections.abc import Generator
from contextlib import closing
from itertools import islice

from fixgw.dialects.requests import AMENDMENTS, NEW_ORDERS
from fixgw.venue.errors import NotFound
from fixgw.venue.venue import Venue
from fixgw.venue.views.blotter import limit_price, order_view
from fixgw.venue.views.pages import Json, cursor
from fixgw.venue.views.search import EFFORT, Entry, Search
from fixgw.venue.views.steps import Fields, Narrator
from fixgw.wire.decoding import decode
from matching.model.orders import HOUSE, Order
from matching.model.reasons import Reason

MOST_REPORTS = 50
_STATUS_REPORT = b"\x01150=I\x01"
_LIMIT = "2"  # OrdType(40)


def order(venue: Venue, order_id: int, after: str | None) -> Json:
    found = venue.store.orders.find(order_id)
    if found is None or found.owner == HOUSE:
        raise NotFound(f"There is no order {order_id}")
    story = _Story(venue, found)
    steps = story.read(cursor(after) if after else (venue.store.journal.first_row_of(order_id), 0))
    return {"order": order_view(found), "story": steps, "next": story.next}


class _Story:
    """One page of it."""

    def __init__(self, venue: Venue, order: Order) -> None:
        self.next: str | None = None
        self._venue = venue
        self._order = order
        self._narrator = Narrator(venue, order)
        self._looking_back = EFFORT  # what is left for finding requests

    def read(self, start: tuple[int, int]) -> list[Json]:
        steps: list[Json] = []
        silent = not self._venue.settings.rules.zero_bid.report
        as_market: Fields | None = None  # the last report, if it showed an order that could yet be converted
        for entry in self._reports(start):
            report = _fields(entry)
            step = self._narrator.report(entry.id, report)
            if request := self._request(entry, report, step["step"]):
                steps.append(self._narrator.request(request.id, _fields(request), report))
            if silent and 40 in report:
                if as_market and report[40] == _LIMIT and step["step"] != "replaced":
                    steps.append(self._narrator.unreported_conversion(as_market, report.get(44)))
                as_market = None if report[40] == _LIMIT else report
            steps.append(step)
            if self._looking_back <= 0:
                self.next = entry.id
                break
        why = self._order.why
        if as_market and why and why.reason is Reason.ZERO_BID_CONVERTED:
            steps.append(self._narrator.unreported_conversion(as_market, limit_price(self._order.terms)))
        return steps

    def _reports(self, start: tuple[int, int]) -> list[Entry]:
        with closing(self._mentions(start)) as mentions:
            found = list(islice(filter(self._is_report, mentions), MOST_REPORTS + 1))
        if len(found) > MOST_REPORTS:
            self.next = found[MOST_REPORTS - 1].id
        return found[:MOST_REPORTS]

    def _mentions(self, start: tuple[int, int]) -> Generator[Entry, None, None]:
        """All up to the order's last change. A refusal changes nothing, and is sought only a little further."""
        store, needle = self._venue.store, b"\x0137=%d\x01" % self._order.id
        last_row = store.orders.last_row_of(self._order.id)
        search = Search(store.journal, self._order.owner, needle)
        yield from search.after(*start, last_row)
        if search.resume_at is not None:
            self.next = f"{search.resume_at}.0"
        else:
            yield from Search(store.journal, self._order.owner, needle).after(*max(start, (last_row + 1, 0)))

    def _is_report(self, entry: Entry) -> bool:
        frame = entry.frame
        is_answer = b"\x0135=8\x01" in frame or b"\x0135=9\x01" in frame
        return entry.kind == "o" and is_answer and _STATUS_REPORT not in frame

    def _request(self, entry: Entry, report: Fields, step: str) -> Entry | None:
        """The request that a report is the first answer to. After a sequence gap it is some way back."""
        if step in ("accepted", "rejected"):
            msg_types = NEW_ORDERS
        elif 41 in report:
            msg_types = AMENDMENTS
        else:
            return None
        search = Search(self._venue.store.journal, self._order.owner, f"\x0111={report[11]}\x01".encode("latin-1"))
        effort = search.effort
        try:
            for earlier in search.before(entry.row.id, entry.number):
                if self._is_report(earlier):
                    return None
                if earlier.kind == "i" and _fields(earlier).get(35) in msg_types:
                    return earlier
            return None
        finally:
            self._looking_back -= effort - search.effort


def _fields(entry: Entry) -> Fields:
    return {field.tag: field.value for field in reversed(decode(entry.frame)) if not field.depth}
