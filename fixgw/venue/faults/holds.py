"""Cancels and replaces that have been answered as pending, and that the exchange has not seen yet."""

from collections import Counter
from typing import Any, NamedTuple

from fixgw.dialects.bodies import body_of, entry_of, from_json
from fixgw.dialects.reports import Pending
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.message import Entry, Message
from fixgw.wire.tags import MsgType, Tag


class Held(NamedTuple):
    order_id: int
    request: Message

    @property
    def kind(self) -> Pending:
        return "cancel" if self.request.msg_type == MsgType.ORDER_CANCEL_REQUEST else "replace"


class Holds:
    def __init__(self) -> None:
        self.by_session: dict[str, dict[str, Held]] = {}  # by ClOrdID(11), in the order in which they came
        self.pending: dict[int, Pending] = {}  # by OrderID(37). A held cancel outranks a held replace.
        self.changed = False  # since the last commit
        self._counts: dict[int, Counter[Pending]] = {}

    def find(self, session: str, cl_ord_id: str) -> Held | None:
        return self.by_session.get(session, {}).get(cl_ord_id)

    def add(self, session: str, held: Held) -> None:
        self.by_session.setdefault(session, {})[held.request.fields[Tag.CL_ORD_ID]] = held
        self._count(held, 1)

    def remove(self, session: str, cl_ord_id: str) -> Message:
        held = self.by_session[session].pop(cl_ord_id)
        if not self.by_session[session]:
            del self.by_session[session]
        self._count(held, -1)
        return held.request

    def clear(self) -> None:
        self.changed |= bool(self.by_session)
        self.by_session.clear()
        self.pending.clear()
        self._counts.clear()

    def dump(self) -> list[Any]:
        """As JSON, for the store: a client that was told "pending" is owed an answer even after a crash."""
        return [
            [
                session,
                order_id,
                held.msg_type,
                _pairs(held),
                _legs(held),
                body_of(held, held.groups.keys() - {Tag.NO_LEGS}),
            ]
            for session, requests in self.by_session.items()
            for order_id, held in requests.values()
        ]

    def load(self, dumped: list[Any]) -> None:
        """A request comes back without its envelope, which nothing needs once its session has accepted it."""
        for session, order_id, msg_type, fields, legs, *others in dumped:  # format 1 kept no other groups
            groups = {Tag.NO_LEGS: [Entry(dict(leg), {}) for leg in legs]}
            groups |= entry_of(from_json(others[0])).groups if others else {}
            self.add(session, Held(order_id, Message(b"", "", msg_type, dict(fields), groups, frozenset(dict(fields)))))

    def _count(self, held: Held, change: int) -> None:
        counts = self._counts.setdefault(held.order_id, Counter())
        counts[held.kind] += change
        if counts.total():
            self.pending[held.order_id] = "cancel" if counts["cancel"] else "replace"
        else:
            del self._counts[held.order_id], self.pending[held.order_id]
        self.changed = True


def _legs(request: Message) -> list[list[tuple[int, str]]]:
    return list(map(_pairs, request.groups.get(Tag.NO_LEGS, ())))


def _pairs(part: Message | Entry) -> list[tuple[int, str]]:
    return [each for each in part.fields.items() if each[0] not in PASSWORD_TAGS]
