"""An order with no OMS behind it, to show the venue at work."""

from itertools import count
from typing import Annotated, Literal

from pydantic import Field

from fixgw.settings.fields import Name
from fixgw.settings.schema import one_of
from fixgw.settings.values import Price, SeriesSymbol, Size
from fixgw.venue.actions.base import Action, Controls
from fixgw.wire.framing import frame
from fixgw.wire.message import Message
from fixgw.wire.parser import Parser
from fixgw.wire.standard import FIX44
from fixgw.wire.timestamps import format_timestamp
from matching.model.prices import format_price


class SampleOrder(Action):
    """Enter a Day order as the built-in FIX session FIXGW-SAMPLE. No client can log on to it, nor copy it."""

    series: SeriesSymbol = Field(description="The series, as an OSI symbol.")
    side: Annotated[Literal["buy", "sell"], one_of(["buy", "sell"])] = Field(description="The order's side.")
    quantity: Size = Field(10, description="The order's contracts.")
    price: Price | None = Field(None, description="The limit; if none, it is a market order.")
    cl_ord_id: Name | None = Field(None, description="The ClOrdID(11); if none, a new one.")

    def run(self, venue: Controls, now: int) -> None:
        context = venue.sessions.sample()
        session, seq = context.session, context.session.next_in
        used = venue.order_entry.exchange.query.cl_ord_ids(session.name)
        cl_ord_id = self.cl_ord_id or next(name for n in count(seq) if (name := f"SAMPLE-{n}") not in used)
        fields = {
            35: "D",
            49: session.client_comp_id,
            56: session.venue_comp_id,
            34: seq,
            52: format_timestamp(now),
            11: cl_ord_id,
            55: self.series,
            54: 1 if self.side == "buy" else 2,
            60: format_timestamp(venue.clock.market_time(now)),
            38: self.quantity,
            **({40: 1} if self.price is None else {40: 2, 44: format_price(self.price)}),
            77: "O",
        }
        message = Parser(FIX44).parse(
            frame(FIX44.begin_string, "".join(f"{tag}={value}\x01" for tag, value in fields.items()))
        )
        assert isinstance(message, Message)
        session.record_received(message)
        session.expect(seq + 1)
        venue.order_entry.serve(context, message)
