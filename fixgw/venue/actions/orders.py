"""Actions on one order."""

from typing import Annotated

from pydantic import Field, WithJsonSchema

from fixgw.settings.values import Price, Size, whole_number
from fixgw.venue.actions.base import MarketAction
from matching import commands
from matching.commands import Command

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
