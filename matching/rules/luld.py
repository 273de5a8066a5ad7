"""The Limit Up-Limit Down state of an underlying: Phlx 1047(e) and (f), filed in SR-Phlx-2013-20."""

from dataclasses import replace

from matching.book import OptionClass
from matching.market import Market
from matching.model.commands import ForceLuld, Impossible, SetPriceBands, SetUnderlyingQuote
from matching.model.prices import format_price
from matching.model.states import HaltCause, LuldState, Stock
from matching.rules import halts, listing, opening
from matching.timers import TimerKind

LIMIT_STATE_MS = 15 * 1000
PAUSE_MS = 5 * 60 * 1000


def derive(stock: Stock) -> LuldState:
    """The state that the stock's quote and price bands put it in."""
    lower, upper = stock.lower_band, stock.upper_band
    if not upper:
        return LuldState.NORMAL
    # A bid above the upper band and an offer below the lower band cannot be executed, and count as absent.
    bid = stock.bid if stock.bid <= upper else 0
    ask = stock.ask if stock.ask >= lower else 0
    crossed = 0 < ask < bid
    if (ask == lower or bid == upper) and not crossed:
        return LuldState.LIMIT
    if 0 < bid < lower or ask > upper:
        return LuldState.STRADDLE
    return LuldState.NORMAL


def set_price_bands(market: Market, command: SetPriceBands) -> None:
    if not 0 < command.lower < command.upper:
        lower, upper = format_price(command.lower), format_price(command.upper)
        raise Impossible(f"the lower band, {lower}, must be above zero and below the upper band, {upper}")
    option_class = listing.find_class(market, command.underlying)
    _update(market, option_class, replace(option_class.stock, lower_band=command.lower, upper_band=command.upper))


def set_underlying_quote(market: Market, command: SetUnderlyingQuote) -> None:
    if min(command.bid, command.ask) < 0:
        raise Impossible("a stock's bid and offer cannot be negative")
    option_class = listing.find_class(market, command.underlying)
    _update(market, option_class, replace(option_class.stock, bid=command.bid, ask=command.ask))


def force(market: Market, command: ForceLuld) -> None:
    option_class = listing.find_class(market, command.underlying)
    if command.state is LuldState.NORMAL:
        market.set_stock(option_class, replace(option_class.stock, forced=None))
        forget_quote(market, option_class)
    else:
        market.set_stock(option_class, replace(option_class.stock, forced=command.state))
        _review(market, option_class)


def pause(market: Market, underlying: str) -> None:
    """A Limit State has lasted its 15 seconds."""
    option_class = market.classes[underlying]
    halts.begin(market, option_class, HaltCause.LULD_PAUSE, PAUSE_MS)
    forget_quote(market, option_class)


def forget_quote(market: Market, option_class: OptionClass) -> None:
    """Unless it is forced, the state is normal until the next quote."""
    market.set_stock(option_class, replace(option_class.stock, bid=0, ask=0))
    _review(market, option_class)


def _update(market: Market, option_class: OptionClass, stock: Stock) -> None:
    before = option_class.stock
    market.set_stock(option_class, stock)
    # A Limit State ends with its quotation, so one at the other band is new and has its own 15 seconds.
    if (before.ask == before.lower_band) != (stock.ask == stock.lower_band):
        market.timers.cancel(TimerKind.LIMIT_STATE, option_class.underlying)
    _review(market, option_class)


def _review(market: Market, option_class: OptionClass) -> None:
    if not market.rulebook.luld:
        return
    stock, underlying = option_class.stock, option_class.underlying
    state = stock.forced or (LuldState.NORMAL if HaltCause.LULD_PAUSE in option_class.halts else derive(stock))
    if state is not LuldState.LIMIT or stock.forced:
        market.timers.cancel(TimerKind.LIMIT_STATE, underlying)
    elif market.timers.due(TimerKind.LIMIT_STATE, underlying) is None:
        market.timers.set(TimerKind.LIMIT_STATE, underlying, market.now + LIMIT_STATE_MS)
    if state is not option_class.luld:
        market.set_luld(option_class, state)
        opening.review(market, option_class)
