"""An order with no OMS behind it, to show the venue at work."""

from itertools import count
from typing import Annotated, Literal

from pydantic import Field

from fixgw.dialects import sample_order
from fixgw.dialects.translation import Lacking
from fixgw.settings.fields import Name
from fixgw.settings.schema import one_of
from fixgw.settings.values import Price, SeriesSymbol, Size
from fixgw.venue.actions.base import Action, Controls
from fixgw.venue.errors import ActionRefused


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
        time = venue.clock.market_time(now)
        try:
            message = sample_order.new_order(
                session,
                context.dialect.translator(),
                cl_ord_id,
                self.series,
                self.side,
                self.quantity,
                self.price,
                time,
                now,
            )
        except Lacking as lack:
            raise ActionRefused(f"the sample order is in the default dialect, and {lack}") from None
        session.record_received(message)
        session.expect(seq + 1)
        venue.pipeline.serve(context, message)
