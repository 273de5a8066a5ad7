"""Runs a case, on a fresh embedded venue or against an acceptor that is already running."""

import logging
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace

import structlog

from fixgw.reports.results import CaseResult, Failure, Outcome, Rung
from fixgw.script.case import Case, Step
from fixgw.script.client import DEFAULT_TIMEOUT, ClientError
from fixgw.script.naming import NamingError
from fixgw.script.play import Environment, Player, StepFailed
from fixgw.script.target import Target
from fixgw.server.embedded import EmbeddedVenue

__all__ = ["Target", "not_done", "run_case"]

# The venue's event loop needs up to this many iterations to accept a socket, read it and close it.
_TURNS_TO_CATCH_UP = 4


def run_case(case: Case, target: Target | None = None, timeout: float = DEFAULT_TIMEOUT) -> CaseResult:
    """Run a case. A failure is in the result; the only exception is a ControlError if the target refuses a reset."""
    if reason := target and target.why_not(case):
        return replace(not_done(case, reason), outcome=Outcome.SKIPPED)
    started = time.perf_counter()
    with _running(target, timeout) if target else _embedded(case, timeout) as environment:
        failure, ladder = _play(case, environment)
    return replace(
        not_done(case, None),
        outcome=Outcome.FAILED if failure else Outcome.PASSED,
        seconds=time.perf_counter() - started,
        failure=failure,
        ladder=ladder,
    )


def not_done(case: Case, reason: str | None) -> CaseResult:
    return CaseResult(case.name, case.file, case.line, case.rule, case.group, case.tags, reason=reason)


def _play(case: Case, environment: Environment) -> tuple[Failure | None, tuple[Rung, ...]]:
    with closing(Player(case, environment)) as player:
        step: Step | None = None
        when = ""
        try:
            player.start()
            for step in case.steps:
                player.step(step)
            when = "after the last step, "
            player.finish()
        except (StepFailed, ClientError, NamingError) as error:
            differences = error.differences if isinstance(error, StepFailed) else ()
            mismatches = tuple(difference.mismatch for difference in differences)
            line = differences[0].line if differences else None
            failure = Failure(f"{when}{error}", case.file, player.line, step.source if step else (), mismatches, line)
            return failure, tuple(player.ladder)
        return None, tuple(player.ladder)


@contextmanager
def _running(target: Target, timeout: float) -> Iterator[Environment]:
    """Reset the venue if it can be. If not, it remembers earlier ClOrdIDs, so this case's get a random suffix."""
    if target.perform:
        target.perform("reset", {})
    yield Environment(target, timeout, id_suffix="" if target.perform else f"-{secrets.token_hex(4)}")


@contextmanager
def _embedded(case: Case, timeout: float) -> Iterator[Environment]:
    with _quiet_log(), EmbeddedVenue(case.settings) as venue:

        def catch_up() -> None:
            for _ in range(_TURNS_TO_CATCH_UP):
                venue.call(lambda _: None)

        yield Environment(Target(venue.host, venue.port, venue.perform), timeout, catch_up)


@contextmanager
def _quiet_log() -> Iterator[None]:
    """Log only errors, to standard error, unless the program has set structlog up. Its default prints everything."""
    if structlog.is_configured():
        yield
        return
    structlog.configure(
        wrapper_class=structlog.make_filtering_bound_logger(logging.ERROR),
        logger_factory=structlog.PrintLoggerFactory(sys.stderr),
    )
    try:
        yield
    finally:
        structlog.reset_defaults()
