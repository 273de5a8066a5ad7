"""Scenarios in a dialect: what is sent, what is compared, and what is skipped."""

import pytest

from fixgw.reports.results import Direction, Outcome
from fixgw.reports.terminal import failure_text
from fixgw.script.loading import load_file
from fixgw.script.recording import recording
from fixgw.script.runner import Target, run_case
from fixgw.script.speaking import dialect_named
from fixgw.testing import ClientError, InputError, Venue
from fixgw.wire.standard import FIX44
from tests.script.playing import assert_passes, steps, write

ACK = "expect: {ExecType: new}"
FILLED = ("quote: {ask: 1.00}", "send: BUY", ACK)
MARKET_SELL = "send: 35=D|11=A|54=sell|40=market|38=10"
IN_A_LIMIT_STATE = ("luld: {state: limit}", MARKET_SELL)
CANCEL = "send: 35=F|11=B|41=A|54=buy"
SPREAD = (
    "send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 0.10, OrderQty: 10, NoLegs: "
    "[{LegSymbol: '${series}', LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2, LegRatioQty: 2}]}"
)
PHLX_ORDER = "35=D|50=FIRM|11=A|55=XYZ|541=20351221|201=1|202=50|54=1|38=10|40=2|44=1|204=0|77=O"


def play(directory, dialect, *lines, head="", target=None):
    (case,) = load_file(write(directory, steps(*lines, head=head)), FIX44, dialect_named(dialect))
    return run_case(case, target, 30)


def orders_sent(result):
    texts = [rung.text.replace("\x01", "|") for rung in result.ladder if rung.direction is Direction.TO_VENUE]
    return [text for text in texts if "|35=D|" in text]


@pytest.mark.parametrize(
    ("dialect", "lines"),
    [
        ("fix42", (*FILLED, "expect: {ExecType: trade, LastQty: 10}")),
        ("fix42", (*FILLED, "expect: {150: 2, ExecTransType: new, LastShares: 10}")),
        ("phlx", (*FILLED, "expect: {ExecType: trade, LastLiquidityInd: 2, Symbol: '${series}'}")),
        ("phlx", (*FILLED, "expect: {LiquidityFlag: removed, Symbol: XYZ, AvgPx: 0}")),
        ("phlx", ("send: BUY", ACK, CANCEL, "expect: {ExecType: cancelled}")),
        ("phlx", ("send: BUY", ACK, CANCEL, "expect: {ExecType: pending_cancel}", "expect: {ExecType: cancelled}")),
        ("phlx", (*IN_A_LIMIT_STATE, "expect: {103: 17, Text: MKT INVALID DURING LULD}")),
        ("phlx", (SPREAD, "expect: {ExecType: new, OrderQty: 10}")),
        ("phlx", (SPREAD, "expect: {442: 2, OrderQty: 10}", "expect: {442: 2, OrderQty: 20}")),
        ("nom", ("send: BUY", "expect: {ExecType: new, TimeInForce: day, SenderCompID: NSDQ}")),
    ],
)
def test_an_expectation_holds_in_either_terms(tmp_path, dialect, lines):
    result = play(tmp_path, dialect, *lines)
    assert_passes(result)
    assert (result.dialects, result.not_compared) == ((dialect,), ())


@pytest.mark.parametrize(
    ("dialect", "lines", "field"),
    [
        ("fix42", (*FILLED, "expect: {150: 1}"), "ExecType(150)"),
        ("fix42", (*FILLED, "expect: {ExecType: trade, AvgPx: 2}"), "AvgPx(6)"),
        ("fix42", (*FILLED, "expect: {ExecType: trade, ExecTransType: {absent: true}}"), "ExecTransType(20)"),
        ("fix42", ("send: BUY", "expect: {ExecType: new, PossDupFlag: Y}"), "PossDupFlag(43)"),
        ("fix42", ("send: BUY", ACK, "send: 35=H|11=A|54=buy", ACK), "ExecType(150)"),
        ("phlx", (*FILLED, "expect: {9882: A}"), "LiquidityFlag(9882)"),
        ("phlx", (*FILLED, "expect: {LastLiquidityInd: 1}"), "LastLiquidityInd(851)"),
        ("phlx", (*FILLED, "expect: {Symbol: XYZ351221P00050000}"), "Symbol(55)"),
        ("phlx", (*IN_A_LIMIT_STATE, "expect: {Text: {contains: TRADING_HALTED}}"), "Text(58)"),
        ("phlx", (*IN_A_LIMIT_STATE, "expect: {Text: MKT INVALID}"), "Text(58)"),
        ("phlx", (*IN_A_LIMIT_STATE, "expect: {103: 16}"), "OrdRejReason(103)"),
        ("phlx", (SPREAD, "expect: {ExecType: new, OrderQty: 20}"), "OrderQty(38)"),
    ],
)
def test_a_wrong_expectation_fails(tmp_path, dialect, lines, field):
    result = play(tmp_path, dialect, *lines)
    assert result.outcome is Outcome.FAILED
    assert [mismatch.field for mismatch in result.failure.mismatches] == [field]


