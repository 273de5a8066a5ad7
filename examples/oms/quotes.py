"""A market maker's quote in each series: what the venue has accepted, less what has traded."""

from dataclasses import dataclass
from functools import cached_property

from examples.oms.feature import Feature, Json
from examples.oms.orders import Fields

ANSWERS = ("AI", "b")  # QuoteStatusReport, and in FIX 4.2 QuoteAcknowledgement
ACCEPTED, REJECTED = "0", "5"  # QuoteStatus(297). With any other, the venue has taken the quote down.


@dataclass
class Quote:
    bid: str | None = None
    bid_size: int = 0
    ask: str | None = None
    ask_size: int = 0


class Quotes(Feature):
    @cached_property
    def sent(self) -> dict[str, Quote]:
        """By QuoteID(117)."""
        return {}

    @cached_property
    def live(self) -> dict[str, Quote]:
        """By series."""
        return {}

    @cached_property
    def series(self) -> dict[str, str]:
        """By the QuoteID(117) of a quote or a cancel, since an answer in FIX 4.2 does not name its series."""
        return {}

    def do_quote(self, prompt: Json) -> None:
        quote_id = self._next_id(prompt)
        quote = self.sent[quote_id] = Quote(prompt["bid"], prompt["bid_size"], prompt["ask"], prompt["ask_size"])
        sides = {132: quote.bid, 133: quote.ask, 134: str(quote.bid_size), 135: str(quote.ask_size)}
        self.engine.send({35: "S", 117: quote_id, 55: prompt["series"], **sides})

    def do_cancel_quote(self, prompt: Json) -> None:
        self.engine.send({35: "Z", 117: self._next_id(prompt), 298: "1", 295: [{55: prompt["series"]}]})

    def show_quote(self, prompt: Json) -> Quote:
        return self.live.get(prompt["series"], Quote())

    def receive(self, message: Fields) -> None:
        if message[35] in ANSWERS and message[297] == ACCEPTED:
            self.live[self.series[message[117]]] = self.sent[message[117]]
        elif message[35] in ANSWERS and message[297] != REJECTED:
            self.live.pop(self.series[message[117]], None)
        elif message.get(150) == "F" and (quote := self.sent.get(message[11])):
            left = int(message[151])
            if message[54] == "1":
                quote.bid, quote.bid_size = quote.bid if left else None, left
            else:
                quote.ask, quote.ask_size = quote.ask if left else None, left

    def _next_id(self, prompt: Json) -> str:
        quote_id = self.blotter.next_id()
        self.series[quote_id] = prompt["series"]
        return quote_id
