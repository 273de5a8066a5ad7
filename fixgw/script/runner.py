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
from fixgw.script.play import Play, Stage, StepFailed
from fixgw.script.target import Target
from fixgw.server.embedded import EmbeddedVenue

__all__ = ["Target", "not_done", "run_case"]

# Turns of the venue's loop in which it accepts a socket, reads it, and closes it.
_TURNS_TO_CATCH_UP = 4


def run_case(case: Case, target: Target | None = None, timeout: float = DEFAULT_TIMEOUT) -> CaseResult:
    """A failure is in the result. Only a target's own refusal to be reset raises, as a ControlError."""
    if reason := target and target.why_not(case):
        return replace(not_done(case, reason), outcome=Outcome.SKIPPED)
    started = time.perf_counter()
    with _running(target, timeout) if target else _embedded(case, timeout) as stage:
        failure, ladder = _play(case, stage)
    return replace(
        not_done(case, None),
        outcome=Outcome.FAILED if failure else Outcome.PASSED,
        seconds=time.perf_counter() - started,
        failure=failure,
        ladder=ladder,
    )


def not_done(case: Case, reason: str | None) -> CaseResult:
    return CaseResult(case.name, case.file, case.line, case.rule, case.group, case.tags, reason=reason)


def _play(case: Case, stage: Stage) -> tuple[Failure | None, tuple[Rung, ...]]:
    with closing(Play(case, stage)) as play:
        step: Step | None = None
        when = ""
        try:
            play.start()
            for step in case.steps:
                play.step(step)
            when = "after the last step, "
            play.finish()
        except (StepFailed, ClientError, NamingError) as error:
            differences = error.differences if isinstance(error, StepFailed) else ()
            mismatches = tuple(difference.mismatch for difference in differences)
            line = differences[0].line if differences else None
            failure = Failure(f"{when}{error}", case.file, play.line, step.source if step else (), mismatches, line)
            return failure, tuple(play.ladder)
        return None, tuple(play.ladder)


@contextmanager
def _running(target: Target, timeout: float) -> Iterator[Stage]:
    """A reset makes the venue forget its ClOrdIDs. Without one, each case needs its own."""
    if target.perform:
        target.perform("reset", {})
    yield Stage(target, timeout, id_suffix="" if target.perform else f"-{secrets.token_hex(4)}")


@contextmanager
def _embedded(case: Case, timeout: float) -> Iterator[Stage]:
    with _quiet_log(), EmbeddedVenue(case.settings) as venue:

        def catch_up() -> None:
            for _ in range(_TURNS_TO_CATCH_UP):
                venue.call(lambda _: None)

        yield Stage(Target(venue.host, venue.port, venue.perform), timeout, catch_up)


@contextmanager
def _quiet_log() -> Iterator[None]:
    """Left to itself, structlog prints everything on standard output. A program's own set-up is kept."""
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
