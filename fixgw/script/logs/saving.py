"""Writes a log as a scenario: the client's messages are its sends, and the log's answers its expectations."""

import shutil
from collections.abc import Collection
from pathlib import Path
from typing import TextIO

from fixgw.script.logs.conversation import Session
from fixgw.script.logs.message import Fields, LoggedMessage, is_masked
from fixgw.script.logs.targets import moment
from fixgw.script.recording_steps import ScenarioWriter, header_text
from fixgw.script.recording_venue import advances

_LEAST_ADVANCE_MS = 100  # A step for each millisecond between two messages would bury the messages.


class Saver:
    """The steps go to `spool`, since the sessions, which stand above them, are known only at the end."""

    def __init__(self, spool: TextIO, name: str, extends: str, ignored: Collection[int], timed: bool) -> None:
        self._spool = spool
        self._name = name
        self._venue = {"extends": extends}
        self._ignored = set(ignored) - {23, 26, 35, 37}
        self._timed = timed
        self._writer = ScenarioWriter(spool)
        self._names: dict[Session, str] = {}
        self._sessions: dict[str, object] = {}
        self._behind_ms = 0

    def start(self, log_time: int | None) -> None:
        if self._timed and log_time is not None:
            self._venue["start_time"] = f"{moment(log_time):%Y-%m-%dT%H:%M:%S}Z"
            self._behind_ms = log_time % 1000

    def advance(self, ms: int) -> None:
        self._behind_ms += ms if self._timed else 0

    def log_on(self, session: Session, comp_ids: Session, reset: bool) -> None:
        fields = {"ResetSeqNumFlag": "Y"} if reset else {}
        if session in self._names:
            self.step("log_on", session, fields)
            return
        name = comp_ids.client
        while name in self._sessions:
            name += f"-{comp_ids.venue}"
        self._names[session] = name
        sender = {} if name == comp_ids.client else {"comp_id": comp_ids.client}
        self._sessions[name] = {**sender, "target_comp_id": comp_ids.venue, "logon": fields}

    def step(self, verb: str, session: Session, arguments: object = None) -> None:
        self._catch_up()
        self._writer.step(verb, arguments, self._name_of(session))

    def send(self, session: Session, fields: Fields) -> None:
        self._catch_up()
        self._writer.send(fields, self._name_of(session))

    def expect(self, session: Session, answer: LoggedMessage) -> None:
        self._catch_up()
        fields = [(tag, value) for tag, value in answer.fields if tag not in self._ignored and not is_masked(value)]
        self._writer.expect(fields, self._name_of(session))

    def write(self, path: Path) -> None:
        header = {"name": self._name, "venue": self._venue, "series": "none", "sessions": self._sessions}
        self._spool.seek(0)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="\n") as out:
            out.write(header_text(header))
            shutil.copyfileobj(self._spool, out)

    def _name_of(self, session: Session) -> str | None:
        return None if session == next(iter(self._names)) else self._names[session]

    def _catch_up(self) -> None:
        if self._behind_ms >= _LEAST_ADVANCE_MS:
            for arguments in advances(self._behind_ms):
                self._writer.step("advance", arguments)
            self._behind_ms = 0
