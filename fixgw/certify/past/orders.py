"""Follows each order through its chain of ClOrdIDs, and checks the requests that name it."""

from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from fixgw.certify.past import checks
from fixgw.certify.past.entries import Entry
from fixgw.certify.past.inbound import Inbound
from fixgw.certify.past.marks import Marks
from fixgw.certify.past.outbound import Outbound
from fixgw.certify.past.timing import Clocks
from fixgw.dialects.instrument import read_series
from fixgw.logs.message import is_masked
from fixgw.script.lru import DEFAULT_SIZE, LruCache
from fixgw.wire.tags import MsgType, Tag

_NEW_TYPES = frozenset({MsgType.NEW_ORDER_SINGLE, MsgType.NEW_ORDER_MULTILEG})
_REPLACE_TYPES = frozenset({MsgType.ORDER_CANCEL_REPLACE_REQUEST, MsgType.MULTILEG_ORDER_CANCEL_REPLACE})
REQUEST_TYPES = _NEW_TYPES | _REPLACE_TYPES | {MsgType.ORDER_CANCEL_REQUEST}

_ENDINGS = {"2": "filled", "4": "cancelled", "8": "rejected", "C": "expired"}  # OrdStatus(39)
_REPLACED, _REJECTED = "5", "8"  # ExecType(150)
_UNKNOWN_ORDER = "1"  # CxlRejReason(102)
_OF_A_LEG = "2"  # MultiLegReportingType(442)
_SELLS = frozenset("256")  # Side(54). FIX lets a replace change a sell to a short sale, and back.
_SERIES_TAGS = (
    *(Tag.SYMBOL, Tag.MATURITY_MONTH_YEAR, Tag.MATURITY_DAY),
    *(Tag.MATURITY_DATE, Tag.PUT_OR_CALL, Tag.STRIKE_PRICE),
)


@dataclass(slots=True)
class _Order:
    entry: Entry | None = None  # None if it was sent before the log begins.
    ending: Entry | None = None
    latest: "_Link | None" = None  # The last replace that the venue accepted.


@dataclass(slots=True)
class _Link:
    """One ClOrdID of an order's chain."""

    cl_ord_id: str
    order: _Order
    request: Entry | None = None
    answer: Entry | None = None  # The venue's first word of it, if that came before any request.
    refusal: Entry | None = None
    superseded: Entry | None = None  # The report of the replace that took its place.
    is_reused: bool = False
    is_stray: bool = False  # It names an order that a log with all the OMS's messages does not have.


