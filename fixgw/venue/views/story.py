"""One order's story: each request and report, in words. It is read from the journal, so nothing is kept for it."""

from collections.abc import Generator
from contextlib import closing
from itertools import islice

from fixgw.dialects.journal import StoredReport, field_bytes, is_report, read_report, read_request
from fixgw.venue.errors import NotFound
from fixgw.venue.venue import Venue
from fixgw.venue.views.blotter import limit_price, order_view
from fixgw.venue.views.message_log import dictionary_of
from fixgw.venue.views.pages import Json, cursor
from fixgw.venue.views.search import EFFORT, Entry, Search
from fixgw.venue.views.steps import report_step, request_step, unreported_conversion
from fixgw.wire.tags import Tag
from matching.model.orders import HOUSE, Order
from matching.model.reasons import Reason

MOST_REPORTS = 50  # on one page


def order(venue: Venue, order_id: int, after: str | None) -> Json:
    found = venue.store.orders.find(order_id)
    if found is None or found.owner == HOUSE:
        raise NotFound(f"There is no order {order_id}")
    story = _Story(venue, found)
    steps = story.read(cursor(after) if after else (venue.store.journal.first_row_of(order_id), 0))
    return {"order": order_view(found), "story": steps, "next": story.next}


class _Story:
    """Reads one page of an order's story. If there is more, `next` is then where to go on."""

    def __init__(self, venue: Venue, order: Order) -> None:
        self.next: str | None = None
        self._venue = venue
        self._order = order
        self._dictionary = dictionary_of(venue, order.owner)
        self._effort = EFFORT  # what is left for searching back from reports to their requests

    def read(self, start: tuple[int, int]) -> list[Json]:
        venue, latest = self._venue, self._order.why.reason if self._order.why else None
        wordings = {reason: theirs.text for reason, theirs in venue.settings.reasons.items() if theirs.text}
        steps: list[Json] = []
        # Where conversions are not reported, one shows only as a change of the order's type between two reports.
        unconverted: StoredReport | None = None
        for entry in self._reports(start):
            report = read_report(entry.frame, self._dictionary, wordings, latest)
            step = report_step(venue, entry.id, report)
            if request := self._request_step(entry, report, step["step"]):
                steps.append(request)
            if report.terms.has_type and not venue.settings.rules.zero_bid.report:
                is_limit = report.terms.type == "limit"
                if unconverted and is_limit and step["step"] != "replaced":
                    steps.append(unreported_conversion(venue, unconverted, report.terms.price))
                unconverted = None if is_limit else report
            steps.append(step)
            if self._effort <= 0:
                self.next = entry.id
                break
        if unconverted and latest is Reason.ZERO_BID_CONVERTED:
            steps.append(unreported_conversion(venue, unconverted, limit_price(self._order.terms)))
        return steps

    def _reports(self, start: tuple[int, int]) -> list[Entry]:
        with closing(self._mentions(start)) as mentions:
            found = list(islice(filter(_is_report, mentions), MOST_REPORTS + 1))
        if len(found) > MOST_REPORTS:
            self.next = found[MOST_REPORTS - 1].id
        return found[:MOST_REPORTS]

    def _mentions(self, start: tuple[int, int]) -> Generator[Entry, None, None]:
        """The messages with the order's OrderID(37).

        All up to its last change are found, over as many pages as that takes. Only a refused request can come later,
        and one search's effort is spent on that.
        """
        store, needle = self._venue.store, field_bytes(Tag.ORDER_ID, self._order.id)
        last_row = store.orders.last_row_of(self._order.id)
        search = Search(store.journal, self._order.owner, needle)
        yield from search.after(*start, last_row)
        if search.resume_at is not None:
            self.next = f"{search.resume_at}.0"
        else:
            yield from Search(store.journal, self._order.owner, needle).after(*max(start, (last_row + 1, 0)))

    def _request_step(self, entry: Entry, report: StoredReport, step: str) -> Json | None:
        """For the request that a report is the first answer to. After a sequence gap that is some way back."""
        is_new_order = step in ("accepted", "rejected")
        if not is_new_order and report.orig_cl_ord_id is None:
            return None
        search = Search(self._venue.store.journal, self._order.owner, field_bytes(Tag.CL_ORD_ID, report.cl_ord_id))
        effort = search.effort
        try:
            for earlier in search.before(entry.row.id, entry.number):
                if _is_report(earlier):
                    return None
                request = read_request(earlier.frame, self._dictionary) if earlier.kind == "i" else None
                if request and (request.amendment is None) == is_new_order:
                    return request_step(earlier.id, request, report)
            return None
        finally:
            self._effort -= effort - search.effort


def _is_report(entry: Entry) -> bool:
    return entry.kind == "o" and is_report(entry.frame)
