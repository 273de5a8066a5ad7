"""`fixgw serve --record`: follows a venue, and writes what happens in it as a scenario.

It records what the venue acted on, and not what crossed the wire. The runner keeps its own sequence numbers, so
heartbeats, gaps and duplicates are left out, and an order that came by resend stands where it was served.
"""

import io
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import structlog

from fixgw.dialects.definition import Definition
from fixgw.script.messages import whole_number
from fixgw.script.recording_steps import Pairs, ScenarioWriter, header_text
from fixgw.script.recording_venue import advances, typed_arguments, typed_venue
from fixgw.session.notices import Cause, Kind, Notice
from fixgw.settings.errors import InputError
from fixgw.settings.reader import MAX_BYTES
from fixgw.settings.textfile import name_as_text
from fixgw.venue.actions import ACTIONS
from fixgw.venue.actions.venue import Advance, Reset
from fixgw.venue.events import Noticed, Party, Performed, Received, Sent, Served, VenueEvent
from fixgw.venue.venue import Venue
from fixgw.wire.decoding import decode
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag

_VERBS = {model: name for name, model in ACTIONS.items()}

log = structlog.get_logger()


@contextmanager
def recording(path: Path, dictionary: Dictionary) -> Iterator[Callable[[Venue], None]]:
    """Claim the file, and give the function that starts the recording. If that is never called, no file is left."""
    file = RecordingFile(path)
    try:
        yield lambda venue: venue.events.listeners.append(Recorder(venue, file, dictionary).on_events)
    finally:
        file.discard_if_unused()


@dataclass(slots=True)
class _Client:
    """What the runner's client for one FIX session will have seen by the last step."""

    epoch: int | None  # The session's epoch at its last Logon; None once a reset has made the venue forget it.
    name: str | None = None  # Its name in steps. The first session is the default, and needs none.
    listed: bool = False
    online: bool = False
    missed: list[Pairs] = field(default_factory=list)
    # Messages not yet acted on, by MsgSeqNum(34). If a Reject(3) names one, it is recorded with that Reject.
    unserved: dict[int, Pairs] = field(default_factory=dict)


