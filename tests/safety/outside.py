"""Sends a venue's process any text, and collects all that the process then shows or keeps."""

import json
import socket
from contextlib import suppress

from fixgw.script.composing import now
from fixgw.server.queries import QUERIES
from tests.support.broker import SERIES
from tests.support.process import TIMEOUT
from tests.wire.samples import framed

LOGON = "35=A|98=0|108=30|141=Y"


def message(text, seq=1, sender="OMS", **framing):
    """| stands for SOH, and ¦ for a real |. The header goes in after the first field."""
    first, _, rest = text.partition("|")
    fields = f"{first}|49={sender}|56=PHLX|34={seq}|52={now()}|{rest}".removesuffix("|") + "|"
    return with_real_pipes(framed(fields, **framing)) if "¦" in fields else framed(fields, **framing)


def with_real_pipes(frame):
    data = frame[:-7].replace(b"\xa6", b"|")
    return data + b"10=%03d\x01" % (sum(data) % 256)


def conversation(*texts, sender="OMS"):
    return b"".join(message(text, seq, sender) for seq, text in enumerate(texts, 1))


def exchange(port, data):
    """All that the venue answers on a connection of its own."""
    answer = b""
    with socket.create_connection(("127.0.0.1", port), TIMEOUT) as line, suppress(ConnectionError):
        line.sendall(data + message("35=5", 999))
        line.shutdown(socket.SHUT_WR)
        while more := line.recv(65536):
            answer += more
    return answer


def every_route(venue):
    """The answer of each query, for each order and each message."""
    parameters = {
        "order": [{"order_id": each["order_id"]} for each in _items(venue, "orders")],
        "message": [{"id": each["id"]} for each in _items(venue, "messages")],
        "book": [{"series": SERIES}],
        "chain": [{"underlying": "XYZ"}],
    }
    sessions = [each["session"] for each in _items(venue, "sessions")]
    answers = {"message_types": json.dumps([venue.get("message-types", session=name) for name in sessions])}
    for name in QUERIES.keys() - answers.keys():
        query = QUERIES[name]
        paths = [query.path[1:].format(**each) for each in parameters.get(name, ())]
        assert paths or "{" not in query.path, name
        answers[name] = json.dumps([venue.get(path) for path in paths] or _items(venue, name) or venue.get(name))
    return answers


def _items(venue, route):
    return None if route == "status" else venue.get(route, limit=1000)["items"]


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
