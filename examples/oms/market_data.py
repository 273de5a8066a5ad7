"""One series' book by price level, from a snapshot and the incremental refreshes that follow it."""

from decimal import Decimal
from typing import NamedTuple

from examples.oms.feature import Feature, Json
from examples.oms.orders import Fields

BID, OFFER = "0", "1"  # MDEntryType(269)
DELETE = "2"  # MDUpdateAction(279)


class Top(NamedTuple):
    bid: Decimal | None
    bid_size: str | None
    ask: Decimal | None
    ask_size: str | None


class MarketData(Feature):
    request: Fields | None = None  # The latest request. Answers to an earlier one are ignored.
    levels: dict[str, dict[Decimal, str]]  # Sizes, by side and price.

    def do_snapshot(self, prompt: Json) -> None:
        self._ask(prompt["series"], {263: "0"})

    def do_subscribe_book(self, prompt: Json) -> None:
        self._ask(prompt["series"], {263: "1", 265: "1"})

    def do_unsubscribe_book(self, prompt: Json) -> None:
        assert self.request
        self.engine.send(self.request | {263: "2"})

    def show_book(self, prompt: Json) -> Top:
        bids, offers = self.levels[BID], self.levels[OFFER]
        bid, ask = max(bids, default=None), min(offers, default=None)
        return Top(bid, bids[bid] if bid else None, ask, offers[ask] if ask else None)

    def receive(self, message: Fields) -> None:
        if message[35] not in ("W", "X") or not self.request or message.get(262) != self.request[262]:
            return
        if message[35] == "W":
            self.levels = {BID: {}, OFFER: {}}
        for entry in message[268]:
            self.apply(entry)

    def apply(self, entry: Fields) -> None:
        side, price = self.levels[entry[269]], Decimal(entry[270])
        if entry.get(279) == DELETE:
            side.pop(price, None)
        elif price:  # A bid of zero stands for no bid.
            side[price] = entry[271]

    def _ask(self, series: str, kind: Fields) -> None:
        self.levels = {BID: {}, OFFER: {}}
        whole_book = {264: "0", 267: [{269: BID}, {269: OFFER}], 146: [{55: series}]}
        self.request = {35: "V", 262: self.blotter.next_id(), **kind, **whole_book}
        self.engine.send(self.request)
