"""Scenarios, logs and reports take their names and their BeginString from the dictionary that they are given."""

import io

import pytest

from fixgw.logs import showing
from fixgw.logs.reader import Scanner
from fixgw.reports.results import Direction, Rung
from fixgw.reports.terminal import ladder_text
from fixgw.script.composing import to_fields
from fixgw.script.json_schema import scenario_schema
from fixgw.script.loading import load_file
from fixgw.script.messages import ClientError, Message, build, take_frame
from fixgw.script.recording_steps import ScenarioWriter
from fixgw.settings.errors import InputError
from fixgw.wire.dictionary import Dictionary, Field, MessageType
from fixgw.wire.standard import FIX44

VENDOR = Dictionary(
    "FIX.4.3",
    [*FIX44.fields.values(), Field(9001, "Desk", "CHAR", {"F": "FLOOR"})],
    [*FIX44.messages.values(), MessageType("U1", "DeskNotice", False, ["Desk!"])],
    FIX44.components,
)
PAIRS = [(35, "U1"), (9001, "F")]
RAW = build(VENDOR, PAIRS).raw


def test_a_message_is_built_and_read_in_the_dictionarys_version_and_names():
    assert to_fields(VENDOR, {"MsgType": "DeskNotice", "Desk": "floor"}) == PAIRS
    assert RAW.startswith(b"8=FIX.4.3\x01")
    assert Message.parse(VENDOR, take_frame(VENDOR, bytearray(RAW)))["Desk"] == "F"
    with pytest.raises(ClientError, match=r"does not start with 8=FIX\.4\.4"):
        take_frame(FIX44, bytearray(RAW))


def test_a_scenario_may_use_the_dictionarys_own_fields(tmp_path):
    path = tmp_path / "desk.yaml"
    path.write_text(
        "name: Desk\nsteps:\n  - send: {Desk: floor, MsgType: DeskNotice}\n  - expect: {Desk: floor}\n",
        encoding="utf-8",
    )
    (case,) = load_file(path, VENDOR)
    send, expect = (step.detail for step in case.steps)
    assert send.render({}) == PAIRS
    ((mismatch, _),) = expect.compare([(9001, "X")], {})
    assert (mismatch.field, mismatch.expected) == ("Desk(9001)", "floor (F)")
    assert "Desk" in scenario_schema(VENDOR)["definitions"]["to_send"]["anyOf"][0]["properties"]
    with pytest.raises(InputError, match=r"FIX 4\.4 has no field 'Desk'"):
        load_file(path, FIX44)


def test_a_recording_a_log_and_a_ladder_show_the_dictionarys_names():
    out = io.StringIO()
    ScenarioWriter(out, VENDOR).send(PAIRS)
    assert out.getvalue() == "  - send: {MsgType: DeskNotice, Desk: floor}\n"
    (logged,) = Scanner([RAW.decode()], VENDOR)
    assert "Desk(9001) F (floor)" in " ".join(showing.in_full(logged).split())
    assert "DeskNotice" in showing.in_one_line(logged)
    assert "DeskNotice" in ladder_text([Rung("CLIENT", Direction.TO_VENUE, RAW.decode(), dictionary=VENDOR)])
