"""The exchange's state as plain data, to be stored a change at a time and brought back after a restart."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from matching.book import AwayQuote, Book, OptionClass
from matching.market import Market, Unsaved
from matching.model.legs import canonical
from matching.model.orders import Auction, AuctionKind, Order
from matching.model.series import underlying_of
from matching.model.states import Halt, HaltCause, LuldState, Phase, Stock
from matching.model.steps import Reaction, Step
from matching.model.trades import TradeRow
from matching.rules import listing
from matching.strategy import Strategy
from matching.timers import Timer, TimerKind

Record = tuple[str, str, dict[str, Any] | None]  # kind, key, and a value that JSON can hold; None removes it


@dataclass(slots=True)
class State:
    """The whole state, or what has changed in it."""

    orders: Iterable[Order]
    cl_ord_ids: Iterable[tuple[str, str, int]]
    records: Iterable[Record]
    new_day: bool = False
    trades: Collection[TradeRow] = ()  # only among changes: the exchange never holds the whole record


def take_changes(market: Market) -> State | None:
    """What has changed since the last call. None if nothing has."""
    unsaved = market.unsaved
    if not (unsaved.orders or unsaved.cl_ord_ids or unsaved.parts or unsaved.trades or market.timers.changed):
        return None
    market.unsaved = Unsaved()
    records = [_record(market, part) for part in unsaved.parts]
    while market.timers.changed:
        kind, key = name = market.timers.changed.pop()
        timer = market.timers.running.get(name)
        records.append(("timer", f"{kind} {key}", timer and timer._asdict()))
    return State(unsaved.orders.values(), unsaved.cl_ord_ids, records, unsaved.new_day, unsaved.trades.values())


def _record(market: Market, part: Market | OptionClass | Book | Halt | Reaction | Auction) -> Record:
    match part:
        case Market():
            return "market", "", {"phase": part.phase, "trade_date": part.trade_date.isoformat()}
        case OptionClass():
            return "class", part.underlying, {"phase": part.phase, "luld": part.luld, "stock": asdict(part.stock)}
        case Book():
            away = {"away_bids": list(map(asdict, part.away_bids)), "away_asks": list(map(asdict, part.away_asks))}
            return "book", part.series, {**away, "standing_quote": part.standing_quote is not None}
        case Halt():
            return "halt", str(part.id), asdict(market.halts[part.id])
        case Reaction():
            return "reaction", str(part.order_id), asdict(part) if part.steps else None
        case Auction():
            held = {"order": part.order.id, "initiator": part.initiator and part.initiator.id}
            value = {"kind": part.kind, "ends": part.ends, "reference": part.reference, **held}
            return "auction", str(part.id), value if part.id in market.auctions else None


def restore(market: Market, state: State) -> None:
    """Fill a new market with what was stored. No order is judged or matched again."""
    records = [(kind, key, value) for kind, key, value in state.records if value is not None]
    for wanted, load in _LOADERS.items():
        for kind, key, value in records:
            if kind == wanted:
                load(market, key, value)
    market.halts = dict(sorted(market.halts.items()))
    for owner, cl_ord_id, order_id in state.cl_ord_ids:
        market.participants[owner].use(cl_ord_id, order_id)
    in_auctions = {order.id: order for order in state.orders if _load_order(market, order).place == "auction"}
    for kind, key, value in records:
        if kind == "auction":
            _load_auction(market, int(key), value, in_auctions)
    for order in in_auctions.values():
        if order.terms.role == "response":
            market.auctions[order.terms.auction_id].responses.append(order)
    market.unsaved = Unsaved()


def _load_order(market: Market, order: Order) -> Order:
    terms = order.terms
    market.participants[order.owner].orders[order.id] = order
    if terms.legs is None:
        book = market.books[terms.series]
        terms.series = book.series  # one string for all its orders
        if terms.role == "quote":
            book.quotes.append(order)
    elif terms.series not in market.strategies:
        legs = canonical(terms.legs)
        market.add_strategy(Strategy(legs, [market.books[leg.series] for leg in legs]))
    if order.place not in ("manual", "auction"):
        market.book_of(order).hold(order)
    return order


def _load_auction(market: Market, auction_id: int, value: dict[str, Any], orders: dict[int, Order]) -> None:
    order, initiator = orders[value["order"]], orders.get(value["initiator"])
    auction = Auction(auction_id, AuctionKind(value["kind"]), order, value["ends"], initiator, value["reference"])
    market.add_auction(auction)


def _load_market(market: Market, _key: str, value: dict[str, Any]) -> None:
    market.phase, market.trade_date = Phase(value["phase"]), date.fromisoformat(value["trade_date"])


def _load_class(market: Market, underlying: str, value: dict[str, Any]) -> None:
    stock = Stock(**value["stock"])
    stock.forced = stock.forced and LuldState(stock.forced)
    terms = listing.listing_of(market, underlying)
    market.classes[underlying] = OptionClass(underlying, terms, Phase(value["phase"]), LuldState(value["luld"]), stock)


def _load_book(market: Market, series: str, value: dict[str, Any]) -> None:
    option_class = market.classes[underlying_of(series)]
    book = market.books[series] = option_class.books[series] = Book(series, option_class)
    book.away_bids = [AwayQuote(**away) for away in value["away_bids"]]
    book.away_asks = [AwayQuote(**away) for away in value["away_asks"]]
    if value["standing_quote"]:
        book.standing_quote = listing.standing_quote(market, series)


def _load_halt(market: Market, _key: str, value: dict[str, Any]) -> None:
    halt = Halt(**{**value, "cause": HaltCause(value["cause"])})
    market.halts[halt.id] = halt
    if halt.end is None:
        in_force = market.circuit_breakers if halt.underlying is None else market.classes[halt.underlying].halts
        in_force[halt.cause] = halt


def _load_reaction(market: Market, key: str, value: dict[str, Any]) -> None:
    market.reactions[int(key)] = Reaction(**{**value, "steps": [Step(*step) for step in value["steps"]]})


def _load_timer(market: Market, _key: str, value: dict[str, Any]) -> None:
    market.timers.restore(Timer(value["due"], value["number"], TimerKind(value["kind"]), value["key"]))


_LOADERS = {
    "market": _load_market,
    "class": _load_class,
    "book": _load_book,
    "halt": _load_halt,
    "reaction": _load_reaction,
    "timer": _load_timer,
}