def test_a_failure_shows_the_wire_and_its_meaning(tmp_path):
    text = failure_text(play(tmp_path, "phlx", *FILLED, "expect: {ExecType: cancelled}"))
    assert "A test in phlx" in text
    assert "fill (2), which means trade (F)" in text


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        ((*FILLED, "expect: {ExecType: trade, AvgPx: 1.00}"), "line 6: AvgPx(6), as phlx has a value of its own there"),
        (("send: BUY", "expect: {ExecType: new, WorkingIndicator: {absent: true}}"), "line 4: WorkingIndicator(636)"),
        ((*IN_A_LIMIT_STATE, "expect: {Text: {contains: LULD_LIMIT_STATE}}"), "line 5: which of LULD_LIMIT_STATE, "),
        ((*IN_A_LIMIT_STATE, "expect: {Text: {contains: 'LULD_LIMIT_STATE: no'}}"), "line 5: Text(58) after LULD_"),
        (
            (MARKET_SELL, ACK, "expect: {ExecType: restated}", "quote: {bid: 0.05}", "expect: {ExecType: trade}"),
            "line 5: the whole report, as phlx sends no report when an order is restated",
        ),
    ],
)
def test_what_is_not_compared_is_said(tmp_path, lines, note):
    result = play(tmp_path, "phlx", *lines)
    assert_passes(result)
    assert result.not_compared[0].startswith(note)


@pytest.mark.parametrize(
    ("lines", "head", "reason"),
    [
        (("send: 35=D|11=A|54=1|40=1|38=1|59=fok", ACK), "", "phlx has no fok orders"),
        ((MARKET_SELL, ACK, "expect: {ExecType: restated}"), "", "no later step expects what comes of it"),
        ((*FILLED, "expect: {AvgPx: 1.00}"), "", "line 6 expects only what cannot be compared"),
        (("send: BUY", "expect: {ExecType: new, 636: {capture: working}}"), "", "line 4 captures ${working}"),
        (("send: BUY", ACK, "expect: {ExecType: trade_cancel}"), "", "no report when an order is busted"),
        (("send: BUY", ACK), "needs: size_cut_keeps_priority\n", "phlx counts every replace as a new order"),
        (("send: BUY", ACK), "needs: [IOI.NoLegs]\n", "phlx has no NoLegs(555) in IOI(6)"),
    ],
)
def test_a_case_that_needs_what_the_dialect_lacks_is_skipped(tmp_path, lines, head, reason):
    result = play(tmp_path, "phlx", *lines, head=head)
    assert result.outcome is Outcome.SKIPPED
    assert reason in result.reason


def test_a_line_with_the_dialects_own_tags_goes_out_as_written(tmp_path):
    result = play(tmp_path, "phlx", f"send: {PHLX_ORDER}", "expect: {MsgType: Reject, RefTagID: 59}")
    assert_passes(result)
    assert PHLX_ORDER.removeprefix("35=D") in orders_sent(result)[0]


def test_a_mapping_keeps_the_dialects_own_fields_and_what_it_leaves_out(tmp_path):
    order = "MsgType: D, Side: buy, OrdType: limit, Price: 1, OrderQty: 1"
    routed, lacking = f"send: {{{order}, ClOrdID: A, 76: DNR}}", f"send: {{{order}, ClOrdID: B, 77: {{absent: true}}}}"
    result = play(tmp_path, "phlx", routed, ACK, lacking, "expect: {MsgType: Reject, RefTagID: 77}")
    assert_passes(result)
    assert "|76=DNR|" in orders_sent(result)[0]


