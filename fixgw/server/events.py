"""Server-sent events that say only that something has changed.

A stream looks at a few counters on a timer, so the order path does nothing for it. It queues nothing either: while
its reader is slow it waits, and then sends what is true by then.
"""

import asyncio
import json
import time

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from fixgw.server.driver import Driver, wall_clock
from fixgw.server.errors import ControlError
from fixgw.venue.clock import iso_time

MOST_STREAMS = 32
LOOK_SECONDS = 0.25
BUSY_SECONDS = 2.5
QUIET_SECONDS = 3.0
_BUSY_SHARE = 0.3  # The venue counts as busy if its thread works for this share of the time.
_HEADERS = [
    (b"content-type", b"text/event-stream"),
    (b"cache-control", b"no-store"),
    (b"x-content-type-options", b"nosniff"),
]


def is_due(changed: bool, seconds: float, busy_share: float) -> bool:
    """Whether to send an event, `seconds` after the last.

    Each event makes a console send queries, so a busy venue sends fewer events.
    """
    if not changed:
        return seconds >= QUIET_SECONDS
    return seconds >= BUSY_SECONDS or busy_share < _BUSY_SHARE


class Events:
    """The streams of one venue."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.streams = 0
        self._revision = 0
        self._seen: object = None

    async def open(self, request: Request) -> Response:
        """Server-sent events: `revision` and `market_time`, at once and then whenever a query would show a change."""
        if request.query_params:
            raise ControlError(422, "events takes no arguments.")
        if self.streams >= MOST_STREAMS:
            raise ControlError(429, f"{MOST_STREAMS} event streams are open already. Close a console.")
        return _Stream(self)

    def revision(self) -> int:
        """A number that rises whenever a query would give another answer."""
        venue, certification = self.driver.venue, self.driver.certification
        # A fault that drops messages or mutes heartbeats counts down without a commit, so `changes` misses it.
        contexts = (link.context for link in venue.links if link.context)
        faults = [fault.remaining for context in contexts for fault in context.faults.values()]
        seen = venue.changes, venue.findings.raised, faults, certification and certification.revision
        if seen != self._seen:
            self._seen, self._revision = seen, self._revision + 1
        return self._revision


class _Stream(Response):
    def __init__(self, events: Events) -> None:
        super().__init__()
        self._events = events

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        ends = [asyncio.create_task(_disconnect(receive)), asyncio.create_task(self._events.driver.stopping.wait())]
        self._events.streams += 1
        try:
            await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
            await self._follow(send, ends)
            await send({"type": "http.response.body"})
        finally:
            self._events.streams -= 1
            for end in ends:
                end.cancel()

    async def _follow(self, send: Send, ends: "list[asyncio.Task[bool]]") -> None:
        events = self._events
        while True:
            sent = events.revision()
            market_time = iso_time(events.driver.venue.clock.market_time(wall_clock()))
            event = f"data: {json.dumps({'revision': sent, 'market_time': market_time})}\n\n"
            await send({"type": "http.response.body", "body": event.encode(), "more_body": True})
            sent_at, due = time.monotonic(), False
            while not due:
                worked = time.thread_time()
                ended, _ = await asyncio.wait(ends, timeout=LOOK_SECONDS, return_when=asyncio.FIRST_COMPLETED)
                if ended:
                    return
                busy_share = (time.thread_time() - worked) / LOOK_SECONDS
                due = is_due(events.revision() != sent, time.monotonic() - sent_at, busy_share)


async def _disconnect(receive: Receive) -> bool:
    while (await receive())["type"] != "http.disconnect":
        pass
    return True
