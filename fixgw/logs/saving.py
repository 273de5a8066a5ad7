"""Writes a log as a scenario: the client's messages are its sends, and the log's answers its expectations."""

import os.path
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import TextIO, cast

from fixgw.dialects.definition import Definition
from fixgw.logs.conversation import Session
from fixgw.logs.message import Fields, LoggedMessage, is_masked
from fixgw.logs.translating import ESSENTIAL, TranslatedAnswer
from fixgw.script.recording_steps import ScenarioWriter, header_text
from fixgw.script.recording_venue import advances
from fixgw.settings.dialects import AUTO, bundled_dialects
from fixgw.settings.loading import DEMO, bundled_profiles
from fixgw.settings.textfile import name_as_text
from fixgw.venue.clock import iso_time
from fixgw.wire.standard import FIX44
from fixgw.wire.tags import MsgType, Tag

_REPORTS = (MsgType.EXECUTION_REPORT, MsgType.ORDER_CANCEL_REJECT)


class Saver:
    """Collects a scenario's steps during a replay.

    They wait in `spool` until `write`, because the header lists the sessions, which are known only at the end.
    """

    def __init__(
        self,
        spool: TextIO,
        name: str,
        config: str | None,
        dialect: str | None,
        path: Path,
        ignored: Collection[int],
        timed: bool,
    ) -> None:
        self._spool = spool
        self._name = name_as_text(name)
        self._path = path
        self._venue: dict[str, object] = {"extends": self._reference(config or DEMO, bundled_profiles())}
        if config and dialect:  # It stood in for the venue file's default, and must do so in the scenario too.
            self._venue["session_defaults"] = {"dialect": self._reference(dialect, [AUTO, *bundled_dialects()])}
        self._ignored = set(ignored) - {Tag.IOI_ID, Tag.IOI_REF_ID, Tag.MSG_TYPE, Tag.ORDER_ID}
        self._timed = timed
        self._writer = ScenarioWriter(spool, FIX44)
        self._dialect_keys: list[dict[str, object]] = []
        self._names: dict[Session, str | None] = {}

    def start(self, log_time: int | None) -> None:
        if self._timed and log_time is not None:
            self._venue["start_time"] = iso_time(log_time)

    def advance(self, ms: int) -> None:
        for arguments in advances(ms if self._timed else 0):
            self._writer.step("advance", arguments)

    def log_on(
        self, session: Session, comp_ids: Session, reset: bool, dialect: Definition, is_translated: bool
    ) -> None:
        """A translated session's steps are in FIX 4.4's terms, and any other's are as the log has them."""
        if session not in self._names:
            self._names[session] = self._writer.add_session(*comp_ids, None if is_translated else dialect)
            named = self._reference(dialect.source, bundled_dialects())
            self._dialect_keys.append({"dialect": named} if dialect.base else {})
        self.step("log_on", session, {"ResetSeqNumFlag": "Y"} if reset else None)

    def step(self, verb: str, session: Session, arguments: object = None) -> None:
        self._writer.step(verb, arguments, self._names[session])

    def send(self, session: Session, fields: Fields) -> None:
        self._writer.send(fields, self._names[session])

    def expect(self, session: Session, answer: LoggedMessage) -> None:
        fields = [(tag, value) for tag, value in answer.fields if tag not in self._ignored and not is_masked(value)]
        if isinstance(answer, TranslatedAnswer) and answer.get(Tag.MSG_TYPE) in _REPORTS:
            fields = [(tag, value) for tag, value in fields if tag in ESSENTIAL or tag == Tag.ORDER_ID]
        self._writer.expect(fields, self._names[session])

    def write(self) -> None:
        path, listed = self._path, zip(self._writer.sessions.items(), self._dialect_keys, strict=True)
        sessions = {name: cast(dict[str, object], details) | keys for (name, details), keys in listed}
        header = {"name": self._name, "venue": self._venue, "series": "none", "sessions": sessions}
        self._spool.seek(0)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="\n") as out:
            out.write(header_text(header))
            shutil.copyfileobj(self._spool, out)

    def _reference(self, name_or_path: str, bundled: Collection[str]) -> str:
        """How the scenario must name a venue or a dialect: by its bundled name, or by a path from its own folder."""
        if name_or_path.casefold() in bundled:
            return name_or_path
        try:
            path = Path(os.path.relpath(name_or_path, self._path.parent))
        except ValueError:  # They are on two Windows drives.
            path = Path(name_or_path).resolve()
        return name_as_text(path.as_posix())
