"""The life of a certification: a venue, a judge, and the bound on the whole run."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from fixgw.certify.board import Board
from fixgw.certify.conversation import Conversation
from fixgw.certify.judge import Judge
from fixgw.certify.oms import Oms
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.ports import Ports
from fixgw.settings.loading import load_settings
from fixgw.settings.model import DEFAULT_PROFILE, Settings

# How long the control port stays open at the end for a program that is between two requests.
_LINGER_SECONDS = 2


def settings_for(config: str | None) -> Settings:
    """Each test sets up its own market, so the venue is open at any hour and has no standing house."""
    settings = load_settings(config or DEFAULT_PROFILE)
    return settings.model_copy(update={"house": None, "hours": None, "start": "open"})


@contextmanager
def certifying(board: Board, settings: Settings, ports: Ports, timeout: float | None = None) -> Iterator[None]:
    """The run goes on in the background. Leaving the block ends it, if it has not ended."""
    oms = Oms(board)
    timer = threading.Timer(timeout or 0, board.finish, [f"the run timed out after {timeout or 0:g} s"])
    with EmbeddedVenue(settings, ports=ports, prepare=oms.attach) as venue, ThreadPoolExecutor(1) as thread:
        judged = thread.submit(Judge(Conversation(board, oms, venue)).run)
        try:
            if timeout:
                timer.start()
            yield
        finally:
            timer.cancel()
            board.finish("the run was interrupted")
        judged.result()
        if board.followed:
            board.end_fetched.wait(_LINGER_SECONDS)
