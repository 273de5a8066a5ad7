import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fixgw.script.recording_steps import ScenarioWriter, header_text
from fixgw.script.variables import render
from fixgw.settings.reader import parse_yaml
from fixgw.wire.standard import FIX44

ORDER = [(8, "FIX.4.4"), (35, "D"), (49, "A"), (34, "7"), (11, "A"), (54, "2"), (60, "20300107-15:00:00"), (10, "000")]


def steps(write):
    out = io.StringIO()
    write(ScenarioWriter(out, FIX44))
    return parse_yaml(out.getvalue(), "written").plain()


def test_a_message_is_written_by_name_without_its_header_and_time():
    assert steps(lambda writer: writer.send(ORDER, "BUYER")) == [
        {"session": "BUYER", "send": {"MsgType": "NewOrderSingle", "ClOrdID": "A", "Side": "sell"}}
    ]


TRICKY = [
    *("Y", "NO", "on", "true", "~", "null", "None", "1.10", "0123", "0x1F", "1e3", "1_000", "12:30:00", "-.inf", "="),
    *("2030-01-07", "20300107-15:00:00.000", " a", "a ", "  ", "a  b", "a: b", "a:", "a #b", "#a", "{a}", "[a]", "a,b"),
    *("*a", "&a", "!a", "|", ">", "%a", "@a", "?", "-", "- a", "---", "...", "'\"\\", "${a}", "$${", "$", "x " * 99),
    *(
        "\t",
        "a\nb",
        "a\r\n",
        "\x00\x02\x1b\x7f",
        "\x85",
        "\xa0a",
        "\xad",
        "\u2028",
        "\ufeff",
        "é",
        "漢字",
        "\U0001f600",
    ),
]


def assert_reads_back(text):
    (step,) = steps(lambda writer: writer.send([*ORDER, (58, text)]))
    assert render(step["send"]["Text"], {}) == text
    header = parse_yaml(header_text({"name": text, "venue": {"deep": {"list": [text]}}}), "written").plain()
    assert render(header["name"], {}) == render(header["venue"]["deep"]["list"][0], {}) == text


@pytest.mark.parametrize("text", TRICKY)
def test_text_that_yaml_could_misread_reads_back_exactly(text):
    assert_reads_back(text)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(TRICKY) | st.characters(codec="utf-8", exclude_characters="\x01"), min_size=1))
def test_any_text_reads_back_exactly(parts):
    assert_reads_back("".join(parts))


def test_a_step_is_plain_to_read_and_a_long_one_is_folded_between_its_fields():
    out = io.StringIO()
    writer = ScenarioWriter(out, FIX44)
    writer.step("log_out")
    writer.send([*ORDER, (38, "10"), (44, "1.10")], "BUYER")
    assert out.getvalue() == (
        "  - log_out\n"
        "  - session: BUYER\n"
        "    send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrderQty: 10, Price: 1.10}\n"
    )
    plain, quoted = "a long text " * 12 + "ends", "another: " * 15
    writer.expect([(35, "8"), (1, plain), (58, quoted), (38, "10")])
    first, second, third = out.getvalue().splitlines()[3:]
    assert first.endswith(f"Account: {plain},")
    assert (second.strip(), third.strip()) == (f'Text: "{quoted}",', "OrderQty: 10}")


def test_a_nested_value_is_never_folded():
    out = io.StringIO()
    ScenarioWriter(out, FIX44).expect([(35, "8"), (11, "x" * 48), (37, "77")])
    (line,) = out.getvalue().splitlines()
    assert line.endswith("OrderID: {capture: order1}}")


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
