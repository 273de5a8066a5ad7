"""A venue's side and a client's side of the session layer, with time in the test's hands.

The client encodes and decodes for itself, so that it does not share a mistake with the gateway.
"""

from datetime import UTC, datetime

from fixgw.session.connection import Connection
from fixgw.session.notices import Cause, Notice, Violation
from fixgw.session.options import ConnectionLimits, SessionOptions
from fixgw.session.session import Session
from fixgw.wire.standard import FIX42, FIX44

START = 1_800_000_000_000
ORDER = "11=A|21=1|55=XYZ|54=1|60=20270115-08:00:00|38=1|40=1"
REPORT = "37=1|17=1|150=0|39=0|55=XYZ|54=1|151=1|14=0|6=0|".replace("|", "\x01")


def stamp(ms):
    return f"{datetime.fromtimestamp(ms // 1000, UTC):%Y%m%d-%H:%M:%S}.{ms % 1000:03d}"


def encode(body, begin_string="FIX.4.4"):
    data = f"8={begin_string}|9={len(body)}|{body}".replace("|", "\x01").encode("latin-1")
    return data + b"10=%03d\x01" % (sum(data) % 256)


def decode(raw):
    _, length, rest = raw.split(b"\x01", 2)
    assert int(length[2:]) == len(rest) - 7
    assert int(raw[-4:-1]) == sum(raw[:-7]) % 256
    pairs = [field.split("=", 1) for field in raw.decode("latin-1").split("\x01")[:-1]]
    assert all(value for _, value in pairs)
    assert len(dict(pairs)) == len(pairs)
    return {int(tag): value for tag, value in pairs}


class Journal:
    def __init__(self):
        self.pages = []
        self.largest_read = 0

    def add(self, page):
        self.pages.append(page)

    def sent(self, session, epoch, begin, end):
        found = []
        for page in self.pages:
            if (page.session, page.epoch) == (session, epoch):
                numbered = [raw for raw, kind in zip(page.frames, page.kinds, strict=True) if kind == "o"]
                found += [raw for seq, raw in enumerate(numbered, page.first_seq) if begin <= seq <= end]
        self.largest_read = max(self.largest_read, len(found))
        return found


class Venue:
    """Knows one session, OMS to PHLX."""

    def __init__(self, next_in=1, next_out=1, limits=None, dictionary=FIX44, **options):
        self.now = START
        self.journal = Journal()
        options = SessionOptions(**options)
        self.session = Session("OMS", "OMS", "PHLX", options, self.journal, 0, next_in, next_out, dictionary)
        self.limits = limits or ConnectionLimits()
        self.lookups = 0

    @property
    def numbers(self):
        return self.session.epoch, self.session.next_in, self.session.next_out

    def find_session(self, logon):
        self.lookups += 1
        sender, target = logon.fields[49], logon.fields[56]
        return self.known(sender, target) or Violation(Cause.UNKNOWN_SESSION, f"{sender} to {target} is not set up")

    def known(self, sender, target):
        return self.session if (sender, target) == ("OMS", "PHLX") else None

    def report(self, count=1):
        for _ in range(count):
            self.session.send("8", REPORT + "20=0\x01" * (self.session.dictionary is FIX42), self.now)

    def connect(self):
        return Client(self)

    def logged_on(self, heartbeat=30):
        client = self.connect()
        client.send("A", self.session.next_in, f"98=0|108={heartbeat}")
        assert client.read(35) == ["A"]
        client.notices.clear()
        return client


class Client:
    def __init__(self, venue):
        self.venue = venue
        self.connection = Connection(venue.find_session, venue.now, venue.limits, float, (FIX44, FIX42), venue.known)
        self.notices = []
        self.delivered = []

    def message(self, msg_type, seq, body="", sender="OMS", target="PHLX", sent=None, begin_string=None):
        """A header field given as None is left out."""
        header = {35: msg_type, 49: sender, 56: target, 34: seq, 52: sent or stamp(self.venue.now)}
        text = "".join(f"{tag}={value}|" for tag, value in header.items() if value is not None)
        return encode(f"{text}{body}|" if body else text, begin_string or self.venue.session.dictionary.begin_string)

    def send(self, *args, **kwargs):
        self.feed(self.message(*args, **kwargs))

    def send_again(self, msg_type, seq, body=""):
        self.send(msg_type, seq, f"43=Y|122={stamp(START)}|{body}".rstrip("|"))

    def feed(self, data):
        for event in self.connection.receive(data, self.venue.now):
            if isinstance(event, Notice):
                self.notices.append(event)
            else:
                self.delivered.append(int(event.fields[34]))

    def wait(self, ms):
        self.venue.now += ms
        self.notices += self.connection.tick(self.venue.now)

    def messages(self):
        frames, self.connection.outbox = self.connection.outbox, []
        return [decode(raw) for raw in frames]

    def read(self, *tags):
        """The given tags of each message in the outbox, with - for one that is absent."""
        return [" ".join(message.get(tag, "-") for tag in tags) for message in self.messages()]

    def drain(self, *tags):
        found = self.read(*tags)
        while self.connection.backlog:
            self.connection.pump(self.venue.now)
            found += self.read(*tags)
        return found

    @property
    def kinds(self):
        return [notice.kind for notice in self.notices]

    @property
    def ending(self):
        """The cause of the end, which exactly one notice must give."""
        assert self.connection.closed
        (cause,) = [notice.cause for notice in self.notices if notice.cause]
        assert cause is self.connection.cause
        return cause
