"""Writes a log as a scenario: the client's messages are its sends, and the log's answers its expectations."""

import shutil
from collections.abc import Collection
from pathlib import Path
from typing import TextIO

from fixgw.logs.conversation import Session
from fixgw.logs.message import Fields, LoggedMessage, is_masked
from fixgw.script.recording_steps import ScenarioWriter, header_text
from fixgw.script.recording_venue import advances
from fixgw.settings.textfile import name_as_text
from fixgw.venue.clock import iso_time
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.tags import Tag


class Saver:
    """Collects a scenario's steps during a replay.

    They wait in `spool` until `write`, because the header lists the sessions, which are known only at the end.
    """

    def __init__(
        self, spool: TextIO, name: str, extends: str, ignored: Collection[int], timed: bool, dictionary: Dictionary
    ) -> None:
        self._spool = spool
        self._name = name_as_text(name)
        self._venue = {"extends": name_as_text(extends)}
        self._ignored = set(ignored) - {Tag.IOI_ID, Tag.IOI_REF_ID, Tag.MSG_TYPE, Tag.ORDER_ID}
        self._timed = timed
        self._writer = ScenarioWriter(spool, dictionary)
        self._names: dict[Session, str | None] = {}

    def start(self, log_time: int | None) -> None:
        if self._timed and log_time is not None:
            self._venue["start_time"] = iso_time(log_time)

    def advance(self, ms: int) -> None:
        for arguments in advances(ms if self._timed else 0):
            self._writer.step("advance", arguments)

    def log_on(self, session: Session, comp_ids: Session, reset: bool) -> None:
        if session not in self._names:
            self._names[session] = self._writer.add_session(*comp_ids)
        self.step("log_on", session, {"ResetSeqNumFlag": "Y"} if reset else None)

    def step(self, verb: str, session: Session, arguments: object = None) -> None:
        self._writer.step(verb, arguments, self._names[session])

    def send(self, session: Session, fields: Fields) -> None:
        self._writer.send(fields, self._names[session])

    def expect(self, session: Session, answer: LoggedMessage) -> None:
        fields = [(tag, value) for tag, value in answer.fields if tag not in self._ignored and not is_masked(value)]
        self._writer.expect(fields, self._names[session])

    def write(self, path: Path) -> None:
        header = {"name": self._name, "venue": self._venue, "series": "none", "sessions": self._writer.sessions}
        self._spool.seek(0)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="\n") as out:
            out.write(header_text(header))
            shutil.copyfileobj(self._spool, out)
