"""A client of the market data feed, and the books that any client would build from that feed."""

from decimal import Decimal

import simplefix

from tests.support.broker import SERIES, Broker, expect, timestamp

PUT = "XYZ351221P00050000"
_FIRST_TAGS = {"W": 269, "X": 279, "y": 55}


def entries_of(pairs):
    """The entries of a W, X or y, given all its (tag, value) pairs in order."""
    first, entries = _FIRST_TAGS.get(dict(pairs)[35]), []
    for tag, value in pairs:
        if tag == first:
            entries.append({})
        if entries and tag != 10:
            entries[-1][tag] = value
    return entries


def pairs_of(text):
    """The pairs of fields written with | or SOH between them."""
    parts = (part.partition("=") for part in text.replace("\x01", "|").split("|") if part)
    return [(int(tag), value) for tag, _, value in parts]


class RebuiltBooks:
    """Takes the messages of one request. It fails on any update that does not fit what it has."""

    def __init__(self):
        self.books = {}  # by series, then by MDEntryType and price: contracts and orders
        self.trades = {}  # those that stand, by MDEntryID: series, contracts and price

    def take(self, pairs):
        message = dict(pairs)
        if message[35] == "W":
            self.books[message[55]] = {}
        for entry in entries_of(pairs):
            series, action, price = entry.get(55, message[55]), entry.get(279, "0"), Decimal(entry[270])
            if entry[269] != "2":
                size = None if action == "2" else (int(entry[271]), int(entry[346]))
                _apply(self.books[series], action, (entry[269], price), size)
            elif message[35] == "X":
                _apply(self.trades, action, int(entry[278]), (series, int(entry[271]), price))


def _apply(known, action, key, value):
    assert (key in known) == (action != "0"), f"MDUpdateAction {action} for {key} does not fit {known}"
    if action == "2":
        del known[key]
    else:
        assert known.get(key) != value, f"{key} is changed to what it was"
        known[key] = value


class Subscriber(Broker):
    """A Broker that keeps repeating groups: each message has its "entries", and all its "pairs"."""

    def __init__(self, harness, comp_id="WATCHER"):
        super().__init__(harness, comp_id, "PHLX")
        expect(self.log_on(), "35=A")

    def request(self, text="263=1|264=0|265=1", types="012", series=(SERIES,), request_id="M"):
        """Send a MarketDataRequest. A series may have more fields after its symbol."""
        groups = [f"267={len(types)}", *(f"269={each}" for each in types), f"146={len(series)}"]
        body = "|".join([f"262={request_id}", text, *groups, *(f"55={each}" for each in series)])
        return self.send_bytes(self.encode_groups("V", body))

    def encode_groups(self, msg_type, text):
        """Tags may repeat."""
        message = _messages(self.encode(msg_type))[0]
        for tag, value in pairs_of(text):
            message.append_pair(tag, value)
        return message.encode()

    def encode_spread(self, text, ratio=1):
        """A limit order in the strategy that buys one call and sells `ratio` puts."""
        legs = f"555=2|600={SERIES}|623=1|624=1|600={PUT}|623={ratio}|624=2"
        return self.encode_groups("AB", f"{text}|55=[N/A]|{legs}|60={timestamp(self.harness.now)}|40=2")

    def write(self, data):
        start = len(self._inbox)
        super().write(data)
        for message, parsed in zip(self._inbox[start:], _messages(data), strict=True):
            message["pairs"] = [(int(tag), value.decode("latin-1")) for tag, value in parsed.pairs]
            message["entries"] = entries_of(message["pairs"])


def _messages(data):
    parser = simplefix.FixParser()
    parser.append_buffer(data)
    return list(iter(parser.get_message, None))


def expect_entries(messages, head, *entries):
    """Check that there is one message, with just these entries."""
    __tracebackhide__ = True
    expect(expect(messages, f"{head}|268={len(entries)}")["entries"], *entries)
