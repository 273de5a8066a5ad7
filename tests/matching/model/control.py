"""Random changes of the market's state, some of which must be refused. A move gives a command, or seconds to wait."""

from matching.model import commands
from matching.model.states import HaltCause, LuldState, Phase
from tests.matching.harness import px

STOCK_QUOTES = (("9.90", "10.10"), ("9.40", "9.50"), ("10.50", "10.60"), ("9.40", "9.60"), ("-1", "10"))


def _underlying(rng):
    return rng.choices(("XYZ", "ABC"), (4, 1))[0]


def stock(rng, market):
    underlying = _underlying(rng)
    option_class = market.classes.get(underlying)
    if option_class is None or not option_class.stock.upper_band or rng.random() < 0.1:
        bands = rng.choices((("9.50", "10.50"), ("9.00", "11.00"), ("10.50", "9.50")), (6, 1, 1))[0]
        return commands.SetPriceBands(underlying, *map(px, bands))
    return commands.SetUnderlyingQuote(underlying, *map(px, rng.choice(STOCK_QUOTES)))


def force_luld(rng, market):
    return commands.ForceLuld(_underlying(rng), rng.choice(list(LuldState)))


def halt(rng, market):
    return rng.choices((commands.HaltClass, commands.ResumeClass), (3, 1))[0](_underlying(rng))


def circuit_breaker(rng, market):
    return commands.TripCircuitBreaker(rng.choice((1, 2, 3, 4)))


def phase(rng, market):
    kind = rng.choices((commands.PreOpen, commands.Open, commands.Close), (1, 1, 2))[0]
    return kind(rng.choice((None, None, _underlying(rng))))


def wait(rng, market):
    return rng.choice((0.999, 1, 14.999, 15, 300, 900, 86_400))


def towards_normal(market):
    """The next step towards normal trading in XYZ, if any. Without these, a run would stay halted or closed."""
    option_class = market.classes.get("XYZ")
    if HaltCause.CIRCUIT_BREAKER_3 in market.circuit_breakers:
        return commands.PreOpen()
    if option_class is None:
        return commands.ForceLuld("XYZ", LuldState.NORMAL)  # which lists it
    if option_class.phase in (Phase.CLOSED, Phase.PRE_OPEN):
        return commands.Open()
    if HaltCause.HALT in option_class.halts:
        return commands.ResumeClass("XYZ")
    if option_class.stock.forced or option_class.luld is LuldState.STRADDLE:
        return commands.ForceLuld("XYZ", LuldState.NORMAL)
    if market.halts_on(option_class):
        return 900
    return None if (option_class.phase, option_class.luld) == (Phase.OPEN, LuldState.NORMAL) else 15


# Each move, and how often it is made.
MOVES = {stock: 2, force_luld: 1, halt: 2, circuit_breaker: 2, phase: 4, wait: 2}
