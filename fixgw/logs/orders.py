"""Follows each order through its ClOrdIDs, and from its OrderID(37) in the log to the one that the venue gave it."""

from dataclasses import dataclass

from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage, is_masked
from fixgw.script.recent import Recent


@dataclass(slots=True)
class Order:
    name: str  # Its first ClOrdID(11), or its QuoteID(117). For a request that has neither, its MsgType(35).
    line: int  # Of the last request about it.
    venue_id: str = ""


class Orders:
    def __init__(self) -> None:
        self._by_client_id: Recent[tuple[Session, str], Order] = Recent()
        self._of_any_session: Recent[str, Order] = Recent()  # A drop copy reports other sessions' orders.
        self._by_logged_id: Recent[tuple[str, str], Order] = Recent()
        self._by_logged_seq: Recent[tuple[Session, str], Order] = Recent()
        self._by_sent_seq: Recent[tuple[Session, str], Order] = Recent()

    def requested(self, session: Session, request: LoggedMessage, sent_seq: int) -> None:
        order = self._by_client_id.get((session, request.get(41) or request.get(11)))
        order = order or self.with_logged_id(session, request.get(37))
        order = order or Order(request.get(11) or request.get(117) or f"35={request.get(35)}", request.line)
        order.line = request.line
        self._by_logged_seq.put((session, request.get(34).lstrip("0")), order)
        self._by_sent_seq.put((session, str(sent_seq)), order)
        # A cross, a list or a mass quote carries several orders. A quote's fills have its ID as their ClOrdID(11).
        id_tags = (117, 299) if request.get(35) in ("S", "i") else (11,)
        for place, cl_ord_id in enumerate(value for tag, value in request.fields if tag in id_tags and value):
            if self._by_client_id.get((session, cl_ord_id)) is None:
                each = Order(cl_ord_id, request.line) if place else order
                self._by_client_id.put((session, cl_ord_id), each)
                self._of_any_session.put(cl_ord_id, each)

    def with_logged_id(self, session: Session, order_id: str) -> Order | None:
        return self._by_logged_id.get((session.venue, order_id))

    def answered(self, session: Session, answer: LoggedMessage, is_logged: bool) -> Order | None:
        """The order that an answer is about, or None if it is about one that was not sent."""
        if answer.get(35) in ("3", "j") and answer.get(45):
            by_seq = self._by_logged_seq if is_logged else self._by_sent_seq
            return by_seq.get((session, answer.get(45).lstrip("0")))
        cl_ord_id = answer.get(11) or answer.get(379)
        if not cl_ord_id:
            return Order(f"35={answer.get(35)}", answer.line)
        order = self._by_client_id.get((session, cl_ord_id)) or self._of_any_session.get(cl_ord_id)
        order_id = answer.get(37)
        if order and order_id not in ("", "NONE") and not is_masked(order_id):
            if is_logged:
                self._by_logged_id.put((session.venue, order_id), order)
            else:
                order.venue_id = order.venue_id or order_id
        return order
