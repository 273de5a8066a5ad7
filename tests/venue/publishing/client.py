"""A client in any version or dictionary. Each message that it gets must pass that dictionary, strictly."""

import simplefix

from fixgw.wire.parser import Parser, Validation
from fixgw.wire.standard import STANDARDS, pure_standard
from tests.support.broker import expect, timestamp
from tests.support.subscriber import pairs_of
from tests.wire.samples import framed

CALL = "55=XYZ|167=OPT|200=203512|205=21|201=1|202=50"  # tests.support.broker.SERIES, as FIX 4.2 names it


class Client:
    """A message is {tag: last value}, with "text" for its whole body. Fields are sent just as they are typed."""

    def __init__(self, harness, dictionary, comp_id="CLIENT"):
        if dictionary in STANDARDS.values():  # an engine's stock dictionary lacks the venue's additions
            dictionary = pure_standard(dictionary.begin_string)
        self._harness, self._dictionary, self._comp_id = harness, dictionary, comp_id
        self._next_out, self._inbox = 1, []
        self._link = harness.venue.connect(self, comp_id, harness.now)
        expect(self.send("A", "98=0|108=0"), "35=A")

    def send(self, msg_type, text):
        now = self._harness.now
        header = f"35={msg_type}|49={self._comp_id}|56=PHLX|34={self._next_out}|52={timestamp(now)}"
        body = "".join(f"{tag}={value}|" for tag, value in pairs_of(f"{header}|{text}"))
        self._next_out += 1
        self._harness.venue.receive(self._link, framed(body, begin=self._dictionary.begin_string), now)
        return self.take()

    def take(self):
        messages, self._inbox = self._inbox, []
        return messages

    def write(self, data):
        parser = simplefix.FixParser()
        parser.append_buffer(data)
        for message in iter(parser.get_message, None):
            problem = Parser(self._dictionary, Validation.STRICT).parse(message.encode()).problem
            assert problem is None, (problem, message.encode())
            pairs = [(int(tag), value.decode("latin-1")) for tag, value in message.pairs]
            text = "|".join(f"{tag}={value}" for tag, value in pairs if tag not in (8, 9, 10, 34, 49, 52, 56))
            self._inbox.append({**dict(pairs), "text": text, "pairs": pairs})

    def close(self):
        raise AssertionError("the venue closed the connection")

    def unsent_bytes(self):
        return 0

    def resume(self):
        pass


def texts(messages):
    return [message["text"] for message in messages]
