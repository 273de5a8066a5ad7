"""What a run has reached, and what it must reach for its invariants to mean anything."""

from matching.model import events
from matching.model.rulebook import Unconverted

_ALWAYS = """
    Accepted Replaced Cancelled MassCancelAnswered DayStarted restart Impossible Forbidden
    Busted:working Busted:finished Corrected:working Corrected:finished Ended:DONE_FOR_DAY
    Traded:added Traded:routed Traded:opening Traded:fok
    Rejected:DUPLICATE_CLORDID Rejected:INVALID_QUANTITY Rejected:INVALID_EXPIRY Rejected:EXCHANGE_CLOSED
    Rejected:TRADING_HALTED Rejected:NOT_OPEN Rejected:OPENING_OVER CancelRefused:TOO_LATE
    Ended:NO_LIQUIDITY Ended:AWAY_MARKET_BETTER Ended:UNFILLED_AT_OPENING Ended:EXPIRED Ended:MASS_CANCEL
    Ended:CANCELLED_BY_EXCHANGE HaltChanged:halt HaltChanged:circuit_breaker PhaseChanged:open PhaseChanged:closed
    Traded:quote QuotePurged
"""


def labels(happened):
    opening = False
    for event in happened:
        kind = type(event).__name__
        yield kind
        if why := getattr(event, "why", None):
            yield f"{kind}:{why.reason}"
        match event:
            case events.Traded():
                yield f"{kind}:{event.liquidity}"
                if event.owner:
                    yield f"{kind}:{event.terms.role}"
                if opening or event.terms.time_in_force == "fok":
                    yield f"{kind}:{'opening' if opening else 'fok'}"
            case events.ComplexTraded():
                yield from (f"{kind}:{each}" for each in (event.liquidity, event.terms.type, event.terms.role))
            case events.AuctionEnded():
                yield f"{kind}:{event.kind}"
            case events.Busted() | events.Corrected():
                yield f"{kind}:{'working' if event.status in ('new', 'partially_filled') else 'finished'}"
            case events.HaltChanged(halt):
                yield f"{kind}:{halt.cause.rstrip('_123')}"
            case events.PhaseChanged():
                opening = True
                yield f"{kind}:{event.phase}"


def required(rulebook):
    wanted = [*_ALWAYS.split(), "command during a job", "restart during a job"]
    if rulebook.house is None:
        wanted += ["Ended:NO_OFFER", "Restated:ZERO_BID_CONVERTED"]
    if rulebook.complex_orders:
        wanted += [f"ComplexTraded:{each}" for each in ("added", "removed", "market", "response")]
        wanted += ["AuctionEnded:cola", "restart:cola", "Ended:AUCTION_OVER"]
    if rulebook.price_improvement:
        wanted += ["Traded:agency", "Traded:initiator", "Traded:response", "restart:price_improvement"]
    if rulebook.market_exhaust:
        wanted += ["Ended:MARKET_EXHAUST", "Restated:ORDER_REENTERED", "restart:market_exhaust"]
    if rulebook.stops:
        wanted += ["Restated:STOP_ELECTED"]
    if rulebook.luld:
        wanted += ["Rejected:LULD_LIMIT_STATE", "Rejected:LULD_STRADDLE_STATE", "HaltChanged:luld_pause"]
    if rulebook.zero_bid.otherwise is Unconverted.MANUAL:
        wanted += ["Accepted:MANUAL_HANDLING"]
    elif rulebook.zero_bid.max_spread is not None:
        wanted += ["Ended:ZERO_BID_NOT_CONVERTED"]
    return wanted
