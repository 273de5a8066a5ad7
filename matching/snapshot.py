"""The exchange's state as plain data, to be stored a change at a time and brought back after a restart."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from datetime import date
from heapq import heappush
from typing import Any

from matching import jobs
from matching.book import AwayQuote, Book, OptionClass
from matching.market import Market
from matching.model.commands import Scope
from matching.model.events import QuotePurged
from matching.model.jobs import Cancellation, Expiry, Job
from matching.model.legs import canonical
from matching.model.orders import BY_TIME, Auction, AuctionKind, Ending, Group, GroupKey, Order, Terms, group_key
from matching.model.reasons import Explanation, Reason
from matching.model.series import underlying_of
from matching.model.states import Halt, HaltCause, LuldState, Phase, Stock
from matching.model.steps import Reaction, Step
from matching.model.trades import TradeRow
from matching.rules import listing
from matching.strategy import Strategy
from matching.timers import Timer, TimerKind

Record = tuple[str, str, dict[str, Any] | None]  # kind, key, and a value that JSON can hold; None removes it
_Groups = dict[tuple[str, str, GroupKey], Group]  # by owner, series and key


@dataclass(slots=True)
class State:
    """The whole state, or what has changed in it."""

    orders: Iterable[Order]
    cl_ord_ids: Iterable[tuple[str, str, int]]
    records: Iterable[Record]
    new_day: bool = False
    trades: Collection[TradeRow] = ()  # only among changes: the exchange never holds the whole record


def take_records(market: Market) -> list[Record]:
    """The records of all that has changed since the last call, other than orders, ClOrdIDs and trades."""
    parts, timers = market.unsaved.parts, market.timers
    records = [_record(market, part) for part in parts]
    parts.clear()
    while timers.changed:
        kind, key = name = timers.changed.pop()
        timer = timers.running.get(name)
        records.append(("timer", f"{kind} {key}", timer and timer._asdict()))
    return records


def _record(market: Market, part: object) -> Record:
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
        case Job():
            return "job", str(part.id), _job_value(part) if part in market.jobs else None
    raise TypeError(f"no record is defined for {part!r}")


def _job_value(job: Job) -> dict[str, Any]:
    value: dict[str, Any] = {"last_priority": job.last_priority, "time": job.time}
    if isinstance(target := job.target, Expiry):
        closed = None if target.closed is None else sorted(target.closed)
        return {**value, "last_date": target.last_date, "closed": closed}
    cancellation = {"owner": target.owner, "scope": asdict(target.scope), "why": asdict(target.outcome.why)}
    return {**value, **cancellation, "purged": list(map(asdict, job.purged))}


def restore(market: Market, state: State) -> None:
    """Fill a new market with what was stored. No order is judged or matched again."""
    records = [(kind, key, value) for kind, key, value in state.records if value is not None]
    for wanted, load in _LOADERS.items():
        for kind, key, value in records:
            if kind == wanted:
                load(market, key, value)
    market.halts = dict(sorted(market.halts.items()))
    market.jobs.sort(key=lambda job: job.id)
    market.last_job_id = max((job.id for job in market.jobs), default=0)
    for owner, cl_ord_id, use in state.cl_ord_ids:
        market.use_cl_ord_id(owner, cl_ord_id, use)
        market.unsaved.cl_ord_ids.clear()
    in_auctions = _load_orders(market, state.orders)
    auctions = {int(key): value for kind, key, value in records if kind == "auction"}
    for auction_id in sorted(auctions):
        _load_auction(market, auction_id, auctions[auction_id], in_auctions)
    for order in in_auctions.values():
        if order.terms.role == "response":
            market.auctions[order.terms.auction_id].responses.append(order)
    market.unsaved.orders.clear()  # what has just been loaded is stored already
    market.unsaved.parts.clear()


def _load_orders(market: Market, orders: Iterable[Order]) -> dict[int, Order]:
    """Gives those that are in auctions, by ID."""
    in_auctions: dict[int, Order] = {}
    ended: dict[Job, _Groups] = {job: {} for job in market.jobs}
    booked = []
    for order in orders:
        market.orders[order.id] = order
        if ended and _load_ended(market, order, ended):
            continue
        _load_working(market, order)
        if order.place == "auction":
            in_auctions[order.id] = order
        elif order.place != "manual":
            booked.append(order)
    booked.sort(key=BY_TIME)  # so that each joins the back of its queue, which is quick
    for order in booked:
        market.book_of(order).hold(order)
        market.unsaved.orders.clear()
    for job, groups in ended.items():
        jobs.queue_groups(job, groups.values())
    return in_auctions


def _load_ended(market: Market, order: Order, ended: dict[Job, _Groups]) -> bool:
    """Give the order back to the job that had ended it, if one had. It then goes into no book."""
    terms = order.terms
    for job, groups in ended.items():
        if order.priority <= job.last_priority and (ending := job.target.ending(order.owner, terms)):
            key = order.owner, terms.series, group_key(terms)
            if key not in groups:
                groups[key] = Group(order.owner, terms, market.unsaved.orders, ending=ending)
            group = order.group = groups[key]
            heappush(group.ids, order.id)
            group.count += 1
            return True
    return False


def _load_working(market: Market, order: Order) -> None:
    terms = order.terms
    if terms.legs is None:
        book = market.books[terms.series]
        terms.series = book.series  # one string for all its orders
        if terms.role == "quote":
            book.quotes.append(order)
    elif terms.series not in market.strategies:
        legs = canonical(terms.legs)
        market.add_strategy(Strategy(legs, [market.books[leg.series] for leg in legs]))
    market.join_group(order)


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
    book = market.add_book(series, market.classes[underlying_of(series)])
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


def _load_job(market: Market, key: str, value: dict[str, Any]) -> None:
    target: Cancellation | Expiry
    if "owner" in value:
        target = Cancellation(value["owner"], Scope(**value["scope"]), Ending("cancelled", _explanation(value["why"])))
    else:
        target = Expiry(value["last_date"], None if value["closed"] is None else frozenset(value["closed"]))
    purged = [
        QuotePurged(each["owner"], Terms(**each["terms"]), _explanation(each["why"]))
        for each in value.get("purged", ())
    ]
    market.jobs.append(Job(int(key), target, value["last_priority"], value["time"], purged))


def _explanation(value: dict[str, str]) -> Explanation:
    return Explanation(Reason(value["reason"]), value["text"])


# In the order in which they are loaded: a book needs its class, and so does a halt.
_LOADERS = {
    "market": _load_market,
    "class": _load_class,
    "book": _load_book,
    "halt": _load_halt,
    "reaction": _load_reaction,
    "timer": _load_timer,
    "job": _load_job,
}