class Orders:
    def __init__(self, marks: Marks, clocks: Clocks, inbound: Inbound, outbound: Outbound) -> None:
        self._marks = marks
        self._clocks = clocks
        self._inbound = inbound
        self._outbound = outbound
        self._links: LruCache[str, _Link] = LruCache()
        self._count = 0

    def sent(self, entry: Entry) -> None:
        cl_ord_id = entry.get(Tag.CL_ORD_ID)
        if not cl_ord_id or is_masked(cl_ord_id):
            return
        link = self._links.get(cl_ord_id)
        if self._outbound.is_repeat(entry):
            self._marks.exercise(checks.RESENT_AS_NEW)
            if link and link.request:
                return
        if link and link.request:
            if link.request.is_same_day(entry):
                self._check_reuse(entry, link, link.request)
                if entry.get(Tag.POSS_RESEND) == "Y" or entry.is_resend or entry.msg_type not in _NEW_TYPES:
                    return
            link = _Link(cl_ord_id, _Order(), is_reused=link.request.is_same_day(entry))
        elif link and not (link.answer and link.answer in self._marks.recent and link.answer.is_same_day(entry)):
            link = None  # It is of an order from before the log begins.
        self._count += 1
        if self._count > 1:
            self._marks.exercise(checks.DUPLICATES)
        link = link or _Link(cl_ord_id, _Order())  # There is one already if the answer was logged first.
        link.request = entry
        if entry.msg_type in _NEW_TYPES:
            link.order.entry = entry
            self._check_copy(entry)
        else:
            self._check_request(entry, link)
        self._links.put(cl_ord_id, link)

    def report(self, entry: Entry) -> None:
        cl_ord_id, status = entry.get(Tag.CL_ORD_ID), entry.get(Tag.ORD_STATUS)
        if not cl_ord_id or entry.get(Tag.MULTI_LEG_REPORTING_TYPE) == _OF_A_LEG:
            return
        link = self._link(cl_ord_id, entry)
        order, is_rejection = link.order, entry.get(Tag.EXEC_TYPE) == _REJECTED
        if is_rejection and order.entry is not link.request:
            link.refusal = entry
        elif is_rejection and link.is_reused:
            return  # It may be the duplicate that is rejected, while the first order works on.
        elif status in _ENDINGS:
            order.ending = order.ending or entry
        elif not entry.is_resend or (order.ending and entry.seq > order.ending.seq):
            order.ending = None  # A bust or a replace can bring an order back.
        if entry.get(Tag.EXEC_TYPE) == _REPLACED and not link.superseded and order.latest is not link:
            for earlier in (order.latest, self._links.get(entry.get(Tag.ORIG_CL_ORD_ID))):
                if earlier and earlier is not link:
                    earlier.superseded = earlier.superseded or entry
            order.latest = link

    def cancel_reject(self, entry: Entry) -> None:
        link = self._link(entry.get(Tag.CL_ORD_ID), entry)
        if link.refusal or link.is_reused:
            return
        link.refusal = entry
        if link.request and link.order.entry is None and entry.get(Tag.CXL_REJ_REASON) == _UNKNOWN_ORDER:
            text = f"neither the log nor the venue knows the order {link.request.get(Tag.ORIG_CL_ORD_ID)}"
            (self._marks.fail if link.is_stray else self._marks.warn)(checks.UNKNOWN_ORDERS, text, link.request, entry)

    def rejected(self, request: Entry, reject: Entry) -> None:
        """A Reject or a BusinessMessageReject."""
        link = self._links.get(request.get(Tag.CL_ORD_ID))
        if link and link.request is request:
            link.refusal = reject

    def _link(self, cl_ord_id: str, answer: Entry) -> _Link:
        if (link := self._links.get(cl_ord_id)) is None:
            earlier = self._links.get(answer.get(Tag.ORIG_CL_ORD_ID))
            link = _Link(cl_ord_id, earlier.order if earlier else _Order(), answer=answer)
            if cl_ord_id and not is_masked(cl_ord_id):
                self._links.put(cl_ord_id, link)
        return link

    def _check_reuse(self, entry: Entry, link: _Link, first: Entry) -> None:
        marks = self._marks
        link.is_reused = True
        if entry.get(Tag.POSS_RESEND) == "Y":
            marks.exercise(checks.RESENT_AS_NEW)
            return
        if entry.is_resend and entry.seq == first.seq:
            return  # A resend that differs is another check's fault.
        # The venue's application never saw a message that was gap-filled, or that got a Reject.
        is_unseen = self._outbound.withdrawn.get(first.line) or (
            link.refusal and link.refusal.msg_type == MsgType.REJECT
        )
        mark = marks.warn if is_unseen else marks.fail
        is_copy = _body_without(entry, Tag.TRANSACT_TIME) == _body_without(first, Tag.TRANSACT_TIME)
        if is_copy and (entry.is_resend or self._outbound.was_asked_for(first) or entry.body == first.body):
            text = (
                f"{link.cl_ord_id} of line {first.line} is sent again under a new number, {entry.seq}, "
                "with no PossResend(97), so the venue must take it as new"
            )
            mark(checks.RESENT_AS_NEW, text, entry, first)
            if self._outbound.was_asked_for(first):
                return
        mark(checks.DUPLICATES, f"ClOrdID(11) {link.cl_ord_id} was used on line {first.line}", entry, first)

    def _check_copy(self, entry: Entry) -> None:
        """Two orders may be alike, so a copy under another ClOrdID is only suspect."""
        for asked in () if entry.is_resend else self._outbound.just_asked_for():
            if _body_without(asked, Tag.CL_ORD_ID) == _body_without(entry, Tag.CL_ORD_ID):
                text = f"but for its ClOrdID(11), this is the order on line {asked.line} that the venue asked for again"
                self._marks.warn(checks.RESENT_AS_NEW, text, entry, asked)
                return

    def _check_request(self, entry: Entry, link: _Link) -> None:
        name = entry.get(Tag.ORIG_CL_ORD_ID)
        if name == link.cl_ord_id:
            self._marks.fail(checks.DUPLICATES, f"ClOrdID(11) and OrigClOrdID(41) are both {name}", entry)
        named = self._links.get(name)
        seen = named and (named.request or named.answer)
        if seen and not seen.is_same_day(entry) and not self._outbound.is_whole:
            return  # The ClOrdID may have been used again today, in a message that the log lacks.
        if named is None:
            link.is_stray = self._outbound.is_whole and self._count < DEFAULT_SIZE and not is_masked(name)
            if link.is_stray and name:
                text = f"the log has no order {name}; it may be of an earlier day"
                self._marks.warn(checks.UNKNOWN_ORDERS, text, entry)
            return
        link.order = order = named.order
        self._marks.exercise(checks.UNKNOWN_ORDERS)
        if order.entry:
            self._check_terms(entry, order.entry)
        if entry.is_resend or entry.get(Tag.POSS_RESEND) == "Y":
            return  # It was made at some earlier time.
        self._marks.exercise(checks.DEAD_ORDERS)
        if order.ending and self._knew(order.ending, entry):
            self._mark_dead(entry, name, order.ending)
        elif order.latest or named.request is not order.entry:
            self._check_chain(entry, named)

    def _knew(self, answer: Entry, request: Entry) -> bool:
        """Whether the OMS must have read the venue's answer before it sent its request."""
        recovery = self._inbound.recovery
        if self._inbound.is_behind or (recovery and not self._clocks.had_time(recovery, request)):
            return False
        return self._clocks.had_time(answer, request)

    def _mark_dead(self, entry: Entry, name: str, ending: Entry) -> None:
        word, seconds = _ENDINGS[ending.get(Tag.ORD_STATUS)], self._clocks.since(ending, entry)
        text = f"this {entry.name} is for {name}, reported as {word} {seconds:.0f} s before, on line {ending.line}"
        # FIX lets a replace raise the quantity of a filled order.
        is_raised = entry.msg_type in _REPLACE_TYPES and word == "filled" and _quantity(entry) > _quantity(ending)
        (self._marks.warn if is_raised else self._marks.fail)(checks.DEAD_ORDERS, text, entry, ending)

    def _check_chain(self, entry: Entry, named: _Link) -> None:
        self._marks.exercise(checks.CHAINS)
        name, latest = named.cl_ord_id, named.order.latest
        if named.superseded and latest and self._knew(named.superseded, entry):
            text = (
                f"OrigClOrdID(41) is {name}, which was replaced on line {named.superseded.line}; "
                f"the order is now {latest.cl_ord_id}"
            )
            self._marks.fail(checks.CHAINS, text, entry, named.superseded)
        elif named.refusal and named.request is not named.order.entry and self._knew(named.refusal, entry):
            text = f"OrigClOrdID(41) is {name}, a request that the venue refused on line {named.refusal.line}"
            self._marks.fail(checks.CHAINS, text, entry, named.refusal)

    def _check_terms(self, entry: Entry, order: Entry) -> None:
        self._marks.exercise(checks.TERMS)
        changed = [tag for tag in _SERIES_TAGS if _differs(entry.get(tag), order.get(tag))]
        series = (
            [read_series(dict(each.fields)) for each in (entry, order)] if changed or entry.get(Tag.CFI_CODE) else []
        )
        if series and all(isinstance(each, str) for each in series):  # One series can be written in several ways.
            changed = [] if series[0] == series[1] else changed or [Tag.CFI_CODE]
        sides = {entry.get(Tag.SIDE), order.get(Tag.SIDE)}
        if _differs(entry.get(Tag.SIDE), order.get(Tag.SIDE)) and not sides <= _SELLS:
            changed.insert(0, Tag.SIDE)
        if changed:
            label = entry.dictionary.label
            text = "; ".join(f"{label(tag)} is {entry.get(tag)}, and was {order.get(tag)}" for tag in changed)
            self._marks.fail(checks.TERMS, f"{text} in the order on line {order.line}", entry, order)


def _body_without(entry: Entry, tag: int) -> list[tuple[int, str]]:
    return [field for field in entry.body if field[0] != tag]


def _decimal(text: str) -> Decimal | None:
    try:
        value = Decimal(text)
    except InvalidOperation:
        return None
    return value if value.is_finite() else None


def _quantity(entry: Entry) -> Decimal:
    return _decimal(entry.get(Tag.ORDER_QTY)) or _decimal(entry.get(Tag.CUM_QTY)) or Decimal()


def _differs(one: str, other: str) -> bool:
    """A field that either message leaves out is no change, and nor is 50.00 for 50."""
    if not (one and other) or one == other:
        return False
    return _decimal(one) is None or _decimal(one) != _decimal(other)
