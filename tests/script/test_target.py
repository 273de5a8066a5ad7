from itertools import count

import pytest

from fixgw.reports.results import Outcome
from fixgw.script.loading import load_file
from fixgw.script.target import Target
from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import load_settings, settings_from
from fixgw.wire.standard import FIX44
from tests.script.acceptor import acceptor, frame
from tests.script.playing import assert_passes, play, steps, write

NEW = "expect: {ExecType: new, ClOrdID: A}"


@pytest.mark.parametrize("with_control", [False, True])
def test_a_case_can_be_played_again_on_one_venue(tmp_path, with_control):
    cancel = "send: {MsgType: F, ClOrdID: B, OrigClOrdID: A, Side: buy, OrderQty: 10}"
    text = steps("send: BUY", NEW, cancel, "expect: {ExecType: canceled, OrigClOrdID: A}")
    with EmbeddedVenue(load_settings("phlx-2018")) as venue:
        for _ in range(2):
            assert_passes(play(tmp_path, text, Target(venue.host, venue.port, venue.perform if with_control else None)))


def test_an_answer_that_comes_after_a_round_trip_is_waited_for(tmp_path):
    numbers, orders = count(1), []

    def answer(message):
        if message[35] == "D":
            orders.append(message[11])
            return b""
        body = {"A": "35=A|98=0|108=30|141=Y|", "1": f"35=0|112={message.get(112)}|", "5": "35=5|"}[message[35]]
        return frame(next(numbers), body) + (frame(next(numbers), f"35=8|11={orders.pop()}|150=0|") if orders else b"")

    with acceptor(answer) as (port, received):
        target = Target("127.0.0.1", port, lambda *_: None, sender_comp_id="ME", target_comp_id="THEM")
        assert_passes(play(tmp_path, steps("send: BUY", "open", NEW), target))
    assert [received[0][tag] for tag in (35, 141, 49, 56)] == ["A", "Y", "ME", "THEM"]
    assert received[-1][35] == "5"


def test_a_lost_order_is_asked_for_again_as_on_an_embedded_venue(tmp_path):
    text = steps("fault: {kind: drop_inbound}", "send: BUY", "expect: {MsgType: ResendRequest}", NEW)
    with EmbeddedVenue(load_settings("phlx-2018")) as venue:
        assert_passes(play(tmp_path, text, Target(venue.host, venue.port, venue.perform), timeout=5))


def test_a_password_in_a_scenarios_settings_is_not_sent_to_a_running_acceptor(tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET", "hunter2")
    text = steps(NEW, head="venue: {sessions: [{comp_id: CLIENT, password_env: SECRET}]}\n")
    (case,) = load_file(write(tmp_path, text), FIX44)
    with acceptor(lambda _: frame(1, "35=5|")) as (port, received):
        play(tmp_path, text, Target("127.0.0.1", port, settings=case.settings))
    assert (received[0][35], received[0].get(554)) == ("A", None)


def test_silence_is_waited_out(tmp_path):
    with acceptor(lambda _: b"") as (port, _):
        result = play(tmp_path, steps(NEW), Target("127.0.0.1", port), timeout=0.05)
    assert result.outcome is Outcome.FAILED
    assert "did not answer the Logon within 0.05 s" in result.failure.cause


@pytest.mark.parametrize(
    ("text", "known", "reason"),
    [
        (steps("halt", NEW), None, "halt is a control action"),
        (steps(NEW, head="sessions: {A: {manual: true}}\n"), None, "manual session"),
        (steps(NEW, head="venue: bx-2018\n"), None, "needs the profile bx-2018"),
        (steps(NEW), {"extends": "bx-2018"}, "the venue runs bx-2018"),
        (steps(NEW, head="venue: {start: pre_open}\n"), {}, "(start)"),
        (steps(NEW, head="venue: {start: pre_open}\n"), {"start": "pre_open"}, None),
        (steps("advance: {seconds: 1}", NEW), {}, "(clock)"),
        (steps("advance: {seconds: 1}", NEW), {"clock": "manual"}, None),
        (steps("send: 35=D|432=20300107", NEW), {}, "(start_time)"),
        (steps("send: 35=D|432=20300107", NEW), {"start_time": "2030-01-07 10:00"}, None),
        (steps("send: 35=D|55=ABC351221C00050000", NEW), {}, "(classes)"),
        (steps("send: BUY", "halt", NEW), {"comp_id": "PHLX"}, None),
    ],
)
def test_what_cannot_run_on_a_venue(tmp_path, text, known, reason):
    (case,) = load_file(write(tmp_path, text), FIX44)
    control = () if known is None else (lambda *_: None, settings_from(known))
    found = Target("127.0.0.1", 0, *control).why_not(case)
    assert reason in found if reason else found is None
