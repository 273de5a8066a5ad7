"""What a log is replayed against: a venue of our own whose market time follows the log, or a running acceptor."""

import time
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from fixgw.dialects.definition import Definition
from fixgw.logs.message import Fields, LoggedMessage, is_masked
from fixgw.script.credentials import credentials_of
from fixgw.script.recording_venue import advances
from fixgw.script.speaking import dialect_of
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

    def __init__(self, host: str, port: int, password: str | None = None, dialect: Definition | None = None) -> None:
        self.host, self.port = host, port
        self._password = password
        self._dialect = dialect

    def dialects(self) -> list[Definition]:
        return [self._dialect] if self._dialect else []

    def dialect_of(self, comp_id: str) -> Definition | None:
        """The dialect in which to speak to it. None is the plain one of the log's version."""
        return self._dialect

    def comp_id_for(self, client: str, logged: str) -> str:
        return logged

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

    def dialects(self) -> list[Definition]:
        return self._settings.dialects()

    def dialect_of(self, comp_id: str) -> Definition | None:
        return dialect_of(comp_id, self._settings)

    def comp_id_for(self, client: str, logged: str) -> str:
        """The CompID that the client's dialect gives the venue, unless the venue file names one. Else the log's."""
        return logged if self._settings.comp_id else self._settings.venue_comp_id(client) or logged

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
