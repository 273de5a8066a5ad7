"""`fixgw serve --record`: follows a venue, and writes what happens in it as a scenario.

It records what the venue acted on, and not what crossed the wire. The runner keeps its own sequence numbers, so
heartbeats, gaps and duplicates are left out, and an order that came by resend stands where it was served.
"""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import structlog

from fixgw.script.messages import whole
from fixgw.script.recording_file import RecordingFile, RecordingFull
from fixgw.script.recording_steps import Pairs, ScenarioWriter, can_be_sent_again, header_text
from fixgw.script.recording_venue import advances, typed_arguments, typed_venue
from fixgw.session.notices import Cause, Kind, Notice
from fixgw.settings.errors import InputError
from fixgw.venue.actions import ACTIONS
from fixgw.venue.actions.venue import Advance, Reset
from fixgw.venue.events import Noticed, Party, Performed, Received, Sent, Served, VenueEvent
from fixgw.venue.venue import Venue
from fixgw.wire.decoding import decode
from fixgw.wire.standard import FIX44

_VERBS = {model: name for name, model in ACTIONS.items()}

log = structlog.get_logger()


@contextmanager
def recording(path: Path) -> Iterator[Callable[[Venue], None]]:
    """Claim the file, and give the function that starts the recording. If that is never called, no file is left."""
    file = RecordingFile(path)
    try:
        yield lambda venue: venue.events.listeners.append(Recorder(venue, file).hear)
    finally:
        file.discard_if_unused()


@dataclass(slots=True)
class _Client:
    """What the runner's client for one FIX session will have seen by the last step."""

    epoch: int | None  # None once the venue has forgotten the session
    name: str | None = None  # in a step; the first session needs none
    listed: bool = False
    online: bool = False
    missed: list[Pairs] = field(default_factory=list)
    unserved: dict[int, Pairs] = field(default_factory=dict)  # by MsgSeqNum(34), in case a Reject follows


class Recorder:
    def __init__(self, venue: Venue, file: RecordingFile) -> None:
        self._file = file
        self._start = self._time = venue.events.market_time
        self._advanced_to = 0
        self._most_unserved = venue.settings.limits.queued_messages + 1
        self._clients: dict[tuple[str, str], _Client] = {}
        self._keys = {
            "name": f"Recording {file.path.stem}",
            "venue": typed_venue(venue.settings, self._start),
            "series": None,
        }
        self._steps = io.StringIO()
        self._writer = ScenarioWriter(self._steps)
        self._header = header_text(self._keys | {"sessions": {"CLIENT": {"logon": False}}})
        self._stopped = False
        self._writer.step("expect_nothing")  # so that it is a scenario from the start
        try:
            file.write(self._header, self._take_steps())
        except (OSError, RecordingFull) as error:
            raise InputError(f"The recording cannot be written to {file.path}: {error}.") from None

    def hear(self, events: Sequence[VenueEvent]) -> None:
        """One commit makes one write, so that no request is ever in the file without its answers."""
        if self._stopped:
            return
        for event in events:
            self._record(event)
        self._catch_up(self._advanced_to)
        self._advanced_to = 0
        try:
            self._file.write(self._header, self._take_steps())
        except (OSError, RecordingFull) as error:
            self._stopped = True
            log.error("recording_stopped", file=str(self._file.path), reason=str(error))

    def _record(self, event: VenueEvent) -> None:
        match event:
            case Received(_, party, raw):
                self._hold(self._client(party), _pairs(raw))
            case Served(time, party, raw):
                client, pairs = self._client(party), _pairs(raw)
                client.unserved.pop(_number(pairs, 34), None)
                self._catch_up(time)
                self._writer.send(pairs, client.name)
            case Sent(time, party, raw, again=False):
                self._sent(time, self._client(party), _pairs(raw))
            case Noticed(time, Party() as party, notice):
                self._noticed(time, party, notice)
            case Performed():
                self._performed(event)

    def _client(self, party: Party) -> _Client:
        return self._clients.setdefault((party.client_comp_id, party.venue_comp_id), _Client(epoch=0))

    def _hold(self, client: _Client, pairs: Pairs) -> None:
        client.unserved[_number(pairs, 34)] = pairs
        if len(client.unserved) > self._most_unserved:
            del client.unserved[next(iter(client.unserved))]

    def _sent(self, time: int, client: _Client, pairs: Pairs) -> None:
        fields = dict(pairs)
        if fields[35] == "3":
            request = client.unserved.pop(_number(pairs, 45), None)
            if request is None or not can_be_sent_again(request, pairs):
                self._writer.comment(f"Left out, as the fault is in the FIX session: {fields.get(58, 'a Reject')}")
                return
            self._writer.send(request, client.name)
        elif fields[35] in FIX44.admin_types:
            return
        if client.online:
            self._catch_up(time)
            self._writer.expect(pairs, client.name)
        else:
            client.missed.append(pairs)

    def _noticed(self, time: int, party: Party, notice: Notice) -> None:
        client = self._client(party)
        if notice.kind is Kind.LOGGED_ON:
            self._log_on(time, party, client)
        elif notice.cause is not None and client.online:
            self._catch_up(time)
            if notice.cause not in (Cause.CLIENT_LOGOUT, Cause.CONNECTION_LOST):
                self._writer.comment(f"The venue ended the connection: {notice.cause.value}")
            self._writer.step("log_out" if notice.cause is Cause.CLIENT_LOGOUT else "hang_up", None, client.name)
            client.online = False
            client.unserved.clear()

    def _log_on(self, time: int, party: Party, client: _Client) -> None:
        if not client.listed:
            self._list(party, client)
        restarts = client.epoch != party.epoch
        if not client.online:
            self._catch_up(time)
            self._writer.step("log_on", {"ResetSeqNumFlag": "Y"} if restarts else None, client.name)
            for pairs in () if restarts else client.missed:
                self._writer.expect(pairs, client.name, resent=True)
        client.epoch, client.online = party.epoch, True
        client.missed.clear()
        client.unserved.clear()

    def _list(self, party: Party, client: _Client) -> None:
        client.name, client.listed = self._writer.add_session(party.client_comp_id, party.venue_comp_id), True
        self._header = header_text(self._keys | {"sessions": self._writer.sessions})

    def _performed(self, performed: Performed) -> None:
        action = performed.action
        self._catch_up(performed.market_time)
        if isinstance(action, Advance) and performed.refused is None:
            self._advanced_to = performed.market_time + action.seconds  # in parts, if a midnight logs clients out
            return
        arguments = typed_arguments(action)
        for key, tag in (("order_id", 37), ("auction_id", 23), ("exec_id", 17)):
            if key in arguments:
                arguments[key] = self._writer.variable_for(tag, str(arguments[key]))
        self._writer.step(_VERBS[type(action)], arguments, refused=performed.refused)
        if isinstance(action, Reset):
            self._time = self._start
            for client in self._clients.values():
                if not client.online:
                    client.epoch = None

    def _catch_up(self, time: int) -> None:
        for arguments in advances(time - self._time):
            self._writer.step("advance", arguments)
        self._time = max(self._time, time)

    def _take_steps(self) -> str:
        text = self._steps.getvalue()
        self._steps.seek(0)
        self._steps.truncate()
        return text


def _pairs(raw: bytes) -> Pairs:
    """A tag that is no number is given as 0, which no field has."""
    return [(each.tag, each.value) for each in decode(raw)]


def _number(pairs: Pairs, tag: int) -> int:
    return whole(dict(pairs).get(tag)) or 0
