"""ExecutionReports that FIX allows and an OMS may not expect. They are made so before they are numbered."""

from collections.abc import Callable
from dataclasses import replace

from fixgw.dialects import exec_ids
from fixgw.dialects.dialect import Dialect
from fixgw.dialects.reports import Pending
from fixgw.venue.faults.active import FaultKind, Faults
from fixgw.wire.decoding import split_fields
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import encoded
from fixgw.wire.tags import MsgType, Tag
from matching.model.events import Accepted, Cancelled, Ended, OrderEvent, Traded

ID_PREFIX = "00000000-0000-4000-a000-000000000000:"

_Pairs = list[tuple[int, str]]
_PENDING_NEW = "A"  # as ExecType(150) and as OrdStatus(39)
_IDS = (Tag.ORDER_ID, Tag.EXEC_ID, Tag.EXEC_REF_ID)
_OPTIONAL = (Tag.TEXT, Tag.TRANSACT_TIME, Tag.ORD_REJ_REASON, Tag.LAST_MKT, Tag.LAST_LIQUIDITY_IND)
_AMOUNTS = (Tag.ORDER_QTY, Tag.LAST_QTY, Tag.CUM_QTY, Tag.LEAVES_QTY, Tag.PRICE, Tag.STOP_PX, Tag.LAST_PX, Tag.AVG_PX)


def _long_ids(pairs: _Pairs, _: Dictionary) -> _Pairs:
    """Only IDs that name something: a status report has the ExecID(17) 0."""
    return [(tag, ID_PREFIX + value if tag in _IDS and value != exec_ids.OF_STATUS else value) for tag, value in pairs]


def _omit_optional(pairs: _Pairs, dictionary: Dictionary) -> _Pairs:
    required = dictionary.body_layout(MsgType.EXECUTION_REPORT).required
    return [(tag, value) for tag, value in pairs if tag not in _OPTIONAL or tag in required]


def _pad_numbers(pairs: _Pairs, _: Dictionary) -> _Pairs:
    return [(tag, value + ("00" if "." in value else ".00") if tag in _AMOUNTS else value) for tag, value in pairs]


def _whole_seconds(pairs: _Pairs, _: Dictionary) -> _Pairs:
    return [(tag, value.partition(".")[0] if tag == Tag.TRANSACT_TIME else value) for tag, value in pairs]


def _reverse_fields(pairs: _Pairs, dictionary: Dictionary) -> _Pairs:
    """A repeating group keeps its order, and a data field stays behind its length."""
    outermost = dictionary.body_layout(MsgType.EXECUTION_REPORT).tags
    runs: list[_Pairs] = []
    for tag, value in pairs:
        if not runs or (tag in outermost and runs[-1][-1][0] not in dictionary.length_tags):
            runs.append([])
        runs[-1].append((tag, value))
    return [pair for run in reversed(runs) for pair in run]


_REWRITES: dict[FaultKind, Callable[[_Pairs, Dictionary], _Pairs]] = {
    FaultKind.LONG_IDS: _long_ids,
    FaultKind.OMIT_OPTIONAL: _omit_optional,
    FaultKind.PAD_NUMBERS: _pad_numbers,
    FaultKind.WHOLE_SECONDS: _whole_seconds,
    FaultKind.REVERSE_FIELDS: _reverse_fields,
}
REPORT_FAULTS = (FaultKind.PENDING_NEW, FaultKind.SKIP_ACK, FaultKind.LATE_ACK, FaultKind.LATE_FILL, *_REWRITES)


def fit_reports(dialect: Dialect, faults: Faults) -> None:
    """Pass a session's reports through its faults, if it has any of these kinds. Otherwise they cost nothing."""
    if dialect.executions is dialect.writer.executions and not faults.keys().isdisjoint(REPORT_FAULTS):
        dialect.executions = dict.fromkeys(dialect.executions, _FaultyReports(dialect, faults).write)


def unfit_reports(dialect: Dialect) -> None:
    dialect.executions = dialect.writer.executions


class _FaultyReports:
    def __init__(self, dialect: Dialect, faults: Faults) -> None:
        self._dialect = dialect
        self._faults = faults
        self._late: dict[int, tuple[Accepted | Traded, str]] = {}  # with its ExecID(17), by OrderID(37)

    def write(self, event: OrderEvent, exec_id: str, time: int, pending: Pending | None) -> tuple[str, ...]:
        def bodies(of: OrderEvent, its_id: str) -> tuple[str, ...]:
            return self._dialect.writer.executions[type(of)](of, its_id, time, pending)

        made: list[str] = []
        if isinstance(event, Accepted) and self._takes(FaultKind.PENDING_NEW):
            made += map(self._as_pending_new, bodies(event, exec_ids.of_pending(exec_id)))
        made += (body for each in self._due(event, exec_id) for body in bodies(*each))
        rewritten = tuple(map(self._rewritten, made))
        if not self._late and self._faults.keys().isdisjoint(REPORT_FAULTS):
            unfit_reports(self._dialect)
        return rewritten

    def _due(self, event: OrderEvent, exec_id: str) -> list[tuple[OrderEvent, str]]:
        """What to report now. Two reports that change places have their states changed, so CumQty(14) never falls."""
        match self._late.pop(event.order_id, None), event:
            case (Accepted() as ack, ack_id), Traded():
                ack = replace(ack, status=event.status, filled=event.filled, notional=event.notional)
                return [(event, exec_id), (ack, ack_id)]
            case (Traded() as fill, fill_id), Cancelled() | Ended(status="cancelled"):
                filled, notional = event.filled - fill.quantity, event.notional - fill.quantity * fill.price
                cancel = replace(event, filled=filled, notional=notional)
                return [(cancel, exec_id), (replace(fill, status="cancelled"), fill_id)]
            case (earlier, earlier_id), _:
                return [(earlier, earlier_id), (event, exec_id)]
            case None, Accepted() if self._takes(FaultKind.SKIP_ACK):
                return []
        if (isinstance(event, Accepted) and self._takes(FaultKind.LATE_ACK)) or (
            isinstance(event, Traded) and event.status != "filled" and self._takes(FaultKind.LATE_FILL)
        ):
            self._late[event.order_id] = event, exec_id
            return []
        return [(event, exec_id)]

    def _takes(self, kind: FaultKind) -> bool:
        return self._faults.take(kind, MsgType.EXECUTION_REPORT) is not None

    def _as_pending_new(self, body: str) -> str:
        pairs = split_fields(body, self._dialect.dictionary)
        return encoded(
            *((tag, _PENDING_NEW if tag in (Tag.EXEC_TYPE, Tag.ORD_STATUS) else each) for tag, each in pairs)
        )

    def _rewritten(self, body: str) -> str:
        dictionary = self._dialect.definition.published
        for kind, rewrite in _REWRITES.items():
            if self._takes(kind):
                body = encoded(*rewrite(split_fields(body, dictionary), dictionary))
        return body
