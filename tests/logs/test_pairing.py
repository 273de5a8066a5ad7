from fixgw.logs import pairing
from fixgw.logs.comparison import always_ignored, mismatches
from fixgw.logs.conversation import Session
from fixgw.logs.message import LoggedMessage, split_fields
from fixgw.logs.pairing import Pairing, Subject
from fixgw.wire.standard import FIX44


def message(text):
    return LoggedMessage(1, split_fields(FIX44, text, "|"), FIX44)


def paired(logged, actual, finish=True):
    """Each answer is an order's name and an ExecType(150)."""
    verdicts = []
    pairs = Pairing(always_ignored(FIX44), verdicts.append)
    for answers, is_logged in ((logged, True), (actual, False)):
        for name, kind in answers.split():
            pairs.add(Subject(Session("C", "V"), name), message(f"35=8|11={name}|150={kind}"), is_logged)
    if finish:
        pairs.finish()
    return [tuple(each and each.get(11) + each.get(150) for each in (v.logged, v.actual)) for v in verdicts]


def test_orders_may_be_answered_in_another_order():
    assert paired("A0 B0 AF", "B0 A0 AF") == [("A0", "A0"), ("B0", "B0"), ("AF", "AF")]


def test_an_extra_or_a_missing_report_moves_no_other():
    assert paired("A0 AF B0 BF", "A0 AD AF BF") == [
        ("A0", "A0"),
        ("AF", "AF"),
        ("B0", None),
        ("BF", "BF"),
        (None, "AD"),
    ]


def test_what_is_left_of_one_order_is_paired():
    assert paired("A0", "A8") == [("A0", "A8")]


def test_no_more_than_the_window_is_held(monkeypatch):
    monkeypatch.setattr(pairing, "WINDOW", 2)
    assert paired("A0 B0 C0", "", finish=False) == [("A0", None)]


def test_numbers_compare_as_numbers_and_a_mask_matches_anything():
    logged, actual = message("35=8|44=1.1|1=****|11=010|37=1|58=x"), message("35=8|44=1.100|1=ACCT|11=10|37=2|99=1")
    assert [(each.field, each.expected, each.actual) for each in mismatches(logged, actual, always_ignored(FIX44))] == [
        ("ClOrdID(11)", "010", "10"),
        ("Text(58)", "x", "(absent)"),
        ("StopPx(99)", "(absent)", "1"),
    ]


def test_a_difference_in_a_group_names_the_entry():
    found = mismatches(message("35=8|453=2|448=A|448=B"), message("35=8|453=2|448=A|448=C"), always_ignored(FIX44))
    assert [each.field for each in found] == ["PartyID(448) #2"]
