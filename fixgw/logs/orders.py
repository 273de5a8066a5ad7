"""Follows each order through its ClOrdIDs, and from its OrderID(37) in the log to the one that the venue gave it."""

from dataclasses import dataclass

from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage, is_masked
from fixgw.script.lru import LruCache
from fixgw.wire.tags import MsgType, Tag


@dataclass(slots=True)
class Order:
    name: str  # Its first ClOrdID(11), or its QuoteID(117). For a request that has neither, its MsgType(35).
    line: int  # Of the last request about it.
    venue_id: str = ""


class Orders:
    """Finds the order that a request or an answer is about, by any ID or MsgSeqNum(34) that has named it."""

    def __init__(self) -> None:
        self._by_cl_ord_id: LruCache[tuple[Session, str], Order] = LruCache()
        self._of_any_session: LruCache[str, Order] = LruCache()  # A drop copy reports other sessions' orders.
        self._by_logged_id: LruCache[tuple[str, str], Order] = LruCache()
        self._by_logged_seq: LruCache[tuple[Session, str], Order] = LruCache()
        self._by_sent_seq: LruCache[tuple[Session, str], Order] = LruCache()

    def requested(self, session: Session, request: LoggedMessage, sent_seq: int) -> None:
        order = self._by_cl_ord_id.get((session, request.get(Tag.ORIG_CL_ORD_ID) or request.get(Tag.CL_ORD_ID)))
        order = order or self.with_logged_id(session, request.get(Tag.ORDER_ID))
        order = order or Order(
            request.get(Tag.CL_ORD_ID) or request.get(Tag.QUOTE_ID) or _name_by_type(request), request.line
        )
        order.line = request.line
        self._by_logged_seq.put((session, request.get(Tag.MSG_SEQ_NUM).lstrip("0")), order)
        self._by_sent_seq.put((session, str(sent_seq)), order)
        # A cross, a list or a mass quote carries several orders. A quote's fills have its ID as their ClOrdID(11).
        id_tags = (
            (Tag.QUOTE_ID, Tag.QUOTE_ENTRY_ID)
            if request.get(Tag.MSG_TYPE) in (MsgType.QUOTE, MsgType.MASS_QUOTE)
            else (Tag.CL_ORD_ID,)
        )
        for place, cl_ord_id in enumerate(value for tag, value in request.fields if tag in id_tags and value):
            if self._by_cl_ord_id.get((session, cl_ord_id)) is None:
                each = Order(cl_ord_id, request.line) if place else order
                self._by_cl_ord_id.put((session, cl_ord_id), each)
                self._of_any_session.put(cl_ord_id, each)

    def with_logged_id(self, session: Session, order_id: str) -> Order | None:
        return self._by_logged_id.get((session.venue, order_id))

    def answered(self, session: Session, answer: LoggedMessage, is_logged: bool) -> Order | None:
        """The order that an answer is about, or None if it is about one that was not sent."""
        if answer.get(Tag.MSG_TYPE) in (MsgType.REJECT, MsgType.BUSINESS_MESSAGE_REJECT) and answer.get(
            Tag.REF_SEQ_NUM
        ):
            by_seq = self._by_logged_seq if is_logged else self._by_sent_seq
            return by_seq.get((session, answer.get(Tag.REF_SEQ_NUM).lstrip("0")))
        cl_ord_id = answer.get(Tag.CL_ORD_ID) or answer.get(Tag.BUSINESS_REJECT_REF_ID)
        if not cl_ord_id:
            return Order(_name_by_type(answer), answer.line)
        order = self._by_cl_ord_id.get((session, cl_ord_id)) or self._of_any_session.get(cl_ord_id)
        order_id = answer.get(Tag.ORDER_ID)
        if order and order_id not in ("", "NONE") and not is_masked(order_id):
            if is_logged:
                self._by_logged_id.put((session.venue, order_id), order)
            else:
                order.venue_id = order.venue_id or order_id
        return order


def _name_by_type(message: LoggedMessage) -> str:
    return f"{Tag.MSG_TYPE}={message.get(Tag.MSG_TYPE)}"
