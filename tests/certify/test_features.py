"""What the tests of complex orders, auctions and drop copy need of the plan runner."""

from contextlib import closing

import pytest

from tests.certify.bench import BUY, FILL_AND_ASK, SERIES, BareOms, bench

PASSED = ("passed", None)
LOWER = "XYZ351221C00045000"
AUCTION = "- start_auction: {side: buy, quantity: %d, price: 1.05}\n- advance: {seconds: 600}\n- sync"
COPIED = "- {session: drop_copy, sync: {}}" + BUY + FILL_AND_ASK + "  session: drop_copy"


@pytest.mark.parametrize(
    ("venue", "other"),
    [
        ("extends: phlx-2018", "XYZ351221C00055000"),
        (f"classes: [{{underlying: XYZ, series: [{SERIES}, {LOWER}]}}]", LOWER),
    ],
)
def test_a_spread_has_its_second_leg_in_a_series_that_is_listed(tmp_path, venue, other):
    (tmp_path / "venue.yaml").write_text(venue, encoding="utf-8")
    legs = "[{series: '${series}', side: buy}, {series: '${other_series}', side: sell, ratio: 2}]"
    steps = f"- instruct: {{text: Go., do: new_spread, legs: {legs}}}\n- receive: {{MsgType: AB}}"
    with bench(tmp_path, str(tmp_path / "venue.yaml"), one=steps) as run:
        run.oms.log_on()
        assert run.prompt("one", "new_spread")["legs"] == [
            {"series": SERIES, "side": "buy", "ratio": 1},
            {"series": other, "side": "sell", "ratio": 2},
        ]


def test_only_a_test_that_asks_for_auction_notices_has_them(tmp_path):
    with bench(tmp_path, one=AUCTION % 1, two=("auction_notices: true", AUCTION % 2), three=AUCTION % 3) as run:
        run.oms.log_on()
        assert set(run.outcomes().values()) == {PASSED}
        assert [message[38] for message in run.oms.received if message.get(28) == "N"] == ["2"]


def test_a_drop_copy_that_logs_on_first_is_asked_and_is_not_taken_for_the_oms(tmp_path):
    with bench(tmp_path, one=COPIED) as run, closing(BareOms(run.oms.port, "DROPCOPY").log_on()) as copy:
        run.oms.log_on()
        run.buy("one")
        question = run.prompt("one")
        assert [message[150] for message in copy.received if message.msg_type == "8"] == ["0", "F"]
        assert (question["session"], question["cl_ord_id"]) == ("drop_copy", "O1")
        state = run.post("/answer", id=question["id"], status="partially_filled", cum_qty=8, avg_px=1.1)
        assert state["session"] == "OMS"
        assert run.outcomes()["one"][1].startswith("The drop copy shows order A wrongly: cum_qty is 8, expected 4.")


def test_a_drop_copy_that_hangs_up_fails_only_a_test_that_uses_it(tmp_path):
    with bench(tmp_path, one=COPIED, two=BUY) as run, closing(BareOms(run.oms.port, "DROPCOPY")) as copy:
        run.oms.log_on()
        run.prompt("one", "log_on_drop_copy")
        copy.log_on()
        run.prompt("one", "new_order")
        copy.close()
        run.prompt("two", "new_order")
        copy.log_on(reset=True).close()
        run.oms.buy()
        outcomes = run.outcomes()
    assert outcomes["one"][1].startswith("The drop copy was disconnected during the test")
    assert outcomes["two"] == PASSED
