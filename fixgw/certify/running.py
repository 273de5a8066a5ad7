"""Starts and stops a certification: its venue, its plan runner and its timeout."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from fixgw.certify.certification import Certification, State
from fixgw.certify.conversation import Conversation
from fixgw.certify.dialect import SessionDialect
from fixgw.certify.flow.runner import FlowRunner
from fixgw.certify.oms import DROP_COPY_COMP_ID, DropCopy, Oms
from fixgw.certify.plan import DROP_COPY
from fixgw.certify.progress import Progress
from fixgw.certify.runner import PlanRunner
from fixgw.server.driver import Driver
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.ports import Ports
from fixgw.settings.loading import load_settings, with_dialect
from fixgw.settings.model import DEFAULT_PROFILE, Settings
from fixgw.settings.sessions import SessionSettings
from fixgw.venue.venue import Venue

# How long the control port stays open at the end for a program or a page that is between two requests.
_LINGER_SECONDS = 2
# Long enough for a person to take part. A test ends an auction with `advance`.
_AUCTION_LENGTHS = dict.fromkeys(("cola_ms", "price_improvement_ms", "exhaust_ms"), 600_000)


class _WithDropCopy(Settings):
    """Where any client may log on, one CompID is kept for the OMS's drop copy."""

    def session(self, sender_comp_id: str) -> SessionSettings | None:
        if self.sessions is None and sender_comp_id == DROP_COPY_COMP_ID:
            return self.session_defaults.model_copy(update={"role": DROP_COPY})
        return super().session(sender_comp_id)


def settings_for(config: str | None, standard_plan: bool = False, dialect: str | None = None) -> Settings:
    """Each test sets up its own market, so the venue is open at any hour and has no standing house."""
    settings = with_dialect(load_settings(config or DEFAULT_PROFILE), dialect)
    auctions = settings.auctions.model_copy(update=_AUCTION_LENGTHS)
    changes: dict[str, Any] = {"house": None, "hours": None, "start": "open", "auctions": auctions}
    if standard_plan:  # The standard plan needs an opening that ends at once, and orders that outlive a disconnect.
        changes["opening"] = load_settings(settings.profile).opening
        kept = {"cancel_on_disconnect": False}
        changes["session_defaults"] = settings.session_defaults.model_copy(update=kept)
        changes["sessions"] = settings.sessions and tuple(each.model_copy(update=kept) for each in settings.sessions)
    return _WithDropCopy.model_construct(**dict(settings) | changes)


@contextmanager
def certifying(
    certification: Certification,
    settings: Settings,
    ports: Ports,
    timeout: float | None = None,
    test_timeout: float | None = None,
    progress: Progress | None = None,
) -> Iterator[None]:
    """The run goes on in the background. Leaving the block ends it, if it has not ended."""
    oms, drop_copy = Oms(certification), DropCopy(certification)

    flow: FlowRunner | None = None

    def attach(driver: Driver) -> None:
        nonlocal flow
        oms.attach(driver)
        drop_copy.attach(driver)
        if progress:
            _resume(certification, progress, oms, driver.venue)
            keeping.enter_context(progress.kept())
        if certification.own_flow:  # An OMS that was already connecting may have orders waiting.
            flow = FlowRunner(session, driver.venue)

    timer = threading.Timer(timeout or 0, certification.finish, [f"the run timed out after {timeout or 0:g} s"])
    directory, fresh = (progress.directory, progress.fresh) if progress else (None, False)
    venue = EmbeddedVenue(settings, directory, ports, attach, fresh)
    session = Conversation(certification, oms, venue)
    with ExitStack() as keeping, venue, ThreadPoolExecutor(1) as thread:
        if flow:
            run = flow.run
        else:
            run = PlanRunner(session, Conversation(certification, drop_copy, venue, session), test_timeout).run
        finished = thread.submit(_run_to_the_end, certification, run)
        try:
            if timeout:
                timer.start()
            yield
        finally:
            timer.cancel()
            certification.finish("the run was interrupted")
        finished.result()
        if certification.report_read:  # Wait the whole time, since the console and a program may both be polling.
            time.sleep(_LINGER_SECONDS)
        elif certification.followed:
            certification.end_fetched.wait(_LINGER_SECONDS)


def _resume(certification: Certification, progress: Progress, oms: Oms, venue: Venue) -> None:
    """Only the session that began the run may go on with it."""
    if name := progress.session:
        oms.name = name
        if context := venue.sessions.by_name.get(name):
            oms.dialect = SessionDialect(context.dialect.translator(), context.settings.optional_reports)
            with certification.changing():
                certification.scores.settle(oms.dialect)
    progress.restore()


def _run_to_the_end(certification: Certification, run: Callable[[], None]) -> None:
    try:
        run()
    finally:
        with certification.changing():
            certification.end_reason = certification.end_reason or "the run met an internal error"
            certification.scores.close(certification.end_reason)
            certification.state, certification.test, certification.prompt = State.FINISHED, None, None
