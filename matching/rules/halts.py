"""Halts: Phlx 1047(e) and (g); BX and NOM Chapter V, Section 3. They overlap, and a class reopens after the last."""

from dataclasses import replace

from matching.book import OptionClass
from matching.market import Market
from matching.model.commands import Forbidden, HaltClass, Impossible, ResumeClass, TripCircuitBreaker
from matching.model.states import Halt, HaltCause, Phase
from matching.rules import listing, opening, quotes
from matching.rules.wording import halts_in_force
from matching.timers import TimerKind

CIRCUIT_BREAKER_MS = 15 * 60 * 1000
_LEVELS = {1: HaltCause.CIRCUIT_BREAKER_1, 2: HaltCause.CIRCUIT_BREAKER_2, 3: HaltCause.CIRCUIT_BREAKER_3}


def halt_class(market: Market, command: HaltClass) -> None:
    option_class = listing.find_class(market, command.underlying)
    if HaltCause.HALT in option_class.halts:
        raise Forbidden(f"{command.underlying} is already halted")
    begin(market, option_class, HaltCause.HALT)


def resume_class(market: Market, command: ResumeClass) -> None:
    listing.listing_of(market, command.underlying)
    option_class = market.classes.get(command.underlying)
    if option_class is None or not (halted := halts_in_force(market, option_class)):
        raise Forbidden(f"{command.underlying} has no halt to resume from")
    if HaltCause.HALT not in option_class.halts:
        raise Forbidden(f"{halted}, which resume does not end: time does or, for level 3, pre_open")
    end(market, option_class.halts[HaltCause.HALT])


def trip_circuit_breaker(market: Market, command: TripCircuitBreaker) -> None:
    if command.level not in _LEVELS:
        raise Impossible(f"there is no level {command.level}; the levels are 1, 2 and 3")
    if _LEVELS[command.level] in market.circuit_breakers:
        raise Forbidden(f"the level {command.level} circuit breaker is already in force")
    begin(market, None, _LEVELS[command.level], None if command.level == 3 else CIRCUIT_BREAKER_MS)


def begin(market: Market, option_class: OptionClass | None, cause: HaltCause, duration: int | None = None) -> None:
    """Halt one class or, given none, the whole market."""
    halt = Halt(len(market.halts) + 1, option_class.underlying if option_class else None, cause, market.now)
    for covered in _covered(market, halt):
        market.interrupt(market, covered)
    _in_force(market, halt)[cause] = halt
    market.record_halt(halt)
    if duration is not None:
        market.timers.set(TimerKind.HALT, str(halt.id), market.now + duration)
    for halted in _covered(market, halt):
        if halted.phase is Phase.OPEN:
            market.set_phase(halted, Phase.OPENING)
        opening.review(market, halted)
        quotes.purge_class(market, halted, "a halt")


def end(market: Market, halt: Halt) -> None:
    del _in_force(market, halt)[halt.cause]
    market.record_halt(replace(halt, end=market.now))
    for option_class in _covered(market, halt):
        opening.review(market, option_class)


def _in_force(market: Market, halt: Halt) -> dict[HaltCause, Halt]:
    return market.circuit_breakers if halt.underlying is None else market.classes[halt.underlying].halts


def _covered(market: Market, halt: Halt) -> list[OptionClass]:
    return [market.classes[name] for name in ([halt.underlying] if halt.underlying else sorted(market.classes))]
