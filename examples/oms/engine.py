"""The FIX engine: a QuickFIX initiator that validates all it receives with the stock FIX44.xml.

QuickFIX does the session protocol: heartbeats, sequence numbers, resends and reconnecting.
"""

import sysconfig
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import quickfix  # type: ignore[import-untyped]

from examples.oms.orders import Fields

DICTIONARY = Path(sysconfig.get_path("data")) / "share" / "quickfix" / "FIX44.xml"
WITH_TRANSACT_TIME = {"D", "F", "G", "q"}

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
BeginString=FIX.4.4
SenderCompID=EXAMPLE
TargetCompID=PHLX
"""

# The binding can crash when its objects are freed, so they are kept until the process ends.
_KEPT: list[object] = []


class Engine(quickfix.Application):  # type: ignore[misc]
    heartbeat_seconds = 5  # Short, because two tests wait for a Heartbeat.

    def __init__(self, receive: Callable[[Fields], None]) -> None:
        super().__init__()
        self.receive = receive
        self._id = quickfix.SessionID("FIX.4.4", "EXAMPLE", "PHLX")

    @property
    def session(self) -> quickfix.Session:
        return quickfix.Session.lookupSession(self._id)

    def start(self, host: str, port: str, folder: Path) -> None:
        path = folder / "initiator.cfg"
        path.write_text(
            SETTINGS.format(
                host=host, port=port, folder=folder, dictionary=DICTIONARY, heartbeat_seconds=self.heartbeat_seconds
            )
        )
        settings = quickfix.SessionSettings(str(path))
        store = quickfix.FileStoreFactory(settings)
        initiator = quickfix.SocketInitiator(self, store, settings)
        _KEPT.extend((self, settings, store, initiator))
        initiator.start()

    def send(self, fields: Fields) -> None:
        message = quickfix.Message()
        for tag, value in fields.items():
            (message.getHeader() if tag == 35 else message).setField(tag, value)
        if fields[35] in WITH_TRANSACT_TIME:
            message.setField(60, f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}")
        quickfix.Session.sendToTarget(message, self._id)

    def fromApp(self, message: quickfix.Message, session_id: quickfix.SessionID) -> None:
        pairs = (pair.partition("=") for pair in message.toString().split("\x01")[:-1])
        self.receive({int(tag): value for tag, _, value in pairs})

    def _ignore(self, *arguments: object) -> None:
        """QuickFIX requires every callback."""

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = _ignore
