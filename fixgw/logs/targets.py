"""What a log is replayed against: a venue of our own whose market time follows the log, or a running acceptor."""

import time
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from fixgw.logs.message import Fields, LoggedMessage, is_masked
from fixgw.script.credentials import credentials_of
from fixgw.script.recording_venue import advances
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.model import Settings
from fixgw.wire.tags import Tag
from fixgw.wire.timestamps import format_timestamp, parse_timestamp

_LAST_TIME = 4_102_444_800_000  # The year 2100. A later time stands for "never".


def moment(ms: int) -> datetime:
    return datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=ms)


class Acceptor:
    """An acceptor that is already running, perhaps not ours, on its own clock."""

    answers_at_once = False

    def __init__(self, host: str, port: int, password: str | None = None) -> None:
        self.host, self.port = host, port
        self._password = password

    def start(self, log_time: int | None, stack: ExitStack) -> None:
        """It runs already."""

    def advance(self, ms: int) -> None:
        """Its clock is not ours to move."""

    def credentials(self, comp_id: str, logon: LoggedMessage | None) -> Fields:
        """A log's own password is never sent: it was meant for another host."""
        username = logon.get(Tag.USERNAME) if logon else ""
        given = [(Tag.USERNAME, "" if is_masked(username) else username), (Tag.PASSWORD, self._password or "")]
        return [(tag, value) for tag, value in given if value]

    def expire_time(self, logged: str, log_time: int | None) -> str:
        """Move an ExpireTime(126) so that the order has as long to live as it had in the log."""
        expires = parse_timestamp(logged)
        if expires is None or log_time is None or expires > _LAST_TIME:
            return logged
        return format_timestamp(expires - log_time + time.time_ns() // 1_000_000)


class FreshVenue:
    """An embedded venue, started for the replay, whose market time follows the log."""

    answers_at_once = True  # It answers in order, so a TestRequest round trip proves that no more is coming.
    host = EmbeddedVenue.host
    port = 0

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def start(self, log_time: int | None, stack: ExitStack) -> None:
        start = self._settings.start_time if log_time is None else moment(log_time)
        settings = self._settings.model_copy(update={"clock": "manual", "start_time": start})
        # Without a data folder, the venue would keep every message in memory.
        data_dir = Path(stack.enter_context(TemporaryDirectory(prefix="fixgw-replay-")))
        self._venue = stack.enter_context(EmbeddedVenue(settings, data_dir))
        self.port = self._venue.port

    def advance(self, ms: int) -> None:
        for arguments in advances(ms):
            self._venue.perform("advance", arguments)

    def credentials(self, comp_id: str, logon: LoggedMessage | None) -> Fields:
        return credentials_of(comp_id, self._settings)

    def expire_time(self, logged: str, log_time: int | None) -> str:
        return logged


Target = Acceptor | FreshVenue
