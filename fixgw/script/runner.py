"""Runs a case, on a fresh embedded venue or against an acceptor that is already running."""

import logging
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace

import structlog

from fixgw.dialects.definition import PLAIN
from fixgw.reports.results import CaseResult, Failure, Outcome
from fixgw.script.case import Case, Step
from fixgw.script.client import DEFAULT_TIMEOUT, ClientError, NotInDialect
from fixgw.script.naming import NamingError
from fixgw.script.play import Environment, Player, StepFailed
from fixgw.script.speaking import dialect_of, with_fallback_dialect
from fixgw.script.target import Target
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.model import Settings
from fixgw.settings.sessions import ListedSession

__all__ = ["Target", "not_done", "run_case"]

# The venue's event loop needs up to this many iterations to accept a socket, read it and close it.
_TURNS_TO_CATCH_UP = 4


def run_case(case: Case, target: Target | None = None, timeout: float = DEFAULT_TIMEOUT) -> CaseResult:
    """Run a case. A failure is in the result; the only exception is a ControlError if the target refuses a reset."""
    if reason := _unmet_need(case) or (target and target.why_not(case)):
        return replace(not_done(case, reason), outcome=Outcome.SKIPPED)
    started = time.perf_counter()
    with _running(case, target, timeout) if target else _embedded(case, timeout) as environment:
        result = _play(case, environment)
    return replace(result, seconds=time.perf_counter() - started)


def not_done(case: Case, reason: str | None) -> CaseResult:
    dialects = tuple(dialect.name for dialect in case.dialects)
    return CaseResult(
        case.name, case.file, case.line, case.rule, case.group, case.tags, reason=reason, dialects=dialects
    )


def _unmet_need(case: Case) -> str | None:
    for dialect in case.dialects:
        for need in case.needs:
            if not need.is_met(dialect):
                return f"{dialect.name} {need.lack}"
    for spec in case.sessions:
        # If the run's dialect brings a CompID, the venue no longer answers to any.
        imposed = spec.dialect if spec.dialect is case.dialect and not case.settings.comp_id else None
        if imposed and imposed.comp_id and spec.target_comp_id not in (None, imposed.comp_id):
            return f"it calls the venue {spec.target_comp_id}, and under {imposed.name} that is {imposed.comp_id}"
    return None


def _play(case: Case, environment: Environment) -> CaseResult:
    with closing(Player(case, environment)) as player:
        failure = None
        step: Step | None = None
        when = ""
        try:
            player.start()
            for step in case.steps:
                player.step(step)
            when = "after the last step, "
            player.finish()
        except NotInDialect as lack:
            return replace(not_done(case, str(lack)), outcome=Outcome.SKIPPED)
        except (StepFailed, ClientError, NamingError) as error:
            differences = error.differences if isinstance(error, StepFailed) else ()
            mismatches = tuple(difference.mismatch for difference in differences)
            line = differences[0].line if differences else None
            failure = Failure(f"{when}{error}", case.file, player.line, step.source if step else (), mismatches, line)
        return replace(
            not_done(case, None),
            outcome=Outcome.FAILED if failure else Outcome.PASSED,
            failure=failure,
            ladder=tuple(player.ladder),
            not_compared=tuple(player.not_compared),
        )


@contextmanager
def _running(case: Case, target: Target, timeout: float) -> Iterator[Environment]:
    """Reset the venue if it can be. If not, it remembers earlier ClOrdIDs, so this case's get a random suffix."""
    if target.perform:
        target.perform("reset", {})
    yield Environment(
        target,
        timeout,
        target.settings or case.settings,
        id_suffix="" if target.perform else f"-{secrets.token_hex(4)}",
    )


@contextmanager
def _embedded(case: Case, timeout: float) -> Iterator[Environment]:
    settings = _with_dialects(case)
    with _quiet_log(), EmbeddedVenue(settings) as venue:

        def catch_up() -> None:
            for _ in range(_TURNS_TO_CATCH_UP):
                venue.call(lambda _: None)

        yield Environment(Target(venue.host, venue.port, venue.perform), timeout, settings, catch_up)


def _with_dialects(case: Case) -> Settings:
    """A scenario in FIX 4.4's terms expects every report, so a dialect from outside it sends its optional ones."""
    settings = case.settings
    own = {
        spec.comp_id: spec.dialect
        for spec in case.sessions
        if spec.dialect and spec.dialect != (dialect_of(spec.comp_id, settings) or case.dialect)
    }
    # `auto` finds a plain dialect by itself, and so leaves the venue open to any client.
    if case.dialect or any(dialect.key not in PLAIN.values() for dialect in own.values()):
        listed = settings.sessions
        if listed is None and own:
            names = dict.fromkeys(spec.comp_id for spec in case.sessions)
            listed = tuple(ListedSession(comp_id=name).with_defaults(settings.session_defaults) for name in names)
        sessions = listed and tuple(
            each.model_copy(update={"dialect": own.get(each.comp_id, each.dialect)}) for each in listed
        )
        settings = settings.model_copy(update={"sessions": sessions})
    return with_fallback_dialect(settings, case.dialect, {"optional_reports": True})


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
