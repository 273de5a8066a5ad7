"""One order's story: each request and report, in words. It is read from the journal, so nothing is kept for it."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from itertools import islice

from fixgw.dialects import exec_ids
from fixgw.dialects.definition import ENDINGS, PLAIN
from fixgw.dialects.journal import StoredReport, field_bytes, is_report, read_report, read_request
from fixgw.dialects.translation import Translator
from fixgw.venue.errors import NotFound
from fixgw.venue.venue import Venue
from fixgw.venue.views.blotter import limit_price, order_view
from fixgw.venue.views.pages import Json, cursor
from fixgw.venue.views.search import EFFORT, Entry, Search
from fixgw.venue.views.steps import report_step, request_step, unreported, unreported_conversion
from fixgw.wire.framing import begin_string_of
from fixgw.wire.tags import Tag
from matching.model.orders import HOUSE, Order
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason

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
        context = venue.sessions.by_name[order.owner]
        self._definition = context.dialect.definition
        self._with_optional = context.settings.optional_reports
        self._translators = {self._definition.begin_string: context.dialect.translator()}
        self._effort = EFFORT  # what is left for searching back from reports to their requests

    def read(self, start: tuple[int, int]) -> list[Json]:
        venue, latest, dialect = self._venue, self._order.why.reason if self._order.why else None, self._definition.name
        reports_conversions = venue.settings.rules.zero_bid.report and self._is_reported("restated")
        steps: list[Json] = []
        # Where conversions are not reported, one shows only as a change of the order's type between two reports.
        unconverted: StoredReport | None = None
        last: StoredReport | None = None
        for entry in self._reports(start):
            if (report := self._of_order(read_report(entry.frame, self._translator(entry), latest))) is None:
                continue
            step = report_step(venue, entry.id, report)
            if request := self._request_step(entry, report, step["step"]):
                steps.append(request)
            if report.terms.has_type and not reports_conversions:
                is_limit = report.terms.type == "limit"
                if unconverted and is_limit and step["step"] != "replaced":
                    steps.append(unreported_conversion(venue, unconverted, report.terms.price, dialect))
                unconverted = None if is_limit else report
            if last and report.fill and last.filled == "0":
                steps += self._unreported_election(last)
            steps += [step, *self._unreported_amendment(report)]
            last = report
            if self._effort <= 0:
                self.next = entry.id
                break
        if unconverted and latest is Reason.ZERO_BID_CONVERTED:
            steps.append(unreported_conversion(venue, unconverted, limit_price(self._order.terms), dialect))
        if last and self.next is None:
            steps += [*(self._unreported_election(last) if last.filled == "0" else ()), *self._unreported_end(last)]
        return steps

    def _translator(self, entry: Entry) -> Translator:
        """A session may have spoken another version before."""
        version = begin_string_of(entry.frame)
        if version not in self._translators and version in PLAIN:
            self._translators[version] = self._venue.sessions.translator(PLAIN[version])
        return self._translators.get(version) or self._translators[self._definition.begin_string]

    def _of_order(self, report: StoredReport) -> StoredReport | None:
        """Where an event is reported once for each leg, the first leg's report stands for the order's."""
        terms, number = self._order.terms, exec_ids.leg_number(report.exec_id)
        if number is None or not terms.legs:
            return report
        size = abs(terms.legs[0].ratio)
        units = report.terms._replace(side=terms.side, quantity=str((report.terms.contracts or 0) // size))
        return replace(report, terms=units, filled=str(int(report.filled or 0) // size)) if number == 1 else None

    # What the session's dialect does not report is known from the order and its trades.

    def _is_reported(self, event: str) -> bool:
        return self._definition.is_reported(event, self._with_optional)

    def _unreported_election(self, before: StoredReport) -> list[Json]:
        terms = self._order.terms
        if not terms.elected or self._is_reported("restated"):
            return []
        why = Explanation(Reason.STOP_ELECTED, f"the market reached the stop price of {format_price(terms.stop_price)}")
        return [unreported(self._venue, before, "elected", why, self._definition.name)]

    def _unreported_amendment(self, fill: StoredReport) -> list[Json]:
        if fill.outcome != "filled" or (self._is_reported("busted") and self._is_reported("corrected")):
            return []
        trade = exec_ids.trade_of(fill.exec_id, self._venue.store.trades.find)
        if trade and trade.busted and not self._is_reported("busted"):
            name, why = "busted", Explanation(Reason.TRADE_BUSTED, f"the fill {fill.exec_id} is cancelled")
        elif trade and trade.corrections and not self._is_reported("corrected"):
            text = f"the fill {fill.exec_id} is now {trade.quantity} at {format_price(trade.price)}"
            name, why = "corrected", Explanation(Reason.TRADE_CORRECTED, text)
        else:
            return []
        return [unreported(self._venue, fill, name, why, self._definition.name)]

    def _unreported_end(self, before: StoredReport) -> list[Json]:
        status, why = self._order.status, self._order.why
        if why is None or before.leaves == "0" or status not in ENDINGS or self._is_reported(ENDINGS[status]):
            return []
        return [unreported(self._venue, before, status, why, self._definition.name)]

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
            return
        if self._order.status == "rejected" and Tag.ORDER_ID in self._definition.reports["rejected"]:
            yield from islice(self._rejects(start, last_row), 1)
        yield from Search(store.journal, self._order.owner, needle).after(*max(start, (last_row + 1, 0)))

    def _rejects(self, start: tuple[int, int], last_row: int) -> Generator[Entry, None, None]:
        """For a dialect whose reject has no OrderID(37)."""
        search = Search(
            self._venue.store.journal, self._order.owner, field_bytes(Tag.CL_ORD_ID, self._order.terms.cl_ord_id)
        )
        with closing(search.after(*start, last_row)) as found:
            rejects = [
                entry
                for entry in filter(_is_report, found)
                if read_report(entry.frame, self._translator(entry), None).outcome == "rejected"
            ]
        yield from rejects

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
                request = read_request(earlier.frame, self._translator(earlier)) if earlier.kind == "i" else None
                if request and (request.amendment is None) == is_new_order:
                    return request_step(earlier.id, request, report)
            return None
        finally:
            self._effort -= effort - search.effort


def _is_report(entry: Entry) -> bool:
    return entry.kind == "o" and is_report(entry.frame)