class Recorder:
    """Turns the venue's events into steps: a request becomes `send`, and an answer `expect`.

    Market time that passes becomes `advance`, so that timers fire in the same order when the scenario is run.
    """

    def __init__(self, venue: Venue, file: "RecordingFile", dictionary: Dictionary) -> None:
        self._venue = venue
        self._file = file
        self._dictionary = dictionary
        self._start = self._time = venue.events.market_time
        self._advanced_to = 0
        self._most_unserved = venue.settings.limits.queued_messages + 1
        self._clients: dict[tuple[str, str], _Client] = {}
        self._keys = {
            "name": f"Recording {name_as_text(file.path.stem)}",
            "venue": typed_venue(venue.settings, self._start),
            "series": None,
        }
        self._steps = io.StringIO()
        self._writer = ScenarioWriter(self._steps, dictionary)
        self._header = header_text(self._keys | {"sessions": {"CLIENT": {"logon": False}}})
        self._stopped = False
        # A scenario must check something, and the file must be valid from the start.
        self._writer.step("expect_nothing")
        try:
            file.write(self._header, self._take_steps())
        except (OSError, RecordingFull) as error:
            raise InputError(f"The recording cannot be written to {file.path}: {error}.") from None

    def on_events(self, events: Sequence[VenueEvent]) -> None:
        """Write one commit's events in one write, so that no request is ever in the file without its answers."""
        if self._stopped:
            return
        for event in events:
            self._record(event)
        self._advance_to(self._advanced_to)
        self._advanced_to = 0
        try:
            self._file.write(self._header, self._take_steps())
        except (OSError, RecordingFull) as error:
            self._stopped = True
            log.error("recording_stopped", file=str(self._file.path), reason=str(error))

    def _record(self, event: VenueEvent) -> None:
        match event:
            case Received(_, party, raw):
                self._keep_unserved(self._client(party), self._pairs(party, raw))
            case Served(time, party, raw):
                client, pairs = self._client(party), self._pairs(party, raw)
                client.unserved.pop(_number(pairs, Tag.MSG_SEQ_NUM), None)
                self._advance_to(time)
                self._writer.send(pairs, client.name)
            case Sent(time, party, raw, again=False):
                self._sent(time, self._client(party), self._pairs(party, raw))
            case Noticed(time, Party() as party, notice):
                self._noticed(time, party, notice)
            case Performed():
                self._performed(event)

    def _client(self, party: Party) -> _Client:
        return self._clients.setdefault((party.client_comp_id, party.venue_comp_id), _Client(epoch=0))

    def _dialect(self, party: Party) -> Definition | None:
        context = self._venue.sessions.by_name.get(party.name)
        return context.dialect.definition if context else None

    def _pairs(self, party: Party, raw: bytes) -> Pairs:
        """Text that is not tag=value gets the tag 0, which no field has."""
        dialect = self._dialect(party)
        return [(each.tag, each.value) for each in decode(raw, dialect.dictionary if dialect else self._dictionary)]

    def _keep_unserved(self, client: _Client, pairs: Pairs) -> None:
        client.unserved[_number(pairs, Tag.MSG_SEQ_NUM)] = pairs
        if len(client.unserved) > self._most_unserved:
            del client.unserved[next(iter(client.unserved))]

    def _sent(self, time: int, client: _Client, pairs: Pairs) -> None:
        fields = dict(pairs)
        if fields[Tag.MSG_TYPE] == MsgType.REJECT:
            request = client.unserved.pop(_number(pairs, Tag.REF_SEQ_NUM), None)
            if request is None or not self._writer.can_be_sent_again(request, pairs, client.name):
                self._writer.comment(
                    f"Left out, as the fault is in the FIX session: {fields.get(Tag.TEXT, 'a Reject')}"
                )
                return
            self._writer.send(request, client.name)
        elif fields[Tag.MSG_TYPE] in ADMIN_TYPES:
            return
        if client.online:
            self._advance_to(time)
            self._writer.expect(pairs, client.name)
        else:
            client.missed.append(pairs)

    def _noticed(self, time: int, party: Party, notice: Notice) -> None:
        client = self._client(party)
        if notice.kind is Kind.LOGGED_ON:
            self._log_on(time, party, client)
        elif notice.cause is not None and client.online:
            self._advance_to(time)
            if notice.cause not in (Cause.CLIENT_LOGOUT, Cause.CONNECTION_LOST):
                self._writer.comment(f"The venue ended the connection: {notice.cause.value}")
            self._writer.step("log_out" if notice.cause is Cause.CLIENT_LOGOUT else "hang_up", None, client.name)
            client.online = False
            client.unserved.clear()

    def _log_on(self, time: int, party: Party, client: _Client) -> None:
        if not client.listed:
            self._add_session(party, client)
        restarts = client.epoch != party.epoch
        if not client.online:
            self._advance_to(time)
            self._writer.step("log_on", self._logon(party, restarts), client.name)
            for pairs in () if restarts else client.missed:
                self._writer.expect(pairs, client.name, resent=True)
        client.epoch, client.online = party.epoch, True
        client.missed.clear()
        client.unserved.clear()

    def _logon(self, party: Party, restarts: bool) -> dict[str, str] | None:
        """Without ResetSeqNumFlag(141), a client can only count from 1 again."""
        dialect = self._dialect(party)
        if not restarts:
            return None
        return {"MsgSeqNum": "1"} if dialect and not dialect.serves_reset_flag else {"ResetSeqNumFlag": "Y"}

    def _add_session(self, party: Party, client: _Client) -> None:
        client.name = self._writer.add_session(party.client_comp_id, party.venue_comp_id, self._dialect(party))
        client.listed = True
        self._header = header_text(self._keys | {"sessions": self._writer.sessions})

    def _performed(self, performed: Performed) -> None:
        action = performed.action
        self._advance_to(performed.market_time)
        if isinstance(action, Advance) and performed.refused is None:
            # It is written after its events, since a logout at midnight splits it into two steps.
            self._advanced_to = performed.market_time + action.seconds
            return
        arguments = typed_arguments(action)
        for key, tag in (("order_id", Tag.ORDER_ID), ("auction_id", Tag.IOI_ID), ("exec_id", Tag.EXEC_ID)):
            if key in arguments:
                arguments[key] = self._writer.variable_for(tag, str(arguments[key]))
        self._writer.step(_VERBS[type(action)], arguments, refused=performed.refused)
        if isinstance(action, Reset):
            self._time = self._start
            for client in self._clients.values():
                if not client.online:
                    client.epoch = None

    def _advance_to(self, time: int) -> None:
        for arguments in advances(time - self._time):
            self._writer.step("advance", arguments)
        self._time = max(self._time, time)

    def _take_steps(self) -> str:
        text = self._steps.getvalue()
        self._steps.seek(0)
        self._steps.truncate()
        return text


class RecordingFull(Exception):
    """The scenario would grow past the size that `fixgw run` reads."""

    pass


class RecordingFile:
    """A recording's file, which is a valid scenario after every write.

    Steps are appended. When the header changes, a new file replaces the old one atomically.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._header = b""
        self._size = 0
        try:
            path.open("xb").close()
        except FileExistsError:
            raise InputError(
                f"{path} exists, and --record replaces nothing. Remove it, or give another name."
            ) from None
        except OSError as error:
            raise InputError(f"The recording cannot be written to {path}: {error.strerror}.") from None

    def discard_if_unused(self) -> None:
        if not self._size:
            self.path.unlink(missing_ok=True)

    def write(self, header: str, steps: str) -> None:
        """All or nothing. Raises OSError, or RecordingFull if `fixgw run` would refuse the file for its size."""
        head, tail = header.encode(), steps.encode()
        size = self._size - len(self._header) + len(head) + len(tail)
        if size > MAX_BYTES:
            raise RecordingFull(f"a scenario holds at most {MAX_BYTES // 2**20} MB")
        if head != self._header:
            self._replace(head + self.path.read_bytes()[len(self._header) :] + tail)
        elif tail:
            self._append(tail)
        self._header, self._size = head, size

    def _append(self, data: bytes) -> None:
        try:
            with self.path.open("r+b") as file:
                file.seek(self._size)
                file.write(data)
        except OSError:
            os.truncate(self.path, self._size)
            raise

    def _replace(self, data: bytes) -> None:
        with tempfile.TemporaryDirectory(dir=self.path.parent, prefix=".recording-") as directory:
            draft = Path(directory, "draft")
            draft.write_bytes(data)
            draft.replace(self.path)


def _number(pairs: Pairs, tag: int) -> int:
    return whole_number(dict(pairs).get(tag)) or 0
