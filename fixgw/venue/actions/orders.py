"""Actions on one order or one trade."""

from typing import Annotated

from pydantic import Field, WithJsonSchema

from fixgw.dialects import exec_ids
from fixgw.settings.fields import Name
from fixgw.settings.values import Price, Size, shown, whole_number
from fixgw.venue.actions.base import Action, Controls, MarketAction
from fixgw.venue.errors import ActionRefused
from matching.model import commands
from matching.model.commands import Command

OrderId = Annotated[int, whole_number(1, 10**15 - 1), WithJsonSchema({"type": ["string", "integer"]})]


class OnOrder(MarketAction):
    order_id: OrderId = Field(description="The order's OrderID(37).")


class Fill(OnOrder):
    """Fill a working order against the house, such as one that waits for manual handling."""

    quantity: Size | None = Field(None, description="Contracts to fill; if none, all that are left.")
    price: Price | None = Field(None, description="The price; if none, the order's limit.")

    def command(self) -> Command:
        return commands.FillOrder(self.order_id, self.quantity, self.price)


class CancelOrder(OnOrder):
    """Cancel a working order, unasked by its owner."""

    def command(self) -> Command:
        return commands.CancelOrder(self.order_id)


class ReduceOrder(OnOrder):
    """Lower a working order's quantity, unasked by its owner, and restate it. It keeps its place in the queue."""

    quantity: Size = Field(description="The new OrderQty(38), which counts what is filled.")

    def command(self) -> Command:
        return commands.ReduceOrder(self.order_id, self.quantity)


class DoneForDay(OnOrder):
    """End a working order as done for the day."""

    def command(self) -> Command:
        return commands.DoneForDay(self.order_id)


class OnTrade(Action):
    exec_id: Name = Field(description="The ExecID(17) of either side's fill, or of a correction of it.")

    def trade_id(self, venue: Controls) -> int:
        trade = exec_ids.trade_of(self.exec_id, venue.order_entry.exchange.query.trade)
        if trade is None:
            raise ActionRefused(f"no fill or correction has the ExecID(17) {shown(self.exec_id)}")
        return trade.id


class Bust(OnTrade):
    """Cancel a trade, for both its sides. Its contracts do not go back on the book."""

    def run(self, venue: Controls, now: int) -> None:
        venue.order_entry.apply(commands.BustTrade(self.trade_id(venue)))


class Correct(OnTrade):
    """Change a trade's quantity or price, for both its sides."""

    quantity: Size | None = Field(None, description="The new quantity; if none, as it was.")
    price: Price | None = Field(None, description="The new price; if none, as it was.")

    def run(self, venue: Controls, now: int) -> None:
        venue.order_entry.apply(commands.CorrectTrade(self.trade_id(venue), self.quantity, self.price))
