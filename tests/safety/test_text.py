"""Text stays text: it adds no field to a FIX message, and no line or terminal control to the log."""

import json
import os
import re

import pytest
from pydantic import ValidationError

from fixgw.settings.errors import InputError
from fixgw.settings.loading import settings_from
from fixgw.venue.actions import ACTIONS
from fixgw.wire.standard import FIX44
from tests.fuzz import venue as fuzzed
from tests.safety.outside import LOGON, conversation, exchange, message
from tests.support.broker import SERIES, expect
from tests.support.process import VenueProcess
from tests.support.requests import ADMIN, APPLICATION, BUY
from tests.support.strict import valid_messages

FORGED_FIELD = "x\x019998=FORGED"
FORGED_LINE = "x\r\nFORGED\x85FORGED\x0b\x0c\x1c\x1b[2J\x9b2J\x08'\"\\"


def with_each_value(request, text):
    """The request once for each of its fields, with this text as that field's value."""
    fields = request.split("|")
    for place, field in enumerate(fields):
        yield "|".join([*fields[:place], f"{field.partition('=')[0]}={text}", *fields[place + 1 :]])


@pytest.mark.parametrize("options", range(len(fuzzed.SESSIONS)))
def test_a_data_field_that_holds_soh_adds_no_field_to_any_answer(options):
    kinds = set()
    for place, request in enumerate(requests := [*APPLICATION, *ADMIN]):
        msg_type, _, rest = request.removeprefix("35=").partition("|")
        header, body = (
            "".join(
                f"|{FIX44.length_tags[tag]}={len(FORGED_FIELD)}|{tag}={FORGED_FIELD}"
                for tag in FIX44.length_tags
                if tag in tags
            )
            for tags in (FIX44.header_tags, FIX44.body_layout(msg_type).tags.keys() - {355 if "|355=" in rest else 0})
        )
        lines = [*requests[max(place - 2, 0) : place], f"35={msg_type}{header}|{rest}{body}", "35=2|7=1|16=0"]
        for pairs in fuzzed.check(bytes([options]) + "\n".join(lines).encode()):
            assert 9998 not in dict(pairs)
            kinds.add(dict(pairs)[35])
    assert kinds >= {*"8Wbfhjry", "AI"}
    assert "3" not in kinds


@pytest.mark.parametrize("log_format", ["console", "json"])
def test_no_value_of_any_message_adds_a_line_to_the_log_or_a_field_to_an_answer(tmp_path, log_format):
    refused = f"35=D|11={FORGED_LINE}|{BUY.replace('38=10', '38=0')}"
    config = {"extends": "demo", "session_defaults": {"validation": "lenient"}}
    with VenueProcess(tmp_path, config, memory=True, options=[f"--log-format={log_format}"]) as venue:
        streams = [
            FORGED_LINE.encode("latin-1"),
            message(LOGON, sender=FORGED_LINE),
            conversation(LOGON, refused, refused),
        ]
        for text in (FORGED_LINE, FORGED_FIELD):
            streams += [conversation(LOGON, *with_each_value(request, text)) for request in APPLICATION]
            streams += [conversation(LOGON, each) for request in ADMIN for each in with_each_value(request, text)]
            streams += map(message, with_each_value(LOGON, text))
        answers = [pairs for stream in streams for pairs in valid_messages(exchange(venue.port, stream))]
        assert venue.stop() == 0
    assert sum((11, FORGED_LINE) in pairs for pairs in answers) > 5
    assert {tag for pairs in answers for tag, _ in pairs} <= FIX44.fields.keys()
    log = venue.log_path.read_bytes().decode().replace(os.linesep, "\n")
    assert "internal_error" not in log
    for event in ("logon_refused", "rejected", "reject_received", "order_rejected", "logged_out", "finding"):
        assert any(event in line and "FORGED" in line for line in log.split("\n")), event
    for line in log.removesuffix("\n").split("\n"):
        assert line.isprintable()
        assert json.loads(line)["event"] if log_format == "json" else re.match(r"\d{4}-\d\d-\d\dT\S+ \[", line)


# The actions' arguments that reach a FIX message, with what else each needs.
ARGUMENTS = [
    ("logout", "text", {"session": "BROKER1"}),
    ("test_request", "id", {"session": "BROKER1"}),
    ("fault", "value", {"session": "BROKER1", "kind": "unknown_tag"}),
    ("sample_order", "cl_ord_id", {"series": SERIES, "side": "buy"}),
    ("away_quote", "market", {"series": SERIES, "bid": "1.00"}),
    ("quote", "series", {"bid": "1.00"}),
    ("halt", "underlying", {}),
]
SETTINGS = [
    lambda text: {"comp_id": text},
    lambda text: {"sessions": [{"comp_id": text}]},
    lambda text: {"classes": [{"underlying": text}]},
    lambda text: {"reasons": {"UNKNOWN_SERIES": {"text": text}}},
]
each_forgery = pytest.mark.parametrize("ending", ["\x019998=1", "\n", "\r", "\x1b[2J", "\x85", "\u2028"], ids=ascii)


@each_forgery
@pytest.mark.parametrize(("action", "name", "others"), ARGUMENTS)
def test_an_action_refuses_control_characters(action, name, others, ending):
    good = SERIES if name == "series" else "XYZ"
    ACTIONS[action].model_validate({**others, name: good})
    with pytest.raises(ValidationError, match=name):
        ACTIONS[action].model_validate({**others, name: f"{good}{ending}X"})


@each_forgery
@pytest.mark.parametrize("settings", SETTINGS)
def test_a_setting_refuses_control_characters(settings, ending):
    settings_from(settings("XYZ"))
    with pytest.raises(InputError):
        settings_from(settings(f"XYZ{ending}X"))


def test_a_character_whose_low_byte_is_soh_is_refused():
    text = "é\u01019998=1"
    with pytest.raises(InputError, match=r"U\+0101"):
        settings_from({"reasons": {"UNKNOWN_SERIES": {"text": text}}})
    with pytest.raises(ValidationError, match=r"U\+0101"):
        ACTIONS["logout"](session="BROKER1", text=text)


def test_a_letter_of_latin_1_arrives(start):
    harness = start(reasons={"UNKNOWN_SERIES": {"text": "refusé"}})
    broker = harness.broker()
    expect(broker.order("11=A|55=?"), "58=refusé")
    harness.act("logout", session="BROKER1", text="fermé")
    expect(broker.take(), "35=5|58=fermé")
