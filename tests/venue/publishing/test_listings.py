import pytest

from tests.support.broker import SERIES, expect
from tests.support.subscriber import Subscriber

PUT, OTHER = "XYZ351221P00050000", "ABC351221C00020500"


def symbols(messages):
    return [entry[55] for message in messages for entry in message["entries"]]


@pytest.mark.parametrize(
    ("sent", "result", "listed"),
    [
        ("559=4", 0, [OTHER, PUT, SERIES]),
        ("559=0|55=XYZ", 0, [PUT, SERIES]),
        (f"559=0|55={PUT}", 0, [PUT]),
        ("559=1|167=OPT", 0, [OTHER, PUT, SERIES]),
        ("559=1|461=OCXXXX", 0, [OTHER, SERIES]),
        ("559=1|461=OXXXXX", 0, [OTHER, PUT, SERIES]),
        ("559=2|460=5", 0, [OTHER, PUT, SERIES]),
        ("559=3|336=1", 0, [OTHER, PUT, SERIES]),
        ("559=0|55=QQQ", 2, []),
        ("559=1|167=FUT", 2, []),
        ("559=2|460=4", 2, []),
        ("559=3|336=NIGHT", 2, []),
        *[(f"559={kind}", 1, []) for kind in range(4)],
    ],
)
def test_a_request_selects_series(start, sent, result, listed):
    harness = start(classes=[{"underlying": "XYZ", "series": [SERIES, PUT]}, {"underlying": "ABC", "series": [OTHER]}])
    messages = Subscriber(harness).send("x", f"320=L|{sent}")
    expect(messages, f"35=y|320=L|560={result}")
    assert symbols(messages) == listed


def test_a_long_list_comes_in_fragments(start):
    many = [f"XYZ351221C{strike:05}000" for strike in range(1, 201)]
    messages = Subscriber(start(classes=[{"underlying": "XYZ", "series": many}])).send("x", "320=L|559=4")
    expect(messages, "393=200|893=N|146=100", "393=200|893=Y|146=100")
    assert symbols(messages) == many


def test_a_subscriber_hears_of_each_new_series(harness, broker, watcher):
    expect(watcher.send("x", "320=L|559=0|55=ABC|263=1"), "560=2")
    broker.order("11=A")
    broker.order(f"11=B|55={OTHER}")
    broker.order(f"11=C|55={OTHER}")
    expect(watcher.take(), f"146=1|55={OTHER}|167=OPT|461=OCXXXX|541=20351221|201=|202=20.50|311=ABC")
    harness.act("reset")
    expect(watcher.take(), "560=2")
    expect(watcher.request("263=0|264=0", series=[OTHER]), "35=W", f"35=y|55={OTHER}")
