"""What a control action is. Its docstring and its fields' descriptions are what users read."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Protocol

from pydantic import BaseModel, ConfigDict

from fixgw.dialects.reports import Report
from fixgw.session.notices import Notice
from fixgw.venue.clock import Clock
from fixgw.venue.faults.active import Fault, FaultKind
from fixgw.venue.sessions import Link, SessionContext, Sessions
from fixgw.wire.message import Message
from matching.exchange import Exchange
from matching.model.commands import Command
from matching.model.orders import Order


class _OrderEntry(Protocol):
    @property
    def exchange(self) -> Exchange: ...

    def apply(self, command: Command) -> None: ...

    def status_report(self, order: Order) -> Report: ...


class _Pipeline(Protocol):
    def serve(self, context: SessionContext, message: Message) -> None: ...

    def notices(self, link: Link, notices: Iterable[Notice]) -> None: ...


class _Admission(Protocol):
    def release(self, context: SessionContext) -> None: ...


class Controls(Protocol):
    """All that an action may ask of a venue. `now` is the wall clock, in milliseconds."""

    @property
    def sessions(self) -> Sessions: ...

    @property
    def clock(self) -> Clock: ...

    @property
    def order_entry(self) -> _OrderEntry: ...

    @property
    def admission(self) -> _Admission: ...

    def advance(self, ms: int, now: int) -> None: ...

    def reset(self, now: int) -> None: ...

    def add_fault(self, context: SessionContext, kind: FaultKind, fault: Fault) -> None: ...

    @property
    def pipeline(self) -> _Pipeline: ...


class Action(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @abstractmethod
    def run(self, venue: Controls, now: int) -> None:
        """Raises ActionRefused, Impossible or Forbidden before it has changed anything, or not at all."""


class MarketAction(Action):
    """An action that is one command to the exchange."""

    @abstractmethod
    def command(self) -> Command: ...

    def run(self, venue: Controls, now: int) -> None:
        venue.order_entry.apply(self.command())
