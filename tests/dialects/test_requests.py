import pytest

from tests.support.broker import SERIES, body, expect, fields

PUT = "XYZ351221P00050000"
ABC = "ABC351221C00050000"
REQUESTS = pytest.mark.parametrize(("ask", "answer"), [("cancel", "35=9|434=1"), ("replace", "35=9|434=2")])
SCOPES = pytest.mark.parametrize(
    ("kind", "scope", "names"),
    [
        (7, "", "ABCD"),
        (7, "54=2", "B"),
        (1, f"55={SERIES}", "AB"),
        (1, "55=XYZ|202=50|201=0|541=20351221", "C"),
        (2, "311=XYZ", "ABC"),
        (2, "55=ABC", "D"),
        (2, "311=XYZ|54=1", "AC"),
    ],
)


@pytest.fixture
def four_orders(broker):
    for text in ("11=A", "11=B|54=2|44=2.00", f"11=C|55={PUT}", f"11=D|55={ABC}"):
        expect(broker.order(text), "150=0")


@REQUESTS
def test_an_unknown_order(broker, ask, answer):
    (refusal,) = getattr(broker, ask)("11=B|41=A")
    assert refusal.pop(58).startswith("UNKNOWN_ORDER: ")
    assert body(refusal) == fields(f"{answer}|37=NONE|11=B|41=A|39=8|102=1|60=20260105-15:00:00.000")


@REQUESTS
def test_too_late(harness, broker, ask, answer):
    harness.act("quote", series=SERIES, ask="1.00")
    accepted, _ = broker.order("11=A")
    expect(getattr(broker, ask)("11=B|41=A"), f"{answer}|37={accepted[37]}|11=B|41=A|39=2|102=0|58=TOO_LATE: *")


@REQUESTS
@pytest.mark.parametrize(
    ("sent", "refusal"),
    [
        ("11=A|41=B", "102=6|58=DUPLICATE_CLORDID: *"),
        ("11=C|41=A", "102=2|58=STALE_ORIGCLORDID: *"),
        ("11=C|41=B|54=2", "102=2|58=ORDER_MISMATCH: *"),
        (f"11=C|41=B|55={PUT}", "102=2|58=ORDER_MISMATCH: *"),
    ],
)
def test_a_refused_request_leaves_the_order(broker, ask, answer, sent, refusal):
    broker.order("11=A")
    broker.replace("11=B|41=A|38=5")
    expect(getattr(broker, ask)(sent), f"{answer}|39=0|41=B|{refusal}")
    assert broker.working() == ["B"]


@pytest.mark.parametrize(
    ("sent", "reason"),
    [
        ("44=1.02", "INVALID_PRICE"),
        ("38=4", "INVALID_QUANTITY"),
        ("38=1000000", "QUANTITY_LIMIT"),
        ("59=7", "UNSUPPORTED_ORDER"),
        ("55=XYZ", "UNKNOWN_SERIES"),
        ("40=1", "LULD_LIMIT_STATE"),
    ],
)
def test_a_replace_is_judged_as_an_order_is(harness, broker, sent, reason):
    harness.act("quote", series=SERIES, ask="1.00", ask_size=4)
    harness.act("luld", underlying="XYZ", state="limit")
    broker.order("11=A")
    expect(broker.replace(f"11=B|41=A|{sent}"), f"35=9|434=2|102=2|39=1|58={reason}: *")
    expect(broker.status("11=A"), "11=A|39=1|38=10|40=2|44=1.00|151=6")


def test_a_cancel_may_name_only_the_root_and_follow_a_refused_replace(broker):
    broker.order("11=A")
    expect(broker.replace("11=B|41=A|38=0"), "35=9")
    expect(broker.cancel("11=C|41=B|55=XYZ|38="), f"150=4|11=C|41=A|55={SERIES}")


def test_status_of_working_finished_rejected_and_unknown_orders(broker):
    broker.order("11=A")
    broker.order("11=R|38=0")
    expect(broker.status("11=A|790=Q"), "35=8|150=I|17=0|39=0|11=A|790=Q|151=10")
    broker.cancel("11=B|41=A")
    expect(broker.status("11=A"), "150=I|39=4|11=B|151=0")
    expect(broker.status("11=R"), "150=I|39=8|103=13|58=INVALID_QUANTITY: *")
    expect(broker.status("11=N|790=Q"), f"150=I|39=8|37=NONE|11=N|790=Q|103=5|55={SERIES}|58=UNKNOWN_ORDER: *")


@SCOPES
@pytest.mark.usefixtures("four_orders")
def test_mass_status(broker, kind, scope, names):
    wanted = [f"150=I|11={name}|584=M|911={len(names)}|912={'Y' if name == names[-1] else 'N'}" for name in names]
    expect(broker.send("AF", f"584=M|585={kind}|{scope}"), *wanted)


def test_mass_status_is_answered_when_it_finds_nothing_or_is_not_offered(broker):
    expect(broker.send("AF", "584=M|585=7"), "150=I|37=NONE|39=8|584=M|911=0|912=Y")
    expect(broker.send("AF", "584=M|585=3"), "35=j|372=AF|379=M|380=0|58=UNSUPPORTED_ORDER: *")


@SCOPES
@pytest.mark.usefixtures("four_orders")
def test_mass_cancel(broker, kind, scope, names):
    cancels = [f"150=4|39=4|11={name}|41=|58=MASS_CANCEL: *" for name in names]
    report = f"35=r|11=M|530={kind}|531={kind}|533={len(names)}"
    expect(broker.mass_cancel(f"11=M|530={kind}|{scope}"), report, *cancels)
    assert broker.working() == [name for name in "ABCD" if name not in names]


@pytest.mark.parametrize(
    ("sent", "refusal"),
    [
        ("11=M|530=3", "532=0|58=UNSUPPORTED_ORDER: *"),
        ("11=M|530=1|55=XYZ", "532=1|58=UNKNOWN_SERIES: *"),
        ("11=M|530=2", "532=2|58=UNKNOWN_SERIES: *"),
        ("11=A|530=7", "532=|58=DUPLICATE_CLORDID: *"),
    ],
)
def test_a_refused_mass_cancel_cancels_nothing(broker, sent, refusal):
    broker.order("11=A")
    expect(broker.mass_cancel(sent), f"35=r|531=0|{refusal}")
    assert broker.working() == ["A"]
