"""Ways to get a rule wrong, each a small edit of one function, with the scenarios that should notice."""

import inspect
import textwrap
from collections.abc import Callable
from typing import NamedTuple

from matching import entry, quote_entry
from matching.auctions import cola, endings, exhaust, mechanism, price_improvement
from matching.model import jobs, prices
from matching.rules import acceptance, continuous, halts, luld, opening, quotes, routing, stops, zero_bid
from matching.spreads import acceptance as spread_acceptance
from matching.spreads import executions, trading
from matching.spreads import opening as strategy_opening


class Break(NamedTuple):
    name: str
    function: Callable
    right: str
    wrong: str

    def apply(self, monkeypatch):
        """Swap the function's code, so that the edit also reaches callers that imported it by name."""
        source = textwrap.dedent(inspect.getsource(self.function))
        found = source.count(self.right)
        assert found == 1, f"{self.right!r} is in {self.function.__qualname__} {found} times: update this break"
        scope = dict(self.function.__globals__)
        exec(compile(source.replace(self.right, self.wrong), f"<{self.name}>", "exec"), scope)
        monkeypatch.setattr(self.function, "__code__", scope[self.function.__name__].__code__)


BREAKS = {
    "acceptance/identity.yaml": [
        Break("a possible resend is rejected", entry.new_order, "not command.possible_resend", "True"),
    ],
    "acceptance/terms.yaml": [
        Break(
            "the quantity limit itself is too much",
            acceptance.quantity,
            "<= market.rulebook.max_quantity else size_fault(market, terms.quantity)",
            "< market.rulebook.max_quantity else size_fault(market, terms.quantity + 1)",
        ),
        Break("a stop price is not checked", acceptance.prices, '{"stop", "stop_limit"}', "()"),
    ],
    "acceptance/increments.yaml": [
        Break("the increment widens at 4.00", prices.Increments.at, "3 * DOLLAR", "4 * DOLLAR"),
    ],
    "acceptance/order-of-checks.yaml": [
        Break("the checks run backwards", acceptance.judge, "in PIPELINE", "in reversed(PIPELINE)"),
    ],
    "zero-bid/conversion.yaml": [
        Break("the price is always 0.05", zero_bid._convert, "increments.lowest", "500"),
        Break("an away bid always prevents conversion", zero_bid.obstacle, "rule.bid is BidTest.NBBO and ", ""),
        Break("an IOC market sell is converted", continuous.work, "buying or immediate or", "buying or"),
    ],
    "zero-bid/bx-and-nom.yaml": [
        Break("an away bid never prevents conversion", zero_bid.obstacle, "rule.bid is BidTest.NBBO", "False"),
    ],
    "zero-bid/spread-test.yaml": [
        Break("the spread must be below the limit", zero_bid.obstacle, "> rule.max_spread", ">= rule.max_spread"),
        Break("no offer passes the spread test", zero_bid.obstacle, "if not spread", "if False"),
    ],
    "zero-bid/manual-handling.yaml": [
        Break("nothing is handled manually", zero_bid.apply, "rule.otherwise is Unconverted.MANUAL", "False"),
    ],
    "zero-bid/converted-order.yaml": [
        Break(
            "time of receipt is lost at the opening",
            opening.complete,
            "order.move()",
            "order.move(); order.priority = market.next_priority()",
        ),
    ],
    "luld/orders.yaml": [
        Break(
            "conversion comes before the LULD check",
            acceptance.limit_up_limit_down,
            "is _OPEN",
            "is _OPEN and (context.terms.side == 'buy' or context.book.bids.best)",
        ),
        Break(
            "limit orders are rejected too", acceptance.limit_up_limit_down, 'context.terms.type == "market" and ', ""
        ),
        Break("a stop is elected in a Limit State", stops.elect, "not is_limit and", "False and"),
        Break("a stop-limit is cancelled back too", stops.elect, "not is_limit and ", ""),
        Break("LULD applies before 2013", luld._review, "not market.rulebook.luld", "False"),
    ],
    "luld/states.yaml": [
        Break("a crossed quote is a Limit State", luld.derive, " and not crossed", ""),
        Break("a locked quote counts as crossed", luld.derive, "0 < ask < bid", "0 < ask <= bid"),
        Break("a bid on the lower band straddles", luld.derive, "bid < lower", "bid <= lower"),
        Break("a bid above the upper band counts", luld.derive, " if stock.bid <= upper else 0", ""),
    ],
    "luld/opening.yaml": [
        Break("a series opens in a Limit State", opening.review, " or option_class.luld is not LuldState.NORMAL", ""),
        Break(
            "a stopped opening runs on", opening.review, "market.timers.cancel(TimerKind.OPENING, underlying)", "..."
        ),
        Break("market orders are rejected before the opening", acceptance.limit_up_limit_down, "is _OPEN", ""),
    ],
    "luld/trading-pause.yaml": [
        Break("the pause starts a millisecond late", luld._review, "LIMIT_STATE_MS", "LIMIT_STATE_MS + 1"),
        Break("the pause ends a millisecond early", luld.pause, "PAUSE_MS", "PAUSE_MS - 1"),
        Break("a forced state becomes a pause", luld._review, "LuldState.LIMIT or stock.forced", "LuldState.LIMIT"),
    ],
    "halts/class-halt.yaml": [
        Break("a halt takes market orders", acceptance.trading_state, "(immediate or barred)", "immediate"),
        Break("a halt keeps the quotes", halts.begin, 'quotes.purge_class(market, halted, "a halt")', "pass"),
    ],
    "halts/circuit-breakers.yaml": [
        Break("level 3 lasts 15 minutes", halts.trip_circuit_breaker, "None if command.level == 3 else ", ""),
    ],
    "halts/overlapping.yaml": [
        Break("any cause's end reopens", halts.end, "review(market, option_class)", "complete(market, 'XYZ')"),
    ],
    "opening/price.yaml": [
        Break("the imbalance is ignored", opening.opening_price, "-abs(demand[price] - supply[price])", "0"),
        Break("the lowest tied price wins", opening.opening_price, "(min(tied) + max(tied) + 1) // 2", "min(tied)"),
        Break("away bids are ignored", opening.opening_price, "if book.away_bids else", "if False else"),
        Break(
            "market buys go before market sells",
            opening.complete,
            '"sell"), *_market_orders(book, "buy")',
            '"buy"), *_market_orders(book, "sell")',
        ),
    ],
    "opening/orders.yaml": [
        Break("at-the-opening orders stay", opening.complete, "_cancel_opening_orders(market, book)", "pass"),
    ],
    "close/expiry.yaml": [
        Break("a GTD order outlasts its date", jobs.Expiry.ending, "<= self.last_date", "< self.last_date"),
    ],
    "close/next-day.yaml": [
        Break("the close ends GTC orders", jobs.Expiry.ending, '"day", ', '"day", "gtc", '),
    ],
    "stops/election.yaml": [
        Break("a buy stop needs a higher price", stops.take_elected, "<= high", "< high"),
        Break("a sell stop needs a lower price", stops.take_elected, ">= low", "> low"),
        Break("elections go by price", stops.take_elected, 'sorted(elected, key=attrgetter("priority"))', "elected"),
    ],
    "routing/away-markets.yaml": [
        Break("the away market goes first at one price", routing.better_away, "< price_here", "<= price_here"),
        Break("the away size is not used up", routing.route, "book.take_away(order.terms.side, quantity)", "pass"),
    ],
    "routing/do-not-route.yaml": [
        Break("a do-not-route order is routed", routing.route, "not order.terms.routable", "False"),
    ],
    "complex/acceptance.yaml": [
        Break("six legs are too many", spread_acceptance._misshapen, "<= MOST_LEGS", "< MOST_LEGS"),
        Break("a ratio may be 4 to 1", spread_acceptance._misshapen, "WIDEST_RATIO * min", "4 * min"),
        Break("a net price may split a penny", spread_acceptance.price_fault, "net % CENT", "False"),
    ],
    "complex/book.yaml": [
        Break("the complex book goes before the legs", trading.trade, "way * net <= way", "way * net < way"),
    ],
    "complex/legging.yaml": [
        Break("a leg trades through", executions.legging_depth, " or book.quote_through(level.price)", ""),
        Break("a FOK spread fills in part", trading.trade, "if all_or_none and", "if False and"),
        Break("a resting spread needs a better price", trading.head_that_can_leg, "net <= way", "net < way"),
    ],
    "complex/luld.yaml": [
        Break(
            "a complex market order executes in a Limit State", trading.barred, 'order.terms.type != "market"', "True"
        ),
        Break(
            "a Limit State stops a strategy's opening",
            strategy_opening.complete,
            "strategy is None or",
            "strategy is None or strategy.option_class.luld != 'normal' or",
        ),
    ],
    "complex/opening.yaml": [
        Break("a strategy opens a millisecond early", strategy_opening.start, "market.now +", "market.now - 1 +"),
    ],
    "auctions/cola.yaml": [
        Break("joining the best net price starts a COLA", cola._improves, "> way * price", ">= way * price"),
    ],
    "auctions/price-improvement.yaml": [
        Break("the initiator always gets 40%", price_improvement.finish, "if _is_one(owners)", "if False"),
        Break("the initiator always gets 50%", price_improvement.finish, "if _is_one(owners)", "if True"),
        Break("a response trades through the NBBO", mechanism.response_price, "max(price, book.national_bid)", "price"),
        Break("a halt lets responses improve the price", endings.interrupt, ".cut_short(", ".finish("),
    ],
    "auctions/cross-rejects.yaml": [
        Break("the stop price must be inside the NBBO", price_improvement.stop_price_fault, "<= stop <=", "< stop <"),
    ],
    "auctions/responses.yaml": [
        Break("a halt takes responses", acceptance.trading_state, ' or terms.role != "order"', ""),
    ],
    "auctions/market-exhaust.yaml": [
        Break("the edge of the quote range is outside it", exhaust._trade_once, "best <= high", "best < high"),
        Break("there is no provisional auction", exhaust.finish, "auction.kind is AuctionKind.MARKET_EXHAUST", "False"),
        Break("an order is re-entered again and again", exhaust._reenter, "reenter=False", "reenter=True"),
        Break("a re-entered order skips acceptance", exhaust._reenter, "if why := ", "if why := None and "),
    ],
    "quotes/quote.yaml": [
        Break(
            "a quote adds to the last", quote_entry.set_quotes, "quotes.withdraw(market, book, command.owner)", "pass"
        ),
    ],
    "quotes/cancel-and-purge.yaml": [
        Break("a purge is silent", quotes.purge, "each != HOUSE", "False"),
    ],
}
