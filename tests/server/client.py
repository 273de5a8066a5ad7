"""Just enough of a FIX client to test the sockets around the venue."""

import socket
from datetime import UTC, datetime

import simplefix

from tests.support.process import TIMEOUT

SERIES = "XYZ351221C00050000"


class Client:
    def __init__(self, venue, comp_id="BROKER1", next_seq=1):
        self.comp_id = comp_id
        self.next_seq = next_seq
        self.socket = socket.create_connection((venue.host, venue.port), TIMEOUT)
        self._parser = simplefix.FixParser()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def encode(self, msg_type, fields=None):
        message = simplefix.FixMessage()
        for tag, value in {8: "FIX.4.4", 35: msg_type, 49: self.comp_id, 56: "PHLX", 34: self.next_seq}.items():
            message.append_pair(tag, value)
        message.append_utc_timestamp(52, datetime.now(UTC))
        for tag, value in (fields or {}).items():
            message.append_pair(tag, value)
        self.next_seq += 1
        return message.encode()

    def send(self, msg_type, fields=None):
        self.socket.sendall(self.encode(msg_type, fields))

    def receive(self):
        """The next message as text by tag, or None at the end of the stream."""
        while (message := self._parser.get_message()) is None:
            data = self.socket.recv(4096)
            if not data:
                return None
            self._parser.append_buffer(data)
        return {int(tag): value.decode("latin-1") for tag, value in message.pairs}

    def log_on(self):
        self.send("A", {98: 0, 108: 600})
        assert self.receive()[35] == "A"
        return self

    def is_served(self):
        self.send("1", {112: "ping"})
        return self.receive()[112] == "ping"

    def order(self, cl_ord_id, price="0.50"):
        """Send a buy of one contract, and return the first answer."""
        self.send("D", {11: cl_ord_id, 55: SERIES, 54: 1, 38: 1, 40: 2, 44: price, 60: "20260105-14:30:00"})
        return self.receive()
