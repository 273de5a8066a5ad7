"""The house: a market maker that quotes unasked, so that a client has something to trade with."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from matching.model.rulebook import HouseQuote


@dataclass(frozen=True, slots=True)
class House:
    """Decides what the house quotes in each series. It is the rulebook's `Quoter`.

    The exchange's rule for standing quotes then keeps that quote up. A side that trades must be back before the
    order that took it goes on, which is too soon for a command from outside the exchange.
    """

    default: HouseQuote | None = None  # for each series that has no quote of its own
    quotes: Mapping[str, HouseQuote] = field(default_factory=dict)

    def series_to_list(self) -> Iterable[str]:
        return self.quotes

    def standing_quote(self, series: str) -> HouseQuote | None:
        return self.quotes.get(series, self.default)
