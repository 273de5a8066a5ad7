import pytest

from fixgw.settings.errors import InputError
from tests.support.broker import SERIES, expect
from tests.support.subscriber import Subscriber

RISK = {"comp_id": "RISK", "role": "drop_copy", "copies": ["ONE"]}
SESSIONS = [{"comp_id": "ONE"}, RISK, {"comp_id": "ALL", "role": "drop_copy"}, {"comp_id": "TWO"}]


@pytest.mark.parametrize("sessions", [SESSIONS, SESSIONS[::-1]])
@pytest.mark.parametrize("before", [lambda harness: None, lambda harness: harness.act("reset")])
def test_each_drop_copy_gets_the_sessions_that_it_names_once(start, sessions, before):
    harness = start(sessions=sessions)
    one, risk, everything = harness.broker("ONE"), harness.broker("RISK"), harness.broker("ALL")
    before(harness)
    one.order("11=A")
    harness.broker("TWO").order("11=B|54=2")
    expect(risk.take(), "11=A|150=0|797=Y", "11=A|150=F|797=Y")
    expect(everything.take(), "11=A|150=0", "11=B|150=0", "11=B|150=F", "11=A|150=F")


def test_copies_come_by_resend_after_a_crash(start):
    harness = start(sessions=SESSIONS)
    harness.broker("TWO").order("11=B")
    harness.broker("ONE").order("11=A")
    harness.crash()
    expect(harness.broker("RISK").resend(1), "11=A|43=Y|797=Y", "35=4")


def test_a_drop_copy_may_watch_the_market_but_not_trade(start):
    risk = Subscriber(start(sessions=SESSIONS), "RISK")
    expect(risk.request(), "35=W")
    expect(risk.send("e", "324=E|55=XYZ|263=0"), "35=f")
    expect(risk.send("g", "335=G|263=0"), "35=h")
    expect(risk.send("x", "320=L|559=4"), "35=y")
    expect(risk.order("11=A"), "35=j|380=6")
    expect(risk.mass_cancel("11=B|530=7"), "35=j|380=6")


@pytest.mark.parametrize(
    ("session", "text"),
    [
        (RISK | {"copies": ["ONW"]}, "ONW is not listed as a session that enters orders"),
        (RISK | {"copies": ["RISK"]}, "RISK is not listed as a session that enters orders"),
        (RISK | {"role": "order_entry"}, "only a session with role: drop_copy gets copies"),
    ],
)
def test_copies_that_could_never_come_are_refused(start, session, text):
    with pytest.raises(InputError, match=text):
        start(sessions=[{"comp_id": "ONE"}, session])


def test_a_quotes_fill_is_copied_and_its_status_is_not(start):
    harness = start(sessions=SESSIONS)
    risk = harness.broker("RISK")
    expect(harness.broker("ONE").send("S", f"117=Q|55={SERIES}|133=1.00|135=20"), "35=AI")
    harness.broker("TWO").order("11=B")
    harness.act("halt", underlying="XYZ")
    expect(risk.take(), "11=Q|150=F|32=10|797=Y")
