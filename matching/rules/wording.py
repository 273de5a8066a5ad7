"""How the state of a class is put into words."""

from matching.book import OptionClass
from matching.market import Market
from matching.model.reasons import Explanation, Reason
from matching.model.states import HaltCause, LuldState

_CAUSES = {
    HaltCause.HALT: "a trading halt",
    HaltCause.LULD_PAUSE: "a Limit Up-Limit Down trading pause",
    HaltCause.CIRCUIT_BREAKER_1: "a level 1 circuit breaker",
    HaltCause.CIRCUIT_BREAKER_2: "a level 2 circuit breaker",
    HaltCause.CIRCUIT_BREAKER_3: "a level 3 circuit breaker",
}
_STATES = {
    LuldState.LIMIT: (Reason.LULD_LIMIT_STATE, "a Limit State"),
    LuldState.STRADDLE: (Reason.LULD_STRADDLE_STATE, "a Straddle State"),
}


def halts_in_force(market: Market, option_class: OptionClass) -> str | None:
    """A clause that says what halts the class. None if nothing does."""
    causes = " and ".join(_CAUSES[halt.cause] for halt in market.halts_on(option_class))
    return f"{option_class.underlying} is halted by {causes}" if causes else None


def luld_state(option_class: OptionClass, consequence: str) -> Explanation | None:
    """The reason that a Limit or Straddle State gives. None in the normal state."""
    if option_class.luld not in _STATES:
        return None
    reason, state = _STATES[option_class.luld]
    return Explanation(reason, f"{consequence} while {option_class.underlying} is in {state}")
