"""A QuickFIX initiator that keeps its own record, and is never helped to recover."""

from collections import Counter, defaultdict
from itertools import count

from tests.interop.initiator import Fields, Initiator

_ENVELOPE = {"9", "10", "43", "52", "122"}
_PINGS = count(1)


def answered_id(message):
    """The ID of the request that this is the answer to, if it is one."""
    if message[35] == "AI":
        return message[117] if message[297] in ("0", "5") else None
    is_answer = message[35] == "9" or message.get(150) in ("0", "8", "5") or (message.get(150) == "4" and 41 in message)
    return message[11] if is_answer else None


class Witness(Initiator):
    def __init__(self, *arguments):
        self.received = []
        self.answers = Counter()
        super().__init__(*arguments)

    def wait_for_answer(self, request_id):
        while request_id not in self.answers:
            self._next(f"the answer to {request_id}")

    def wait_until_sent(self, request_id):
        while not (self.sent and request_id in (self.sent[-1].get(11), self.sent[-1].get(117))):
            self._next(f"{request_id} to leave")

    def wait_for_connection(self):
        while self._next("a logon")[0] != "logon":
            pass

    def catch_up(self):
        """Until a TestRequest is answered. It is sent again whenever a reconnection or a gap fill may have lost it."""
        ask = True
        while True:
            if ask:
                self.send("1", {112: (ping := f"ping-{next(_PINGS)}")})
            kind, message = self._next("a Heartbeat")
            if kind == "admin" and message.get(112) == ping:
                return
            ask = kind == "logon" or message.get(35) == "4"

    def copies(self):
        """From QuickFIX's log of the wire: each application message that came, by MsgSeqNum(34), resent or not."""
        (log,) = (self._folder / "log").glob(f"*-{self.comp_id}-*.messages.current.log")
        copies = defaultdict(list)
        for line in log.read_text(encoding="utf-8").splitlines():
            raw = line.partition(" : ")[2]
            message = Fields(raw)
            if message[56] == self.comp_id and message[35] not in ("0", "1", "2", "4", "5", "A"):
                copies[message[34]].append(
                    [each for each in raw.split("\x01") if each.partition("=")[0] not in _ENVELOPE]
                )
        return copies

    def _record(self, kind, text):
        message = super()._record(kind, text)
        # A killed venue sends no Logout. One from either side means that they disagree on a sequence number.
        assert message.get(35) not in ("3", "5", "j"), f"{kind}: {message}"
        if kind == "application":
            self.received.append(message)
            if request_id := answered_id(message):
                self.answers[request_id] += 1
        return message

    def _story(self):
        return "\n".join(self._transcript[-30:])
