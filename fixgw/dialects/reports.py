"""Events to ExecutionReports and the other answers to order messages."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fixgw.dialects import codes, exec_ids, multileg
from fixgw.wire.encoding import clean
from fixgw.wire.timestamps import format_timestamp
from matching.model.events import (
    Accepted,
    Busted,
    Cancelled,
    CancelRefused,
    ComplexTraded,
    Corrected,
    Ended,
    LegTraded,
    Liquidity,
    MassCancelAnswered,
    OrderEvent,
    Rejected,
    Replaced,
    Restated,
    Traded,
)
from matching.model.orders import OrderType, Status, Terms
from matching.model.prices import format_average, format_price
from matching.model.reasons import Explanation, Reason

_ORD_STATUS = codes.ORD_STATUS


class Wording(NamedTuple):
    """Another venue's Text(58) and reject code for a reason."""

    text: str | None
    code: int | None


_OURS = Wording(None, None)


class Reporter:
    """Writes message bodies. Each ExecID is new: a fill's is made from its trade, and any other is counted."""

    def __init__(self, wordings: Mapping[Reason, Wording], report_conversion: bool, last_exec_id: int) -> None:
        self.last_exec_id = last_exec_id
        self.transact_time = ""
        self._wordings = wordings
        self._report_conversion = report_conversion
        # Each gives the body of an ExecutionReport, or "" if the event is not reported.
        self.execution_reports: dict[type, Callable[[Any], str]] = {
            Accepted: self._accepted,
            Rejected: self._rejected,
            Restated: self._restated,
            Traded: self._traded,
            ComplexTraded: self._complex_traded,
            LegTraded: self._leg_traded,
            Busted: self._busted,
            Corrected: self._corrected,
            Replaced: self._replaced,
            Cancelled: self._cancelled,
            Ended: self._ended,
        }

    def set_time(self, market_time: int) -> None:
        self.transact_time = format_timestamp(market_time)

    def report(self, event: OrderEvent, exec_type: str, details: str = "", exec_id: str = "") -> str:
        if not exec_id:
            self.last_exec_id += 1
            exec_id = f"E{self.last_exec_id}"
        terms = event.terms
        amounts = _amounts(
            event.status,
            terms.quantity,
            event.filled,
            event.notional,
            terms.type,
            terms.price,
            terms.stop_price,
            terms.elected,
        )
        return (
            f"37={event.order_id or 'NONE'}\x0111={terms.cl_ord_id}\x0117={exec_id}\x01150={exec_type}\x01"
            f"{terms.echo}{amounts}{self.transact_time}\x01{details}"
        )

    def text(self, why: Explanation) -> str:
        return f"58={clean(self._wordings.get(why.reason, _OURS).text or f'{why.reason}: {why.text}')}\x01"

    def rejection(self, why: Explanation) -> str:
        return f"103={self._code(why, codes.ORD_REJ_REASON.get(why.reason, codes.OTHER))}\x01{self.text(why)}"

    def cancel_reject(self, event: CancelRefused) -> str:
        code = self._code(event.why, codes.CXL_REJ_REASON.get(event.why.reason, codes.CXL_REJ_BY_RULE))
        return (
            f"37={event.order_id or 'NONE'}\x0111={event.cl_ord_id}\x0141={event.orig_cl_ord_id}\x01"
            f"39={_ORD_STATUS[event.status]}\x01434={2 if event.is_replace else 1}\x01102={code}\x01"
            f"60={self.transact_time}\x01{self.text(event.why)}"
        )

    def mass_cancel_report(self, event: MassCancelAnswered, request_type: str) -> str:
        self.last_exec_id += 1
        head = f"37=M{self.last_exec_id}\x0111={event.cl_ord_id}\x01530={request_type}\x0160={self.transact_time}\x01"
        if event.refusal is None:
            return f"{head}531={request_type}\x01533={event.count}\x01"
        # MassCancelRejectReason(532) is a single character, so a FIX engine would refuse its value for "other", 99.
        code = {Reason.UNSUPPORTED_ORDER: "0", Reason.UNKNOWN_SERIES: request_type}.get(event.refusal.reason)
        reason = f"532={code}\x01" if code else ""
        return f"{head}531=0\x01{reason}{self.text(event.refusal)}"

    def _code(self, why: Explanation, ours: int) -> int:
        theirs = self._wordings.get(why.reason, _OURS).code
        return ours if theirs is None else theirs

    def _accepted(self, event: Accepted) -> str:
        return self.report(event, "0", "" if event.why is None else self.text(event.why))

    def _rejected(self, event: Rejected) -> str:
        return self.report(event, "8", self.rejection(event.why))

    def _restated(self, event: Restated) -> str:
        if event.why.reason is Reason.ZERO_BID_CONVERTED and not self._report_conversion:
            return ""
        reason = codes.EXEC_RESTATEMENT_REASON[event.why.reason]
        return self.report(event, "D", f"378={reason}\x01{self.text(event.why)}")

    def _traded(self, event: Traded) -> str:
        details = _last_fill(event.price, event.quantity, event.liquidity)
        if event.away_market:
            details += f"30={event.away_market}\x01"
        return self.report(event, "F", details, exec_ids.of_fill(event.trade_id, event.terms.side))

    def _complex_traded(self, event: ComplexTraded) -> str:
        return self.report(event, "F", _last_fill(event.net_price, event.units, event.liquidity))

    def _leg_traded(self, event: LegTraded) -> str:
        """As if the leg were a simple order with no price, in contracts."""
        terms, (series, ratio) = event.terms, event.leg
        buys, size = (ratio > 0) == (terms.side == "buy"), abs(ratio)
        echo = f"{multileg.echo_of_leg(terms.echo, (terms.legs or ()).index(event.leg))}54={1 if buys else 2}\x01"
        own = Terms(terms.cl_ord_id, series, "other", "other", "other", terms.quantity * size, echo=echo)
        leg = OrderEvent(event.order_id, event.owner, own, event.status, event.filled * size, event.leg_notional)
        return self.report(leg, "F", _last_fill(event.price, event.units * size, event.liquidity))

    def _busted(self, event: Busted) -> str:
        exec_id = exec_ids.of_bust(event.trade.id, event.terms.side)
        return self.report(event, "H", self._amendment(event, event.trade.corrections), exec_id)

    def _corrected(self, event: Corrected) -> str:
        exec_id = exec_ids.of_fill(event.trade.id, event.terms.side, event.trade.corrections)
        return self.report(event, "G", self._amendment(event, event.trade.corrections - 1), exec_id)

    def _amendment(self, event: Busted | Corrected, last_correction: int) -> str:
        """ExecRefID(19) names the trade's latest report, as FIX 4.4 asks."""
        trade = event.trade
        away = f"30={trade.away_market}\x01" if trade.away_market else ""
        return (
            f"19={exec_ids.of_fill(trade.id, event.terms.side, last_correction)}\x01"
            f"31={format_price(trade.price)}\x0132={trade.quantity}\x01{away}{self.text(event.why)}"
        )

    def _replaced(self, event: Replaced) -> str:
        return self.report(event, "5", f"41={event.orig_cl_ord_id}\x01")

    def _cancelled(self, event: Cancelled) -> str:
        return self.report(event, "4", f"41={event.orig_cl_ord_id}\x01")

    def _ended(self, event: Ended) -> str:
        return self.report(event, _ORD_STATUS[event.status], self.text(event.why))  # the two fields share these codes


@lru_cache(maxsize=8192)
def _last_fill(price: int, quantity: int, liquidity: Liquidity) -> str:
    return f"31={format_price(price)}\x0132={quantity}\x01851={codes.LAST_LIQUIDITY_IND[liquidity]}\x01"


@lru_cache(maxsize=8192)
def _amounts(
    status: Status, quantity: int, filled: int, notional: int, kind: OrderType, price: int, stop: int, elected: bool
) -> str:
    """Up to the value of TransactTime(60). What the terms could not hold is 0 or HUGE_QUANTITY here, and is echoed."""
    held = 0 < quantity < codes.HUGE_QUANTITY
    size = f"38={quantity}\x01" if held else ""
    order_type = f"40={codes.ORD_TYPE[kind]}\x01" if kind != "other" else ""
    prices = f"44={format_price(price)}\x01" if price else ""
    if stop:
        prices += f"99={format_price(stop)}\x01636={'Y' if elected else 'N'}\x01"
    leaves = quantity - filled if status in ("new", "partially_filled") else 0
    return (
        f"39={_ORD_STATUS[status]}\x01{size}{order_type}{prices}151={leaves}\x0114={filled}\x01"
        f"6={format_average(notional, filled)}\x0160="
    )
