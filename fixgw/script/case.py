"""A scenario after loading: one case, with its venue, its FIX sessions and its steps."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from fixgw.dialects.definition import Definition
from fixgw.script.actions import ActionCall
from fixgw.script.fields import Template
from fixgw.script.matchers import Pattern
from fixgw.script.needs import Need
from fixgw.settings.model import Settings
from fixgw.wire.dictionary import Dictionary


class Verb(StrEnum):
    """The steps that are not control actions."""

    SEND = "send"
    SEND_RAW = "send_raw"
    EXPECT = "expect"
    EXPECT_NOTHING = "expect_nothing"
    EXPECT_DISCONNECT = "expect_disconnect"
    CONNECT = "connect"
    HANG_UP = "hang_up"
    LOG_ON = "log_on"
    LOG_OUT = "log_out"


@dataclass(frozen=True, slots=True)
class Step:
    verb: str
    session: str
    detail: Template | Pattern | ActionCall | str | None
    line: int
    source: tuple[str, ...]

    @property
    def is_a_check(self) -> bool:
        refused = isinstance(self.detail, ActionCall) and self.detail.refused is not None
        return refused or self.verb in (Verb.EXPECT, Verb.EXPECT_NOTHING, Verb.EXPECT_DISCONNECT)


@dataclass(frozen=True, slots=True)
class SessionSpec:
    """One FIX session of a scenario."""

    name: str
    comp_id: str
    line: int
    target_comp_id: str | None
    manual: bool
    logon: Template | None  # None: it is not logged on before the first step.
    dictionary: Dictionary  # Names the fields of its steps.
    dialect: Definition | None = None  # None: FIX 4.4, with nothing translated.
    as_written: bool = False  # Its steps are in the dialect's own terms.


@dataclass(frozen=True, slots=True)
class Case:
    """One run of a scenario. A scenario with a table of rows or a list of profiles makes a case for each."""

    name: str
    rule: str | None
    tags: tuple[str, ...]
    file: Path
    line: int
    group: str
    settings: Settings  # As the scenario states them, without the dialect of the run.
    series: str | None
    sessions: tuple[SessionSpec, ...]
    steps: tuple[Step, ...]
    needs: tuple[Need, ...] = ()
    dialect: Definition | None = None  # That of the run, for the sessions to which the scenario gives none.

    @property
    def dialects(self) -> tuple[Definition, ...]:
        """Those that its sessions are given."""
        return tuple(dict.fromkeys(spec.dialect for spec in self.sessions if spec.dialect))
