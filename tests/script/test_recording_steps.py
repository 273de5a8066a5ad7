import io

import pytest

from fixgw.script.recording_steps import ScenarioWriter
from fixgw.settings.reader import parse_yaml

ORDER = [(8, "FIX.4.4"), (35, "D"), (49, "A"), (34, "7"), (11, "A"), (54, "2"), (60, "20300107-15:00:00"), (10, "000")]


def steps(write):
    out = io.StringIO()
    write(ScenarioWriter(out))
    return parse_yaml(out.getvalue(), "written").plain()


def test_a_message_is_written_by_name_without_its_header_and_time():
    assert steps(lambda writer: writer.send(ORDER, "BUYER")) == [
        {"session": "BUYER", "send": {"MsgType": "NewOrderSingle", "ClOrdID": "A", "Side": "sell"}}
    ]


@pytest.mark.parametrize(
    "text",
    [" a ", "a: b", "a #b", "{a}", "a,b", "*a", "-", "- a", "~", "null", "'\"\\", "\t\n\x02\x85\xa0é", "x " * 99],
)
def test_any_text_reads_back_exactly(text):
    (step,) = steps(lambda writer: writer.send([*ORDER, (58, text)]))
    assert step["send"]["Text"] == text


def test_groups_are_lists():
    group = [(453, "2"), (448, "X"), (452, "1"), (802, "1"), (523, "S"), (448, "Y"), (38, "5")]
    (step,) = steps(lambda writer: writer.send([*ORDER, *group]))
    assert step["send"]["NoPartyIDs"] == [
        {"PartyID": "X", "PartyRole": "executing_firm", "NoPartySubIDs": [{"PartySubID": "S"}]},
        {"PartyID": "Y"},
    ]
    assert step["send"]["OrderQty"] == "5"


@pytest.mark.parametrize("line", ["38=1|38=2", "1=", "453=2|448=X", "453=1|448=X|452=1|447=D"])
def test_what_a_mapping_cannot_say_is_written_as_a_line(line):
    pairs = [(int(tag), value) for tag, value in (field.split("=") for field in line.split("|"))]
    assert steps(lambda writer: writer.send([(35, "D"), *pairs])) == [{"send": f"35=D|{line}"}]


def test_an_order_id_is_captured_once_and_then_used():
    def write(writer):
        writer.expect([(35, "8"), (37, "77"), (17, "5")])
        writer.expect([(35, "8"), (37, "77")])
        writer.expect([(35, "9"), (37, "NONE")])
        writer.send([(35, "H"), (37, "77")])

    first, second, unknown, request = (next(iter(step.values())) for step in steps(write))
    assert first == {"MsgType": "ExecutionReport", "OrderID": {"capture": "order1"}}
    assert (second["OrderID"], unknown["OrderID"], request["OrderID"]) == ("${order1}", "NONE", "${order1}")
