"""What a control action is. Its docstring and its fields' descriptions are what users read."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict

from matching.model.commands import Command

if TYPE_CHECKING:
    from fixgw.venue.venue import Venue


class Action(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @abstractmethod
    def run(self, venue: "Venue", now: int) -> None: ...


class MarketAction(Action):
    """An action that is one command to the exchange."""

    @abstractmethod
    def command(self) -> Command: ...

    def run(self, venue: "Venue", now: int) -> None:
        venue.order_entry.apply(self.command())
