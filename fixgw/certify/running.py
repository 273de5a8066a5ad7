"""The life of a certification: a venue, a judge, and the bound on the whole run."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from fixgw.certify.board import Board
from fixgw.certify.conversation import Conversation
from fixgw.certify.judge import Judge
from fixgw.certify.oms import DROP_COPY_COMP_ID, DropCopy, Oms
from fixgw.certify.plan import DROP_COPY
from fixgw.server.driver import Driver
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.ports import Ports
from fixgw.settings.loading import load_settings
from fixgw.settings.model import DEFAULT_PROFILE, Settings
from fixgw.settings.sessions import SessionSettings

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


def settings_for(config: str | None, standard_plan: bool = False) -> Settings:
    """Each test sets up its own market, so the venue is open at any hour and has no standing house."""
    settings = load_settings(config or DEFAULT_PROFILE)
    auctions = settings.auctions.model_copy(update=_AUCTION_LENGTHS)
    changes: dict[str, Any] = {"house": None, "hours": None, "start": "open", "auctions": auctions}
    if standard_plan:  # It counts on an opening that is over at once, and fills an order while the OMS is away.
        changes["opening"] = load_settings(settings.profile).opening
        kept = {"cancel_on_disconnect": False}
        changes["session_defaults"] = settings.session_defaults.model_copy(update=kept)
        changes["sessions"] = settings.sessions and tuple(each.model_copy(update=kept) for each in settings.sessions)
    return _WithDropCopy.model_construct(**dict(settings) | changes)


@contextmanager
def certifying(board: Board, settings: Settings, ports: Ports, timeout: float | None = None) -> Iterator[None]:
    """The run goes on in the background. Leaving the block ends it, if it has not ended."""
    oms, drop_copy = Oms(board), DropCopy(board)

    def attach(driver: Driver) -> None:
        oms.attach(driver)
        drop_copy.attach(driver)

    timer = threading.Timer(timeout or 0, board.finish, [f"the run timed out after {timeout or 0:g} s"])
    with EmbeddedVenue(settings, ports=ports, prepare=attach) as venue, ThreadPoolExecutor(1) as thread:
        talk = Conversation(board, oms, venue)
        judged = thread.submit(Judge(talk, Conversation(board, drop_copy, venue, talk)).run)
        try:
            if timeout:
                timer.start()
            yield
        finally:
            timer.cancel()
            board.finish("the run was interrupted")
        judged.result()
        if board.report_read:  # The whole time, since a page and a program may both be following.
            time.sleep(_LINGER_SECONDS)
        elif board.followed:
            board.end_fetched.wait(_LINGER_SECONDS)
