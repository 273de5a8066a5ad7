"""The end of every turn: store all that it did, and only then send it."""

from typing import Any

from fixgw.store.store import Store, StoredCounters
from fixgw.venue.clock import Clock
from fixgw.venue.errors import VenueFailed
from fixgw.venue.events import EventStream
from fixgw.venue.links import Links
from fixgw.venue.order_entry import OrderEntry
from fixgw.venue.sessions import SessionContext, Sessions


class Commit:
    """A turn runs from `begin` to `finish`, and is stored whole or not at all.

    A turn that raises never gets to `finish`. Memory then holds half of it, so every later `begin` raises too: nothing
    more is stored or sent, and a restart gives the last whole turn.
    """

    def __init__(
        self, store: Store, sessions: Sessions, links: Links, order_entry: OrderEntry, events: EventStream, clock: Clock
    ) -> None:
        self.in_turn = False
        self.count = 0  # of the turns that stored something
        self.settings: dict[str, Any] | None = None  # to be stored with this turn
        self.erases_market = False  # this turn replaces the market, and forgets the sessions that are not connected
        self._store = store
        self._sessions = sessions
        self._links = links
        self._order_entry = order_entry
        self._events = events
        self._clock = clock
        self._counters = tuple(store.counters())

    def begin(self) -> None:
        if self.in_turn:
            raise VenueFailed("an earlier turn failed half-way, so the venue must be started again")
        self.in_turn = True

    def finish(self, now: int) -> None:
        links, events = self._links, self._events
        if links.faulty:  # a fault can add to the journal
            links.apply_faults(events.market_time, now)
        if followed := bool(events.listeners):
            events.collect()
        by_name = self._sessions.by_name
        contexts = {by_name[page.session] for page in self._store.journal.pages}
        self._save(contexts, now)
        for context in contexts:
            context.session.page = None
            if context.link is not None:
                links.touched.add(context.link)
        if followed:
            events.publish()
        self._send(now)
        self.in_turn = False

    def _save(self, contexts: set[SessionContext], now: int) -> None:
        order_entry, holds = self._order_entry, self._order_entry.holds
        changes, ids = order_entry.exchange.take_changes(), order_entry.ids
        clock = self._clock
        counters = (ids.order_id, ids.priority, ids.trade_id, order_entry.last_exec_id, clock.offset, clock.reset_due)
        moved = None if counters == self._counters else StoredCounters(*counters)
        if not (contexts or changes or moved or self.settings or holds.changed):
            self._store.check()  # a store that has failed under a query stops the venue too
            return
        kept = None
        if self.erases_market:
            kept = [name for name, context in self._sessions.by_name.items() if context.link]
        held = holds.dump() if holds.changed else None
        self._store.commit(now, [context.session for context in contexts], changes, moved, self.settings, kept, held)
        self._counters, self.settings, self.erases_market, holds.changed = counters, None, False, False
        self.count += 1

    def _send(self, now: int) -> None:
        links = self._links
        while links.touched:
            link = links.touched.pop()
            connection = link.connection
            data = links.take_due(link, link.line, self._events.market_time, now) if link.line else b""
            if connection.outbox:
                data += b"".join(connection.outbox)
                connection.outbox.clear()
            if data:
                link.bytes_written += len(data)
                link.transport.write(data)
            if connection.closed and link in links.open:
                links.open.remove(link)
                link.transport.close()
