import pytest
from structlog.testing import capture_logs

from tests.support.broker import SERIES, expect

NO_BID = "XYZ351221C00200000"
# Orders for 10 against the demo's quotes, and the price at which a reaction fills each.
ORDERS = {
    "resting": ("44=0.50", "0.50", "0.49"),
    "marketable": ("44=1.50", "1.10", "1.09"),
    "market": ("40=1|44=|54=2", "1.00", "1.01"),
    "no bid": (f"40=1|44=|54=2|55={NO_BID}", "0.10", "0.11"),
}


@pytest.fixture
def react(start):
    def react(*steps, when=None):
        harness = start(reactions=[{"when": when or {"Account": "R"}, "then": list(steps)}])
        return harness, harness.broker()

    return react


def skipped(logs):
    return [(log["step"], log["text"]) for log in logs if log["event"] == "reaction_step_skipped"]


@pytest.mark.parametrize(("terms", "price", "corrected"), ORDERS.values(), ids=ORDERS)
def test_the_demo_reactions_work_on_any_ordinary_order(start, terms, price, corrected):
    harness = start(extends="demo")
    broker, filled = harness.broker(), f"150=F|39=2|32=10|31={price}"
    for account, at_once, later in [
        ("FILL", ["150=0", filled], []),
        ("PARTIAL", ["150=0", f"150=F|39=1|32=5|151=5|31={price}"], []),
        ("BUST", ["150=0", filled], ["150=H|39=4|14=0|151=0"]),
        ("CORRECT", ["150=0", filled], [f"150=G|39=2|32=10|31={corrected}|6={corrected}"]),
        ("CANCEL", ["150=0"], ["150=4|41=|14=0"]),
        ("DONE", ["150=0"], ["150=3|39=3|151=0"]),
        ("REJECT", ["150=8|39=8|103=0|58=REJECTED_BY_EXCHANGE*"], []),
    ]:
        expect(broker.order(f"11={account}|1={account}|{terms}"), *at_once)
        harness.wait(0.999)
        expect(broker.take())
        harness.wait(0.001)
        expect(broker.take(), *later)
    assert broker.working() == ["PARTIAL"]
    expect(broker.cancel(f"11=C|41=PARTIAL|{terms}|40=|44="), "150=4|14=5")


def test_steps_survive_a_crash_and_a_change_of_settings(react):
    harness, broker = react(
        {"do": "fill", "quantity": 4, "price": "0.90"},
        {"do": "correct", "fraction": 0.5, "after": 5},
        {"do": "fill", "after": 5},
        {"do": "bust", "after": 5},
    )
    expect(broker.order("11=A|1=R"), "150=0", "150=F|32=4|31=0.90")
    harness.settings["reactions"] = "none"
    for report in ("150=G|19=T1B|32=2|38=8|151=6", "150=F|32=6|31=1.00|39=2", "150=H|19=T2B|14=2|6=0.90|39=4"):
        harness.crash()
        broker.log_on()
        harness.wait(5)
        expect(broker.take(), report)
    harness.crash()
    assert harness.venue.order_entry.exchange.market.reactions == {}


def test_an_order_that_no_step_could_touch_is_still_on_the_book_after_a_crash(react):
    harness, broker = react({"do": "fill", "price": "2.00", "after": 1})  # beyond its limit
    broker.order("11=A|1=R")
    harness.wait(1)
    harness.crash()
    broker.log_on()
    harness.act("quote", series=SERIES, ask="1.00")
    expect(broker.take(), "11=A|150=F|39=2")


def test_an_impossible_step_is_logged_and_the_next_one_follows(react):
    harness, broker = react({"do": "fill", "quantity": 1}, {"do": "reject"}, {"do": "fill", "after": 1}, {"do": "bust"})
    with capture_logs() as logs:
        broker.order("11=A|1=R")
        expect(broker.cancel("11=B|41=A"), "150=4|14=1")
        harness.wait(1)
    expect(broker.take(), "150=H|11=B|14=0|39=4")
    assert skipped(logs) == [
        ("reject", "order 1 has 1 filled, so it is too late to reject it"),
        ("fill", "order 1 is already cancelled"),
    ]


def test_an_order_that_no_step_could_touch_goes_to_the_book(react):
    harness, broker = react({"do": "fill"}, {"do": "bust"})
    harness.act("pre_open")
    expect(broker.order("11=A|1=R"), "150=0")
    harness.act("quote", series=SERIES, ask="1.00", ask_size=3)
    harness.act("open")
    expect(broker.take(), "150=F|32=3")


def test_the_order_waits_off_the_book_until_it_is_replaced(react):
    harness, broker = react({"do": "fill", "quantity": 1})
    broker.order("11=A|1=R")
    harness.act("quote", series=SERIES, ask="0.90")
    expect(broker.replace("11=B|41=A|38=8"), "150=5|151=7")
    expect(broker.replace("11=C|41=B|38=8|44=0.95"), "150=5", "150=F|32=7|31=0.90")


@pytest.mark.parametrize(
    ("terms", "reports"),
    [
        ("59=3", ["150=0", "150=F|32=5", "150=4|58=NO_LIQUIDITY*"]),
        ("59=4", ["150=0", "150=4|14=0|58=NO_LIQUIDITY*"]),
        ("40=4|99=2.00", ["150=0|636=N", "150=D|636=Y", "150=F|32=5"]),
        ("40=1|44=", ["150=0", "150=F|31=0.05"]),
        ("38=3", ["150=0", "150=F|32=1"]),
        ("44=1.01", ["150=8|58=INVALID_PRICE*"]),
    ],
)
def test_half_a_fill_of_other_kinds_of_order(react, terms, reports):
    _, broker = react({"do": "fill", "fraction": 0.5})
    expect(broker.order(f"11=A|1=R|{terms}"), *reports)


def test_a_reject_can_follow_the_acknowledgement(react):
    harness, broker = react({"do": "reject", "after": 2})
    order_id = expect(broker.order("11=A|1=R"), "150=0")[37]
    harness.wait(2)
    expect(broker.take(), f"150=8|39=8|151=0|37={order_id}")


def test_a_reset_ends_the_steps(react):
    harness, broker = react({"do": "cancel", "after": 1})
    broker.order("11=A|1=R")
    harness.act("reset")
    harness.crash()
    assert harness.venue.order_entry.exchange.market.reactions == {}


@pytest.mark.parametrize(
    ("when", "matching", "other"),
    [
        ({"account": "R", "Side": "sell"}, "1=R|54=2", "1=R"),
        ({"1": "R"}, "1=R", "1=r"),
        ({"Price": "1.5"}, "44=1.50", "44=1.55"),
        ({"SenderSubID": "DESK"}, "50=DESK", ""),
        ({"9001": "X"}, "9001=X", "9001=XY"),
    ],
)
def test_when(react, when, matching, other):
    _, broker = react({"do": "reject"}, when=when)
    expect(broker.order(f"11=A|{matching}"), "150=8")
    expect(broker.order(f"11=B|{other}"), "150=0")
