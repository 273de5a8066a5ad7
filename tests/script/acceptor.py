"""Someone else's acceptor: a thread that answers each message as a test tells it to."""

import socket
import threading
from contextlib import contextmanager, suppress

import simplefix


def frame(seq, body, length=0, checksum=0):
    """`length` and `checksum` are added to the true values."""
    kind, _, rest = body.partition("|")
    text = f"{kind}|49=THEM|56=CLIENT|34={seq}|52=20300107-15:00:00|{rest}".replace("|", "\x01")
    data = f"8=FIX.4.4\x019={len(text) + length}\x01{text}".encode()
    return data + f"10={(sum(data) + checksum) % 256:03}\x01".encode()


@contextmanager
def acceptor(answer):
    """Yields the port, and the list of messages that came. `answer(message)` gives the bytes to send back."""
    received = []

    def serve():
        connection, _ = listener.accept()
        parser = simplefix.FixParser()
        with connection, suppress(OSError):
            while data := connection.recv(4096):
                parser.append_buffer(data)
                while message := parser.get_message():
                    received.append({int(tag): value.decode() for tag, value in message.pairs})
                    connection.sendall(answer(received[-1]))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        yield listener.getsockname()[1], received
        thread.join(30)