@pytest.mark.parametrize(
    "head",
    [
        "sessions: {OLD: {dialect: phlx}, NEW: {}}\n",
        "sessions: [OLD, NEW]\nvenue: {sessions: [{comp_id: OLD, dialect: phlx}, {comp_id: NEW}]}\n",
    ],
)
@pytest.mark.parametrize(("dialect", "version"), [(None, "FIX.4.4"), ("fix42", "FIX.4.2")])
def test_a_sessions_own_dialect_wins_over_the_runs(tmp_path, head, dialect, version):
    sell = "{session: NEW, send: 35=D|11=S|54=sell|40=market|38=10}"
    others = (f"{{session: NEW, {ACK}}}", f"{{session: NEW, expect: {{ExecType: trade, 8: {version}}}}}")
    assert_passes(play(tmp_path, dialect, "send: BUY", ACK, sell, *others, "expect: {9882: A}", head=head))


def test_a_users_dialect_lends_its_names(tmp_path):
    text = """
        extends: fix42
        fields: {9001: {name: Desk, type: char, values: {E: EAST, W: WEST}}}
        messages: {orders: [Desk], ExecutionReport: [Desk]}
        require: {NewOrderSingle: [Desk]}
        echo: [Desk]
        timestamp_digits: 6
    """
    named = "send: {MsgType: D, ClOrdID: B, Side: buy, OrdType: limit, Price: 1, OrderQty: 1, Desk: west}"
    echoed = "expect: {9001: W, TransactTime: '20300107-15:00:00.000'}"
    assert_passes(play(tmp_path, write(tmp_path, text, "acme.yaml"), "send: BUY", ACK, named, echoed))


@pytest.mark.parametrize(
    ("head", "error"),
    [
        ("needs: fix45\n", "cannot need 'fix45'; did you mean 'fix44'"),
        ("needs: IOI.NoLeg\n", "did you mean 'NoLegs'"),
        ("sessions: {A: {dialect: phlxx}}\n", "did you mean 'phlx'"),
        ("sessions: {A: {dialect: nom}}\nvenue: {session_defaults: {dialect: phlx}}\n", "the dialect phlx"),
    ],
)
def test_a_mistake_names_its_line(tmp_path, head, error):
    with pytest.raises(InputError, match=f"line 2.*{error}"):
        play(tmp_path, None, ACK, head=head)


@pytest.mark.parametrize(("dialect", "controlled"), [("phlx", False), ("nom", True)])
def test_a_running_venue_is_spoken_to_in_the_dialect(tmp_path, dialect, controlled):
    with Venue("phlx-2018", dialect=dialect) as venue:
        perform = (lambda name, arguments: getattr(venue, name)(**arguments)) if controlled else None
        for _ in range(2):
            lines = ("send: BUY", ACK, CANCEL, "expect: {ExecType: cancelled, OrigClOrdID: A}")
            assert_passes(play(tmp_path, dialect, *lines, target=Target(venue.host, venue.port, perform)))


def test_a_client_says_what_its_dialect_lacks():
    with Venue("phlx-2018", dialect="phlx") as venue, pytest.raises(ClientError, match="phlx has no fok orders"):
        venue.client().send("35=D|11=A|54=1|40=1|38=1|59=fok")


@pytest.mark.parametrize(("dialect", "spoken"), [(None, "fix42"), ("phlx", "phlx"), ("nom", "nom")])
def test_a_recording_in_a_dialect_plays(tmp_path, dialect, spoken):
    path = tmp_path / "recorded.yaml"
    with recording(path, FIX44) as attach, Venue("phlx-2018", dialect=dialect, clock="manual") as venue:
        venue._running().call(attach)
        client = venue.client(dialect=spoken)
        venue.quote(series=client.series, ask="1.00", ask_size=4)
        client.send("35=D|11=A|54=buy|40=limit|44=1.00|38=10")
        venue.bust(exec_id=client.drain()[1]["ExecID"])
        client.send("35=F|11=B|41=A|54=buy")
        client.send({"MsgType": "D", "ClOrdID": "C", "Side": "buy", "OrdType": None, "OrderQty": 1})
        assert client.drain()[-1].msg_type == "3"
        client.log_out()
    (case,) = load_file(path, FIX44)
    result = run_case(case)
    assert_passes(result)
    assert (result.dialects, result.not_compared) == ((spoken,), ())
    path.write_text(path.read_text("utf-8").replace("LastShares: 4", "LastShares: 5"), "utf-8")
    assert run_case(*load_file(path, FIX44)).outcome is Outcome.FAILED
