"""A FIX client that is quick enough to flood a venue, and that may stop reading."""

import contextlib
import socket
import time

from fixgw.wire.framing import checksum
from tests.support.process import TIMEOUT

SERIES = "XYZ351221C00050000"


def order(cl_ord_id, more="", side=1, quantity=1, price="0.50", series=SERIES):
    return f"11={cl_ord_id}|{more}55={series}|54={side}|38={quantity}|40=2|44={price}|60=20260105-14:30:00|"


def cancel(cl_ord_id, original):
    return f"11={cl_ord_id}|41={original}|55={SERIES}|54=1|38=1|60=20260105-14:30:00|"


class Client:
    def __init__(self, venue, comp_id="BROKER1", tls=None):
        self.comp_id = comp_id
        self.next_seq = 1
        self.socket = socket.create_connection((venue.host, venue.port), TIMEOUT)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_hostname="localhost", suppress_ragged_eofs=False)
        self._stream = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._stream.close()
        self.socket.close()

    def encode(self, msg_type, body=""):
        stamp = time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())
        text = f"35={msg_type}|49={self.comp_id}|56=PHLX|34={self.next_seq}|52={stamp}|{body}"
        data = f"8=FIX.4.4|9={len(text)}|{text}".replace("|", "\x01").encode()
        self.next_seq += 1
        return data + b"10=%03d\x01" % checksum(data)

    def send(self, msg_type, *bodies):
        self.socket.sendall(b"".join(self.encode(msg_type, body) for body in bodies or [""]))

    def frame(self):
        """The next message as it came, or nothing at the end of the stream."""
        opening = self._stream.read(20)
        if not opening:
            return b""
        digits = opening[12 : opening.index(b"\x01", 12)]
        return opening + self._stream.read(int(digits) + len(digits))

    def receive(self):
        pairs = (field.split("=", 1) for field in self.frame().decode("latin-1").split("\x01")[:-1])
        return {int(tag): value for tag, value in pairs}

    def ask(self, msg_type, body=""):
        self.send(msg_type, body)
        return self.receive()

    def log_on(self):
        assert self.ask("A", "98=0|108=600|")[35] == "A"
        return self

    def sync(self):
        """All that the venue sends before it answers a TestRequest."""
        self.send("1", "112=sync|")
        return self.frames_until(b"\x01112=sync\x01")[:-1]

    def frames_until(self, mark):
        frames = [self.frame()]
        while mark not in frames[-1]:
            assert frames[-1], "the venue closed the connection"
            frames.append(self.frame())
        return frames

    def is_served(self):
        return self.sync() == []

    def is_closed(self):
        with contextlib.suppress(ConnectionResetError):
            return self.frame() == b""
        return True
