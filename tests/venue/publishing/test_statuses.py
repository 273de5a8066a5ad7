import pytest

from tests.support.broker import SERIES, expect
from tests.support.subscriber import Subscriber

XYZ = {"underlying": "XYZ"}


@pytest.mark.parametrize("name", ["55=XYZ", f"55={SERIES}", "55=XYZ|541=20351221|201=1|202=50"])
def test_one_answer_echoes_the_instrument_and_lists_nothing(harness, watcher, name):
    expect(watcher.send("e", f"324=E|{name}|263=0"), f"35=f|324=E|{name}|325=N|326=17|58=OPEN: XYZ is open")
    harness.act("halt", **XYZ)
    assert watcher.take() == []
    assert not harness.venue.order_entry.exchange.market.books


def test_a_class_resumes_only_after_its_last_halt(start):
    harness = start(opening={"seconds": 2})
    watcher = Subscriber(harness)
    watcher.send("e", "324=E|55=XYZ|263=1")
    harness.act("halt", underlying="ABC")
    harness.act("halt", **XYZ)
    expect(watcher.take(), "325=Y|326=2|58=HALT: XYZ is halted by a trading halt since 20260105-15:00:00.000")
    harness.act("circuit_breaker", level=1)
    expect(watcher.take(), "326=2|58=CIRCUIT_BREAKER_1*")
    harness.wait(10.5)
    harness.act("resume", **XYZ)
    expect(watcher.take(), "326=2|58=HALT_ENDED: the trading halt lasted 10.5 seconds", "326=2|58=CIRCUIT_BREAKER_1*")
    harness.wait(1000)
    expect(
        watcher.take(),
        "326=3|60=20260105-15:15:00.000|58=HALT_ENDED: the level 1 circuit breaker lasted 900 seconds",
        "326=22",
        "326=17|60=20260105-15:15:02.000",
    )


def test_a_halt_that_ends_after_the_close_resumes_nothing(harness, watcher):
    harness.act("halt", **XYZ)
    harness.act("close")
    expect(watcher.send("e", "324=E|55=XYZ|263=1"), "326=18")
    harness.act("resume", **XYZ)
    expect(watcher.take(), "326=18|58=HALT_ENDED: the trading halt lasted 0 seconds", "326=18|58=CLOSED*")


def test_a_market_with_no_class_yet_has_a_status_too(start):
    harness = start()
    watcher = Subscriber(harness)
    expect(watcher.send("g", "335=G|263=1"), "35=h|335=G|336=1|325=N|340=2")
    watcher.send("e", "324=E|55=NEW|263=1")
    harness.act("close")
    expect(watcher.take(), "35=h|325=Y|340=3", "35=f|326=18")
    harness.act("reset")
    expect(watcher.take(), "35=h|340=2", "35=f|326=17")


@pytest.mark.parametrize(
    ("msg_type", "sent", "answer"),
    [
        ("e", "324=E|55=QQQ|263=1", "35=f|55=QQQ|326=20|58=UNKNOWN_SERIES*"),
        ("e", "324=E|55=XYZ|202=50|263=1", "35=f|326=20|58=UNKNOWN_SERIES*"),
        ("e", "324=E|55=XYZ|263=1|336=NIGHT", "35=f|326=20|58=UNKNOWN_TRADING_SESSION*"),
        ("e", "324=E|55=XYZ|263=2", "35=j|379=E|380=1"),
        ("g", "335=G|336=NIGHT|263=1", "35=h|336=NIGHT|340=6|567=1"),
        ("g", "335=G|263=2", "35=h|340=6|567=|58=UNKNOWN_REQUEST_ID*"),
    ],
)
def test_a_bad_request_subscribes_to_nothing(harness, watcher, msg_type, sent, answer):
    expect(watcher.send(msg_type, sent), answer)
    assert not harness.venue.order_entry.publisher.active


def test_a_status_goes_back_the_way_that_its_request_came_and_is_resent(harness, watcher):
    watcher.send("e", "50=DESK|324=E|55=XYZ|263=1")
    harness.act("halt", **XYZ)
    expect(watcher.take(), "57=DESK|326=2")
    expect(watcher.resend(3), "35=f|43=Y|326=2")
