"""The FIX engine: a QuickFIX initiator that validates all it receives with its dialect's dictionary.

QuickFIX does the session protocol: heartbeats, sequence numbers, resends and reconnecting.
"""

from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import quickfix  # type: ignore[import-untyped]

from examples.oms.dialects import DIALECTS
from examples.oms.orders import Fields

HEADER = (35, 50)
WITH_TRANSACT_TIME = {"D", "F", "G", "q", "AB", "AC", "s"}
MD_ENTRIES = 268

SETTINGS = """\
[DEFAULT]
ConnectionType=initiator
SocketConnectHost={host}
SocketConnectPort={port}
SocketNodelay=Y
ReconnectInterval=1
HeartBtInt={heartbeat_seconds}
StartTime=00:00:00
EndTime=00:00:00
FileStorePath={folder}
UseDataDictionary=Y
DataDictionary={dictionary}

[SESSION]
BeginString={dialect.begin_string}
SenderCompID={comp_id}
TargetCompID={dialect.venue}
"""

# The binding can crash when its objects are freed, so they are kept until the process ends.
_KEPT: list[object] = []


class Engine(quickfix.Application):  # type: ignore[misc]
    heartbeat_seconds = 3  # Short, because two tests wait for a Heartbeat.

    def __init__(self, receive: Callable[[Fields], None], comp_id: str = "EXAMPLE") -> None:
        super().__init__()
        self.listeners = [receive]
        self._comp_id = comp_id
        self._cl_ord_ids: dict[str, str] = {}  # Of the requests, by MsgSeqNum(34).

    @property
    def session(self) -> quickfix.Session:
        return quickfix.Session.lookupSession(self._id)

    def start(self, host: str, port: str, folder: Path, dialect_name: str) -> None:
        self.place = host, port, folder, dialect_name
        self._dialect = dialect = DIALECTS[dialect_name]()
        self._id = quickfix.SessionID(dialect.begin_string, self._comp_id, dialect.venue)
        values = {"comp_id": self._comp_id, "dialect": dialect, "dictionary": dialect.dictionary(folder)}
        values["heartbeat_seconds"] = self.heartbeat_seconds
        path = folder / f"{self._comp_id}.cfg"
        path.write_text(SETTINGS.format(host=host, port=port, folder=folder, **values), encoding="utf-8")
        settings = quickfix.SessionSettings(str(path))
        store = quickfix.FileStoreFactory(settings)
        initiator = quickfix.SocketInitiator(self, store, settings)
        _KEPT.extend((self, settings, store, initiator))
        initiator.start()

    def send(self, fields: Fields) -> None:
        message = quickfix.Message()
        fields = self._dialect.outgoing(fields)
        _fill(message.getHeader(), {tag: value for tag, value in fields.items() if tag in HEADER})
        _fill(message, {tag: value for tag, value in fields.items() if tag not in HEADER})
        if fields[35] in WITH_TRANSACT_TIME:
            message.setField(60, f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}")
        quickfix.Session.sendToTarget(message, self._id)

    def toApp(self, message: quickfix.Message, session_id: quickfix.SessionID) -> None:
        if message.isSetField(11):
            self._cl_ord_ids[message.getHeader().getField(34)] = message.getField(11)

    def fromAdmin(self, message: quickfix.Message, session_id: quickfix.SessionID) -> None:
        if message.getHeader().getField(35) == "3":  # QuickFIX only logs a Reject, but it may end an order.
            self._pass_on(message)

    def fromApp(self, message: quickfix.Message, session_id: quickfix.SessionID) -> None:
        self._pass_on(message)

    def _pass_on(self, message: quickfix.Message) -> None:
        pairs = (pair.partition("=") for pair in message.toString().split("\x01")[:-1])
        received = _read([(int(tag), value) for tag, _, value in pairs])
        if cl_ord_id := self._cl_ord_ids.get(received.get(45, "")):  # A reject names its request in RefSeqNum(45).
            received[11] = cl_ord_id
        for fields in self._dialect.incoming(received):
            for listener in self.listeners:
                listener(fields)

    def _ignore(self, *arguments: object) -> None:
        """QuickFIX requires every callback."""

    onCreate = onLogon = onLogout = toAdmin = _ignore


def _fill(target: quickfix.FieldMap, fields: Fields) -> None:
    for tag, value in fields.items():
        if isinstance(value, str):
            target.setField(tag, value)
            continue
        for entry in value:
            group = quickfix.Group(tag, next(iter(entry)))
            _fill(group, entry)
            target.addGroup(group)


def _read(pairs: list[tuple[int, str]]) -> Fields:
    """Of the repeating groups, this OMS needs only market data's. The group's first field starts each entry."""
    fields: Fields = dict(pairs)
    if MD_ENTRIES in fields:
        following = pairs[pairs.index((MD_ENTRIES, fields[MD_ENTRIES])) + 1 :]
        entries: list[Fields] = []
        for tag, value in following if int(fields[MD_ENTRIES]) else ():
            if tag == following[0][0]:
                entries.append({})
            entries[-1][tag] = value
        fields[MD_ENTRIES] = entries
    return fields
