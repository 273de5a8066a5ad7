"""Crosses and auction responses, from participants and from the house."""

from dataclasses import replace

from matching import entry, operations
from matching.auctions import mechanism, price_improvement
from matching.book import Book
from matching.market import Market
from matching.model.commands import (
    Forbidden,
    HouseCross,
    HouseResponse,
    Impossible,
    NewCross,
    NewOrder,
    Response,
    TakeSpread,
)
from matching.model.orders import HOUSE, Order, Side, Terms
from matching.model.prices import format_price
from matching.model.reasons import Explanation, Reason
from matching.rules import acceptance, listing
from matching.spreads import acceptance as spread_acceptance
from matching.spreads import executions, trading
from matching.strategy import AnyBook, reaches, turned

_BY_STATE = (Reason.EXCHANGE_CLOSED, Reason.TRADING_HALTED, Reason.NOT_OPEN, Reason.OUTSIDE_NBBO)


def new_cross(market: Market, command: NewCross) -> None:
    """Both sides are accepted, or both are rejected."""
    used = market.participants[command.owner].cl_ord_ids
    names = [terms.cl_ord_id for terms in command.sides]
    repeated = [name for name in names if name in used or names.count(name) > 1]
    if command.possible_resend and any(name in used for name in names):
        return
    verdict = entry.duplicate(repeated[0]) if repeated else _judge_cross(market, command)
    accepted: list[Order] = []
    for terms in command.sides:
        side = NewOrder(command.owner, terms)
        entry.new_order(market, side, lambda _market, _book, order: accepted.append(order), lambda *_: verdict)
    if accepted:
        price_improvement.begin(market, *accepted)


def respond(market: Market, command: Response) -> None:
    entry.new_order(
        market, command, lambda _market, _book, order: mechanism.add_response(market, order), _judge_response
    )


def house_response(market: Market, command: HouseResponse) -> None:
    auction = market.auctions.get(command.auction_id or next(reversed(market.auctions), 0))
    if auction is None:
        raise Forbidden(
            f"auction {command.auction_id} is not running" if command.auction_id else "no auction is running"
        )
    theirs, quantity = auction.order.terms, command.quantity or auction.order.leaves
    terms = Terms("", theirs.series, _other(theirs.side), "limit", "day", quantity, command.price, legs=theirs.legs)
    terms.role, terms.auction_id, terms.capacity = "response", auction.id, "market_maker"
    _check(_judge_response(market, HOUSE, terms, None))
    mechanism.add_response(market, market.create(HOUSE, terms))


def house_cross(market: Market, command: HouseCross) -> None:
    book = listing.preview(market, command.series)  # a refused action lists nothing
    agency = Terms("", command.series, command.side, "limit", "day", command.quantity, command.price, role="agency")
    initiator = replace(agency, side=_other(command.side), role="initiator", capacity="market_maker")
    why = acceptance.judge(
        acceptance.Context(market, HOUSE, book, agency), price_improvement.pairing_fault(market, (agency, initiator))
    )
    _check(why or price_improvement.stop_price_fault(book, agency.price) or book)
    listing.add_book(market, command.series)
    price_improvement.begin(market, market.create(HOUSE, agency), market.create(HOUSE, initiator))


def take_spread(market: Market, command: TakeSpread) -> None:
    order = operations.working_order(market, command.order_id)
    terms = order.terms
    if terms.legs is None or terms.role != "order":
        raise Impossible(f"order {order.id} is not a complex order that the house can take")
    quantity = operations.quantity_to_fill(order, command.quantity)
    if command.price is None and terms.type == "market":
        raise Impossible(f"order {order.id} has no limit price, so the trade needs a price")
    price = terms.price if command.price is None else command.price
    if fault := spread_acceptance.price_fault(terms.legs, price):
        raise Impossible(fault)
    if not reaches(order, turned(order, price)):
        raise Impossible(f"{format_price(price)} is beyond the order's limit of {format_price(terms.price)}")
    strategy = market.strategies[terms.series]
    if not trading.is_open(market, strategy):
        raise Forbidden(f"nothing trades while the strategy {strategy.name} is not open")
    if why := trading.barred(strategy, order):
        raise Forbidden(why.text)
    executions.cross(market, strategy, None, order, quantity, turned(order, price))


def _judge_cross(market: Market, command: NewCross) -> AnyBook | Explanation:
    sides, decode_error = command.sides, command.decode_error
    if why := price_improvement.pairing_fault(market, sides):
        decode_error = acceptance.earliest(decode_error, why)
    verdict = entry.judge(market, command.owner, sides[0], decode_error)
    if isinstance(verdict, Book):
        return price_improvement.stop_price_fault(verdict, sides[0].price) or verdict
    return verdict


def _judge_response(
    market: Market, owner: str, terms: Terms, decode_error: Explanation | None
) -> AnyBook | Explanation:
    # Its own time in force means nothing, since it lasts as long as the auction.
    verdict = entry.judge(market, owner, replace(terms, time_in_force="day"), decode_error)
    return verdict if isinstance(verdict, Explanation) else mechanism.response_fault(market, terms) or verdict


def _check(verdict: AnyBook | Explanation) -> None:
    if isinstance(verdict, Explanation):
        raise (Forbidden if verdict.reason in _BY_STATE else Impossible)(verdict.text)


def _other(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"
