import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fixgw.wire.decoding import decode, headline, skim, summary
from fixgw.wire.standard import FIX42, FIX44
from tests.reports.samples import fix


def test_fields_and_codes_get_their_names():
    assert decode(fix("35=D|54=2|18=G 1|40=z|44=1.10|9001=x|").encode()) == [
        (35, "MsgType", "D", "NewOrderSingle", 0),
        (54, "Side", "2", "sell", 0),
        (18, "ExecInst", "G 1", "all_or_none not_held", 0),
        (40, "OrdType", "z", "", 0),
        (44, "Price", "1.10", "", 0),
        (9001, "", "x", "", 0),
    ]


def test_depth_follows_nested_groups():
    fields = decode(fix("35=D|453=2|448=A|802=1|523=S|448=B|9001=x|452=1|55=XYZ|"))
    assert [field.depth for field in fields] == [0, 0, 1, 1, 2, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("raw", "pairs"),
    [
        ("354=5|355=a|1=b|58=c|", [(354, "5"), (355, "a\x011=b"), (58, "c")]),
        ("354=99|355=a|58=c", [(354, "99"), (355, "a"), (58, "c")]),
        ("hello|x=1|58=|", [(0, "hello"), (0, "x=1"), (58, "")]),
        ("554=abc|925=de|", [(554, "***"), (925, "**")]),
        ("35=A|95=3|96=a|b|", [(35, "A"), (95, "3"), (96, "***")]),
    ],
)
def test_data_broken_fields_and_secrets(raw, pairs):
    assert [(field.tag, field.value) for field in decode(fix(raw))] == pairs


@pytest.mark.parametrize(
    ("raw", "line"),
    [
        ("35=D|34=2|40=1|38=10|54=2|11=A|", "NewOrderSingle ClOrdID=A Side=sell OrderQty=10 OrdType=market"),
        ("35=0|", "Heartbeat"),
        ("35=ZZ|58=hi|", "MsgType=ZZ Text=hi"),
        ("hello|58=hi|", "Not a FIX message hello|58=hi"),
    ],
)
def test_summary(raw, line):
    assert summary(fix(raw)) == line


@settings(derandomize=True, database=None)
@given(st.lists(st.sampled_from(["\x01", "=", "35=D", "453=", "448=", "354=", "355=", "0", "2", "x", "²"])))
def test_nothing_is_lost_from_any_text(pieces):
    raw = "".join(pieces) + "\x01"
    assert "".join(f"{tag}={value}\x01" if tag else f"{value}\x01" for tag, _, value, *_ in decode(raw)) == raw


@pytest.mark.parametrize(
    "text",
    [
        "8=FIX.4.4|35=8|11=A|11=B|150=F|58=a=b|10=000|",
        "35=s|552=2|54=1|11=A|54=2|11=B|40=2|",
        "35=D|354=7|355=x|11=no|11=A|",
        "35=D|011=no|junk|11=A",
        "35=??|58=",
        "11=A|",
    ],
)
def test_skimming_gives_the_headline_that_decoding_does(text):
    raw = text.replace("|", "\x01")
    assert skim(raw) == headline(decode(raw))


def test_what_the_dictionary_lacks_is_named_by_a_standard():
    def named(text, dictionary):
        return [(field.name, field.value_name) for field in decode(fix(text), dictionary)]

    assert named("20=1|150=2|47=C|", FIX44) == [("ExecTransType", "cancel"), ("ExecType", "fill"), ("Rule80A", "")]
    assert named("35=AB|150=F|461=OC|32=1|", FIX42) == [
        ("MsgType", "NewOrderMultileg"),
        ("ExecType", "trade"),
        ("CFICode", ""),
        ("LastShares", ""),
    ]


def test_skimming_knows_a_group_whose_count_is_an_int():
    assert skim(fix("35=E|73=1|11=A|"), FIX42) == ("NewOrderList", "")
