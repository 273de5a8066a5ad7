"""The checks that an order passes before it is "accepted into the System". The first that fails gives the reject."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from matching.market import Market
from matching.model.orders import IMMEDIATE, Terms
from matching.model.prices import Increments, format_price
from matching.model.reasons import Explanation, Reason
from matching.model.states import Phase
from matching.rules.wording import halts_in_force, luld_state
from matching.strategy import AnyBook


@dataclass(slots=True)
class Context:
    """What a check may look at. The book leads to its class, and the market to the rulebook and the owner's orders."""

    market: Market
    owner: str
    book: AnyBook
    terms: Terms


Check = Callable[[Context], Explanation | None]

_OPEN = Phase.OPEN
_TURN = {reason: turn for turn, reason in enumerate(Reason)}  # reasons are declared in the order of their checks


def supported(context: Context) -> Explanation | None:
    terms = context.terms
    if terms.side == "other" or terms.type == "other" or terms.time_in_force == "other":
        return Explanation(
            Reason.UNSUPPORTED_ORDER, "this exchange does not offer that side, order type or time in force"
        )
    if terms.type in {"stop", "stop_limit"}:
        if not context.market.rulebook.stops:
            return Explanation(Reason.UNSUPPORTED_ORDER, "this exchange takes no stop or stop-limit orders")
        if terms.time_in_force not in ("day", "gtc", "gtd"):
            return Explanation(
                Reason.UNSUPPORTED_ORDER, "a stop or stop-limit order must be Day, GTC or GTD", terms.time_in_force
            )
    return None


def quantity(context: Context) -> Explanation | None:
    market, terms = context.market, context.terms
    return None if 0 < terms.quantity <= market.rulebook.max_quantity else size_fault(market, terms.quantity)


def prices(context: Context) -> Explanation | None:
    """Phlx 1034. A price-improvement auction is in pennies, and a net price has a check of its own."""
    terms = context.terms
    if terms.legs is not None:
        return None
    increments = context.book.option_class.listing.increments if terms.role == "order" else Increments.PENNY_ALL
    if terms.type in {"limit", "stop_limit"} and (fault := price_fault("limit price", terms.price, increments)):
        return Explanation(Reason.INVALID_PRICE, fault)
    if terms.type in {"stop", "stop_limit"} and (fault := price_fault("stop price", terms.stop_price, increments)):
        return Explanation(Reason.INVALID_PRICE, fault, "stop_price")
    return None


def expiry(context: Context) -> Explanation | None:
    if context.terms.time_in_force != "gtd":
        return None
    market, terms = context.market, context.terms
    if terms.expire_time:
        if terms.expire_time <= market.now:
            return Explanation(Reason.INVALID_EXPIRY, "the expiry time has passed")
    elif not terms.expire_date:
        return Explanation(Reason.INVALID_EXPIRY, "a GTD order needs an expiry date or time")
    elif (day := date.fromordinal(terms.expire_date)) < market.trade_date:
        return Explanation(Reason.INVALID_EXPIRY, f"the expiry date {day} is before the trade date {market.trade_date}")
    return None


def trading_state(context: Context) -> Explanation | None:
    """Phlx 1047(g); BX and NOM Chapter V, Section 3 (SR-Phlx-2018-35, SR-BX-2018-033, SR-NASDAQ-2018-051)."""
    if context.book.option_class.phase is _OPEN and context.terms.time_in_force != "opening":
        return None
    market, option_class, terms = context.market, context.book.option_class, context.terms
    name = option_class.underlying
    if option_class.phase is _OPEN:
        return Explanation(Reason.OPENING_OVER, f"{name} is already open, so it takes no at-the-opening orders")
    if option_class.phase is Phase.CLOSED:
        return Explanation(Reason.EXCHANGE_CLOSED, f"trading in {name} is closed")
    immediate = terms.time_in_force in IMMEDIATE or terms.role != "order"
    kind = terms.time_in_force.upper() if terms.role == "order" else "auction"
    barred = terms.type == "market" and not market.rulebook.queue_market_orders_in_halt
    if (immediate or barred) and (halted := halts_in_force(market, option_class)):
        return Explanation(
            Reason.TRADING_HALTED,
            f"{'market' if barred else kind} orders are not accepted while {halted}",
            "market" if barred else terms.time_in_force,
        )
    if immediate:
        return Explanation(Reason.NOT_OPEN, f"{kind} orders are not accepted until {name} opens", terms.time_in_force)
    return None


def limit_up_limit_down(context: Context) -> Explanation | None:
    """Phlx 1047(f) (SR-Phlx-2013-20): after the opening, market orders are rejected in either state."""
    if context.terms.type == "market" and context.book.option_class.phase is _OPEN:
        return luld_state(context.book.option_class, "market orders are not accepted")
    return None


PIPELINE: tuple[Check, ...] = (supported, quantity, prices, expiry, trading_state, limit_up_limit_down)


def judge(context: Context, decode_error: Explanation | None) -> Explanation | None:
    """Why an order in a listed series, with a new ClOrdID, is refused. None if it is not."""
    for check in PIPELINE:
        why = check(context)
        if why is not None:
            return earliest(decode_error, why)
    return decode_error


def earliest(decode_error: Explanation | None, why: Explanation) -> Explanation:
    """The reject whose check comes first. The gateway's wins a tie, because its text quotes the value as sent."""
    return decode_error if decode_error is not None and _TURN[decode_error.reason] <= _TURN[why.reason] else why


def size_fault(market: Market, size: int) -> Explanation | None:
    if size <= 0:
        return Explanation(Reason.INVALID_QUANTITY, f"the quantity is {size}, and must be above zero")
    if size > (limit := market.rulebook.max_quantity):
        return Explanation(Reason.QUANTITY_LIMIT, f"the quantity {size} is above the limit of {limit}")
    return None


@lru_cache(maxsize=4096)
def price_fault(name: str, price: int, increments: Increments) -> str | None:
    if price <= 0:
        return f"the {name} is {format_price(price)}, and must be above zero"
    if price % (step := increments.at(price)):
        return f"the {name} {format_price(price)} is not a multiple of the minimum increment, {format_price(step)}"
    return None
