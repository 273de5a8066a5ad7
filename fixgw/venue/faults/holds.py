"""Cancels and replaces that have been answered as pending, and that the exchange has not seen yet."""

from collections import Counter
from typing import Any, NamedTuple

from fixgw.dialects import pending
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import Entry, Message
from fixgw.wire.standard import FIX44

_LEGS = 555


class Held(NamedTuple):
    order_id: int
    request: Message


class Holds:
    def __init__(self) -> None:
        self.by_session: dict[str, dict[str, Held]] = {}  # by ClOrdID(11), in the order in which they came
        self.statuses: dict[int, Counter[str]] = {}  # by OrderID(37): how many requests of each MsgType(35) wait
        self.changed = False

    def find(self, session: str, cl_ord_id: str) -> Held | None:
        return self.by_session.get(session, {}).get(cl_ord_id)

    def add(self, session: str, held: Held) -> None:
        self.by_session.setdefault(session, {})[held.request.fields[11]] = held
        self.statuses.setdefault(held.order_id, Counter())[held.request.msg_type] += 1
        self.changed = True

    def remove(self, session: str, cl_ord_id: str) -> Message:
        order_id, request = self.by_session[session].pop(cl_ord_id)
        if not self.by_session[session]:
            del self.by_session[session]
        self.statuses[order_id][request.msg_type] -= 1
        if not self.statuses[order_id].total():
            del self.statuses[order_id]
        self.changed = True
        return request

    def clear(self) -> None:
        self.changed |= bool(self.by_session)
        self.by_session.clear()
        self.statuses.clear()

    def shown(self, body: str) -> str:
        """The body of any answer, with the OrdStatus(39) that held requests give its order."""
        if (waiting := self.statuses.get(pending.order_id_of(body))) is None:
            return body
        return pending.with_pending_status(body, pending.PENDING_CANCEL if waiting["F"] else pending.PENDING_REPLACE)

    def dump(self) -> list[Any]:
        """As JSON, for the store: a client that was told "pending" is owed an answer even after a crash."""
        return [
            [session, order_id, request.msg_type, _pairs(request), list(map(_pairs, request.groups.get(_LEGS, ())))]
            for session, requests in self.by_session.items()
            for order_id, request in requests.values()
        ]

    def load(self, dumped: list[Any]) -> None:
        for session, order_id, msg_type, fields, legs in dumped:
            groups = {_LEGS: [Entry(dict(leg), {}) for leg in legs]}
            self.add(session, Held(order_id, Message(b"", FIX44.begin_string, msg_type, dict(fields), groups)))


def _pairs(part: Message | Entry) -> list[tuple[int, str]]:
    return [each for each in part.fields.items() if each[0] not in PASSWORD_TAGS]
