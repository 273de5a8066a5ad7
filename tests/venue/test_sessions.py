import pytest

from tests.support.broker import SERIES, Broker, body, expect

CANCELLED = "150=4|11=A|41=|43=Y|58=CANCEL_ON_DISCONNECT: *"


def test_a_session_cannot_see_or_touch_the_orders_of_another(harness, broker):
    (order,) = broker.order("11=A")
    other, named = harness.broker("BROKER2"), f"37={order[37]}"
    expect(other.status(f"11=A|{named}"), "37=NONE|103=5")
    expect(other.cancel(f"11=B|41=A|{named}"), "35=9|37=NONE|102=1")
    expect(other.replace(f"11=C|41=A|{named}"), "35=9|37=NONE|102=1")
    expect(other.mass_cancel("11=D|530=7"), "35=r|533=0")
    assert other.working() == []
    expect(other.order("11=A"), "150=0")
    expect(broker.status("11=A"), f"39=0|{named}")


def test_one_sender_under_two_targets_is_two_sessions(start):
    harness = start(comp_id=None)
    first, second = harness.broker("OMS", "PHLX"), harness.broker("OMS", "NOM")
    expect(first.order("11=A"), "150=0|49=PHLX")
    expect(second.order("11=A"), "150=0|49=NOM")


@pytest.mark.parametrize(
    ("sender", "target", "advice"),
    [("PHLX", "BROKER1", "swapped"), ("broker1", "PHLX", "letter case"), ("ZZZ", "PHLX", "`sessions`")],
)
def test_an_unknown_pair_is_told_what_to_change(start, sender, target, advice):
    broker = Broker(start(sessions=[{"comp_id": "BROKER1"}]), sender, target)
    assert advice in expect(broker.log_on(), "35=5")[58]
    assert not broker.connected


def test_the_number_of_sessions_is_bounded(start):
    harness = start(limits={"sessions": 1})
    harness.broker()
    assert "limits.sessions" in expect(Broker(harness, "BROKER2", "PHLX").log_on(), "35=5")[58]


def test_a_wrong_password_makes_no_session(start, monkeypatch):
    monkeypatch.setenv("DESK_PASSWORD", "right")
    harness = start(comp_id=None, session_defaults={"password_env": "DESK_PASSWORD"}, limits={"sessions": 1})
    assert "Password(554)" in expect(Broker(harness, "OMS", "NOM").log_on("554=wrong"), "35=5|34=1")[58]
    harness.restart()
    expect(Broker(harness, "OMS", "PHLX").log_on("554=right"), "35=A")
    assert list(harness.venue.sessions.by_name) == ["OMS"]


def test_an_order_outlives_its_connection_and_its_fill_comes_by_resend(harness, broker):
    broker.order("11=A|50=DESK")
    broker.hang_up()
    harness.act("quote", series=SERIES, ask="1.00")
    expect(broker.log_on(), "35=A|34=4")
    expect(broker.resend(3), "34=3|43=Y|150=F|11=A|57=DESK", "35=4|36=5")


@pytest.mark.parametrize("end", ["hang_up", "logout", "restart", "crash"])
def test_cancel_on_disconnect(start, end):
    harness = start(sessions=[{"comp_id": "BROKER1", "cancel_on_disconnect": True}, {"comp_id": "BROKER2"}])
    broker, other = harness.broker(), harness.broker("BROKER2")
    broker.order("11=A|59=1")
    other.order("11=B")
    endings = {"hang_up": broker.hang_up, "logout": lambda: broker.send("5")}
    (endings.get(end) or getattr(harness, end))()
    broker.log_on()
    expect([message for message in broker.resend(3) if message[35] == "8"], CANCELLED)
    assert broker.working() == []
    other.hang_up()
    other.log_on()
    assert other.working() == ["B"]


def test_a_refused_second_logon_cancels_nothing(start):
    harness = start(session_defaults={"cancel_on_disconnect": True})
    broker, twin = harness.broker(), Broker(harness, "BROKER1", "PHLX")
    broker.order("11=A")
    twin.log_on()
    twin.hang_up()
    expect(broker.status("11=A"), "150=I|39=0")


def test_a_drop_copy_gets_each_report_and_cannot_trade(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}, {"comp_id": "COPY", "role": "drop_copy"}])
    broker, copy = harness.broker(), harness.broker("COPY")
    harness.act("quote", series=SERIES, ask="1.00", ask_size=4)
    reports = broker.order("11=A") + broker.cancel("11=B|41=A") + broker.order("11=C|38=0")
    expect(reports, "150=0", "150=F", "150=4", "150=8")
    broker.status("11=A")
    broker.cancel("11=D|41=NOPE")
    assert list(map(body, copy.take())) == [body(report) | {797: "Y"} for report in reports]
    expect(copy.order("11=X"), "35=j|372=D|379=X|380=6")


def test_a_drop_copy_that_was_away_catches_up_by_resend(start):
    harness = start(sessions=[{"comp_id": "BROKER1"}, {"comp_id": "COPY", "role": "drop_copy"}])
    harness.broker().order("11=A")
    expect(harness.broker("COPY").resend(1), "11=A|150=0|797=Y|43=Y", "35=4")
