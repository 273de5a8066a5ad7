import pytest

from tests.support.broker import SERIES, expect

UNLISTED = "55=QQQ351221C00050000"


@pytest.mark.parametrize(
    ("sent", "reason", "code"),
    [
        (UNLISTED, "UNKNOWN_SERIES", 1),
        *((sent, "UNSUPPORTED_ORDER", 11) for sent in ("54=5", "40=P", "59=7", "18=G", "110=5")),
        *((f"38={sent}", "INVALID_QUANTITY", 13) for sent in ("", "0", "-5", "1.5", "0.0", "-" + "9" * 30)),
        *((f"38={sent}", "QUANTITY_LIMIT", 3) for sent in ("1000000", "9" * 15, "9" * 30)),
        *((f"44={sent}", "INVALID_PRICE", 99) for sent in ("", "0", "-1.00", "1.02", "3.05", "1.000001", "9" * 30)),
    ],
)
def test_a_reject_gives_its_reason_and_echoes_the_fault(broker, sent, reason, code):
    echoed = "" if sent in ("18=G", "110=5") else sent
    expect(broker.order(f"11=A|{sent}"), f"35=8|11=A|150=8|39=8|151=0|14=0|103={code}|58={reason}: *|{echoed}")
    assert broker.working() == []


@pytest.mark.parametrize(
    ("sent", "read"),
    [
        ("38=10.0", "38=10"),
        ("38=0010.", "38=10"),
        ("38=999999", "38=999999"),
        ("44=.05", "44=0.05"),
        ("44=003.10000000000", "44=3.10"),
        ("44=2", "44=2.00"),
        ("110=1|18=1", "38=10"),
        ("60=20260105-15:00:00", "60=20260105-15:00:00.000"),
        ("60=20260105-15:00:00.123456789012", "60=20260105-15:00:00.000"),
    ],
)
def test_odd_spellings_are_accepted(broker, sent, read):
    expect(broker.order(f"11=A|{sent}"), f"150=0|{read}")


@pytest.mark.parametrize(
    ("actions", "sent", "code", "reason"),
    [
        ("close", "", 2, "EXCHANGE_CLOSED"),
        ("halt", "40=1", 0, "TRADING_HALTED"),
        ("halt", "59=3", 0, "TRADING_HALTED"),
        ("halt", "59=4", 0, "TRADING_HALTED"),
        ("close pre_open", "59=3", 0, "NOT_OPEN"),
        ("limit", "40=1", 0, "LULD_LIMIT_STATE"),
        ("straddle", "40=1|54=2", 0, "LULD_STRADDLE_STATE"),
        # Two faults at once: the earlier check gives the reject.
        ("", f"11=USED|{UNLISTED}", 6, "DUPLICATE_CLORDID"),
        ("", f"{UNLISTED}|54=5", 1, "UNKNOWN_SERIES"),
        ("", "55=XYZ|38=0", 1, "UNKNOWN_SERIES"),
        ("", "59=7|38=-1", 11, "UNSUPPORTED_ORDER"),
        ("", "38=1.5|44=1.02", 13, "INVALID_QUANTITY"),
        ("", "38=-1|44=", 13, "INVALID_QUANTITY"),
        ("", "38=1000000|44=", 3, "QUANTITY_LIMIT"),
        ("close", "44=1.02", 99, "INVALID_PRICE"),
        ("halt close", "40=1", 2, "EXCHANGE_CLOSED"),
        ("close pre_open halt", "59=3", 0, "TRADING_HALTED"),
        ("limit halt", "40=1", 0, "TRADING_HALTED"),
        ("limit", "40=1|38=0", 13, "INVALID_QUANTITY"),
    ],
)
def test_the_first_check_that_fails_gives_the_reject(harness, broker, actions, sent, code, reason):
    broker.order("11=USED|59=1")
    for action in actions.split():
        if action in ("limit", "straddle"):
            harness.act("luld", underlying="XYZ", state=action)
        else:
            harness.act(action, underlying="XYZ")
    expect(broker.order(f"11=A|{sent}"), f"150=8|103={code}|58={reason}: *")


def test_position_effect_can_be_required(start):
    broker = start(rules={"require_position_effect": True}).broker()
    expect(broker.order("11=A"), "150=8|103=99|58=POSITION_EFFECT_REQUIRED: *")
    expect(broker.order("11=B|77=C"), "150=0|77=C")


def test_a_duplicate_shows_the_status_of_the_order_that_has_the_clordid(harness, broker):
    (first,) = broker.order("11=A")
    duplicate = f"11=A|37={first[37]}|150=8|103=6|58=DUPLICATE_CLORDID: *"
    expect(broker.order("11=A|38=99"), f"{duplicate}|39=0|38=10|151=10")
    harness.act("quote", series=SERIES, ask="1.00")
    expect(broker.take(), "150=F|32=10")
    expect(broker.order("11=A"), f"{duplicate}|39=2|14=10")


def test_a_rejected_order_uses_up_its_clordid(broker):
    broker.order("11=A|38=0")
    expect(broker.order("11=A"), "150=8|39=8|103=6")


def test_a_possible_resend_is_served_once(broker):
    for send, text in [
        (broker.order, "11=A"),
        (broker.replace, "11=B|41=A|38=5"),
        (broker.cancel, "11=C|41=B"),
        (broker.mass_cancel, "11=D|530=7"),
    ]:
        expect(send(f"{text}|97=Y"), "103=|102=|58=")
        assert send(f"{text}|97=Y") == []


@pytest.mark.parametrize(
    ("sent", "answer"),
    [("54=", "371=54|373=1"), ("54=Z", "371=54|373=5"), ("38=ten", "371=38|373=6"), ("20=0", "371=20|373=3")],
)
def test_an_order_that_breaks_the_dictionary_gets_a_reject_and_keeps_its_clordid(broker, sent, answer):
    expect(broker.order(f"11=A|{sent}"), f"35=3|45=2|372=D|{answer}")
    expect(broker.order("11=A"), "150=0")


def test_a_message_that_is_not_served_gets_a_business_reject(broker):
    reject = expect(broker.send("M", "66=L"), "35=j|45=2|372=M|380=3")
    assert "ListStatusRequest" in reject[58]


@pytest.mark.parametrize(
    ("msg_type", "text", "own_id"),
    [
        ("M", "66=L", "L"),
        ("AD", "568=T|569=0", "T"),
        ("a", "649=S|117=Q|55=XYZ", "S"),
        ("B", "148=News|33=1|58=Text", ""),
    ],
)
def test_a_business_reject_has_the_messages_own_id(broker, msg_type, text, own_id):
    expect(broker.send(msg_type, text), f"35=j|380=3|379={own_id}")


def test_a_business_reject_is_never_answered(broker):
    assert broker.send("j", "372=8|380=0") == []
