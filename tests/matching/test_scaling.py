"""Costs follow the work alone. Each test counts the lines that run, beside some state and ten times that."""

import sys
from pathlib import Path

import pytest

import matching
from matching.model import commands
from tests.matching.harness import OWNER, PUT, SERIES, START, Driver, px, terms

PACKAGE = Path(matching.__file__).parent


def lines_run(act):
    """The file of each line of the exchange that `act` runs."""
    files = []

    def trace(frame, event, _):
        if not frame.f_code.co_filename.startswith(str(PACKAGE)):
            return None
        if event == "line":
            files.append(frame.f_code.co_filename)
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        act()
    finally:
        sys.settrace(before)
    return files


def strike(number):
    return f"XYZ351221C{(100 + number) * 1000:08}"


def rest_many(x, count, side="buy", **more):
    for number in range(count):
        x.order(f"many{number}", side, 1, "1.00", **more)


def spread_on(x, name, first, second):
    return x.spread(name, "buy", 1, "0.05", legs=((first, 1), (second, -1)))


def a_slice_of_a_mass_cancel(x, size):
    rest_many(x, size)
    return lambda: (x.mass_cancel("M"), x.work(5))


def a_slice_of_a_close(x, size):
    rest_many(x, size)
    return lambda: (x.close(), x.work(5))


def a_trade_behind_orders_that_a_job_has_still_to_report(x, size):
    rest_many(x, size)
    x.buy("last", 1, "1.00", owner="BROKER2")
    x.disconnect()
    return lambda: x.sell("S", 1, "1.00")


def a_mass_cancel_and_a_mass_status_of_one_series(x, size):
    for number in range(size):
        x.buy(f"many{number}", 1, "1.00", series=strike(number))
    x.buy("A", 1, "1.00", series=PUT)
    return lambda: (x.exchange.working_orders(OWNER, commands.Scope(series=PUT)), x.mass_cancel("M", series=PUT))


def a_cancel_of_quotes_beside_orders(x, size):
    rest_many(x, size)
    x.maker_quote("0.50", "2.00", owner=OWNER)
    return lambda: x.apply(commands.CancelQuotes(OWNER, [commands.Scope()]))


def a_sweep_of_a_level_with_many_owners(x, size):
    for number in range(size):
        x.buy("A", 1, "1.00", owner=f"BROKER{number}")
    return lambda: x.sell("S", 3, "1.00")


def a_new_strategy_beside_orders_and_strategies(x, size):
    rest_many(x, size)
    for number in range(size):
        spread_on(x, f"S{number}", SERIES, strike(number))
    x.advance(1)
    x.buy("moves the leg", 1, "1.05")
    return lambda: (spread_on(x, "new", SERIES, PUT), x.advance(1))


def a_move_of_a_leg_that_many_distant_strategies_share(x, size):
    x.quote("4.00", "5.00")
    for number in range(size):
        x.quote("1.00", "1.10", series=strike(number))
        spread_on(x, f"S{number}", SERIES, strike(number))
    x.advance(1)
    return lambda: (x.sell("A", 1, "4.90"), x.buy("B", 1, "4.10"))


def the_end_of_a_price_improvement_auction_on_a_deep_level(x, size):
    rest_many(x, size, "sell")
    x.cross("buy", 10, "1.00")
    return lambda: x.advance(1)


def a_halt_beside_the_auctions_of_another_class(x, size):
    for number in range(size):
        x.apply(commands.HouseCross(SERIES, "buy", 1, px("1.00") + number * px("0.01")))
    return lambda: x.halt("ABC")


def timers_beside_other_timers_and_owners(x, size):
    for number in range(size):
        x.buy("A", 1, "1.00", owner=f"BROKER{number}", tif="gtd", expire_time=START + (size - number) * 1000)
    return lambda: x.advance(5)


@pytest.mark.parametrize(
    "prepare",
    [
        a_slice_of_a_mass_cancel,
        a_slice_of_a_close,
        a_trade_behind_orders_that_a_job_has_still_to_report,
        a_mass_cancel_and_a_mass_status_of_one_series,
        a_cancel_of_quotes_beside_orders,
        a_sweep_of_a_level_with_many_owners,
        a_new_strategy_beside_orders_and_strategies,
        a_move_of_a_leg_that_many_distant_strategies_share,
        the_end_of_a_price_improvement_auction_on_a_deep_level,
        a_halt_beside_the_auctions_of_another_class,
        timers_beside_other_timers_and_owners,
    ],
)
def test_ten_times_the_state_costs_no_more(prepare):
    small, large = (len(lines_run(prepare(Driver(inline_limit=5), size))) for size in (40, 400))
    assert 0 < large <= small


def test_a_resting_order_passes_through_six_files():
    x = Driver()
    x.buy("A", 1, "1.00")
    command = commands.NewOrder(OWNER, terms("B", "buy", 1, "1.00"))
    files = {Path(file).relative_to(PACKAGE).as_posix() for file in lines_run(lambda: x.exchange.apply(command))}
    assert files == {"exchange.py", "entry.py", "rules/acceptance.py", "market.py", "rules/continuous.py", "book.py"}
