"""Takes the OMS with switchable bugs through tests of the standard plan, in this process and over a real socket."""

import select
import socket
from contextlib import ExitStack, suppress
from functools import cache

from fixgw.certify import loading
from fixgw.certify.certification import Certification
from fixgw.certify.running import certifying, settings_for
from fixgw.certify.scores import Scores
from fixgw.server.errors import ControlError
from fixgw.server.ports import open_ports
from fixgw.wire.standard import FIX44
from tests.certify.switchable.book import Book
from tests.certify.switchable.engine import Engine

TIMEOUT_SECONDS = 60
_TICK_SECONDS = 0.05


@cache
def standard_plan():
    return loading.load_plan(None, FIX44)


@cache
def _settings(profile):
    return settings_for(profile, standard_plan=True)


def certify(bugs=(), tests=(), *, groups=(), begin_string="FIX.4.4", heartbeat=30, profile=None):
    """The RunResult of these tests and groups; with neither, of the whole plan.

    Give `heartbeat=1` for a test that waits on a timer, or for a bug that shows only when a wait runs out.
    """
    settings = _settings(profile)
    certification = Certification(Scores(loading.select(standard_plan(), groups, tests), settings.profile))
    with ExitStack() as stack:
        ports = stack.enter_context(open_ports())
        changed, waker = map(stack.enter_context, socket.socketpair())
        engine = Engine(ports.fix.getsockname()[1], frozenset(bugs), Book, begin_string, heartbeat)
        stack.enter_context(certification.watching(lambda: waker.send(b".")))
        stack.enter_context(certifying(certification, settings, ports, TIMEOUT_SECONDS))
        stack.callback(engine.close)
        _take_part(certification, engine, changed)
    return certification.result()


def _take_part(certification, engine, changed):
    done = None
    while not certification.finished:
        readable = select.select([changed, *filter(None, [engine.socket])], [], [], _TICK_SECONDS)[0]
        if changed in readable:
            changed.recv(4096)
        if engine.socket in readable:
            engine.read()
        elif engine.socket:
            engine.tick()
        prompt = certification.prompt
        # The instruction to log on may come before the engine has read to the end of its last connection.
        if prompt and prompt["id"] != done and not (prompt.get("do") == "log_on" and engine.socket):
            done = prompt["id"]
            with suppress(ControlError):  # The test has failed meanwhile.
                _follow(certification, engine, prompt)


def _follow(certification, engine, prompt):
    if prompt["kind"] == "question":
        if (shown := engine.book.answer(prompt)) is None:
            certification.skip()
        else:
            certification.answer({**shown, "id": prompt["id"]})
    elif prompt["do"] == "log_on":
        engine.log_on()
    elif prompt["do"] == "log_out":
        engine.log_out()
    elif prompt["do"] == "test_request":
        engine.send("1", [(112, "ASKED")])
    elif prompt["do"] != "wait" and not engine.book.instruct(prompt):
        certification.skip()
