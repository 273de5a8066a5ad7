"""Actions by which the house is the other party, so that one OMS can be tested alone."""

from typing import Annotated, Literal

from pydantic import Field

from fixgw.settings.schema import one_of
from fixgw.settings.values import NetPrice, Price, SeriesSymbol, Size
from fixgw.venue.actions.base import MarketAction
from fixgw.venue.actions.orders import OnOrder, OrderId
from matching.model import commands
from matching.model.commands import Command


class StartAuction(MarketAction):
    """Start a price-improvement auction for an order of the house, which a client can then respond to."""

    series: SeriesSymbol = Field(description="The series, as an OSI symbol.")
    side: Annotated[Literal["buy", "sell"], one_of(["buy", "sell"])] = Field(description="The agency order's side.")
    quantity: Size = Field(description="The agency order's contracts.")
    price: Price = Field(description="The stop price, at or inside the NBBO.")

    def command(self) -> Command:
        return commands.HouseCross(self.series, self.side, self.quantity, self.price)


class Respond(MarketAction):
    """Respond to a running auction, on the other side from its order."""

    price: NetPrice = Field(description="The price. In a COLA it is the net price of the legs as the order gave them.")
    quantity: Size | None = Field(None, description="The size; if none, all of the auctioned order.")
    auction_id: OrderId | None = Field(None, description="The auction's IOIID(23); if none, the latest auction.")

    def command(self) -> Command:
        return commands.HouseResponse(self.price, self.quantity, self.auction_id)


class TakeSpread(OnOrder):
    """Take the other side of a working complex order."""

    quantity: Size | None = Field(None, description="Units of the strategy; if none, all that are left.")
    price: NetPrice | None = Field(None, description="The net price; if none, the order's limit.")

    def command(self) -> Command:
        return commands.TakeSpread(self.order_id, self.quantity, self.price)
