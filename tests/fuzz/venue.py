"""A whole venue with two clients logged on. It must never raise, and all that it sends must be valid FIX.

An input is a byte of options, and then one step a line: a message with | for SOH, whose header, BodyLength(9) and
CheckSum(10) are supplied; `>` and a message from the other client; or `!` and a byte that picks a control action.
"""

from contextlib import closing, suppress

from fixgw.settings.loading import settings_from
from fixgw.store.store import Store
from fixgw.venue import views
from fixgw.venue.actions import ACTIONS
from fixgw.venue.errors import ActionRefused
from fixgw.venue.venue import Venue
from tests.support.broker import SERIES, timestamp
from tests.support.harness import START_MS
from tests.support.requests import ADMIN, APPLICATION
from tests.support.strict import valid_messages
from tests.wire.samples import framed

SESSIONS = [
    {"auction_notices": True},
    {"validation": "strict", "cancel_on_disconnect": True},
    {"validation": "lenient", "throttle": 5},
    # With these, a field reaches code that does not look for it in that message type.
    {"extra_tags": [1, 11, 38, 41, 44, 54, 55, 59, 77, 126, 132, 167, 200, 201, 202, 205, 298, 355, 432, 541, 555]},
]
SETTINGS = [settings_from({"extends": "demo", "session_defaults": each}) for each in SESSIONS]
STEERING = [
    ACTIONS[name].model_validate(arguments)
    for name, arguments in [
        ("advance", {"seconds": "2"}),
        ("advance", {"seconds": "86400"}),
        ("halt", {"underlying": "XYZ"}),
        ("resume", {"underlying": "XYZ"}),
        ("luld", {"underlying": "XYZ", "state": "limit"}),
        ("close", {}),
        ("open", {}),
        ("quote", {"series": SERIES, "ask": "0.40"}),
        ("away_quote", {"series": SERIES, "bid": "1.05", "ask": "1.10"}),
        ("fill", {"order_id": 1}),
        ("bust", {"exec_id": "T1B"}),
        ("fault", {"session": "ONE", "kind": "hold"}),
        ("fault", {"session": "ONE", "kind": "release"}),
        ("reset", {}),
    ]
]


class Client:
    def __init__(self, venue, comp_id):
        self.received = []
        self._venue, self._comp_id = venue, comp_id
        self._link = None

    def send(self, text):
        if self._link is None or self._link.connection.closed:
            self._link = self._venue.connect(self, self._comp_id, START_MS)
            self._send("35=A|98=0|108=0|141=Y")
        self._send(text)

    def _send(self, text):
        session = self._link.connection.session
        header = {49: self._comp_id, 56: "PHLX", 34: session.next_in if session else 1, 52: timestamp(START_MS)}
        first, _, rest = text.partition("|")
        missing = "".join(f"{tag}={value}|" for tag, value in header.items() if f"|{tag}=" not in text)
        self._venue.receive(self._link, framed(f"{first}|{missing}{rest}".removesuffix("|") + "|"), START_MS)

    def write(self, data):
        self.received += valid_messages(data)

    def close(self):
        """Its next message logs on again."""


def seeds():
    for options in range(len(SETTINGS)):
        for start in range(0, len(APPLICATION), 3):
            yield bytes([options]) + "\n".join(APPLICATION[start : start + 5]).encode()
    for request in ADMIN:
        yield f"\0{APPLICATION[0]}\n{request}".encode()
    for action in range(len(STEERING)):
        steps = [APPLICATION[14], APPLICATION[0], f"!{chr(action + len(STEERING))}", APPLICATION[1]]
        yield "\n".join([f"\0{APPLICATION[16]}", *steps, f">{APPLICATION[5]}", "!\0"]).encode()


def check(data):
    """Returns what the first client received."""
    with closing(Store.open(None)) as store:
        venue = Venue(SETTINGS[sum(data[:1]) % len(SETTINGS)], store, START_MS)
        one, two = Client(venue, "ONE"), Client(venue, "TWO")
        for line in data[1:].decode("latin-1").split("\n")[:20]:
            if line.startswith("!"):
                with suppress(ActionRefused):
                    venue.perform(STEERING[ord(line[-1]) % len(STEERING)], START_MS)
            else:
                (two if line.startswith(">") else one).send(line.removeprefix(">"))
            venue.tick(START_MS)
        views.messages(venue, None, 100, None, None, None, False)
        venue.shut_down(START_MS)
        Venue(venue.settings, store, START_MS)  # what was stored can be loaded
    return one.received
