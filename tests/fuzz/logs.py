"""The log importer, with all that `decode` shows and `replay --save` writes. An input is a log file."""

import gzip
import io
import json
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from fixgw.dialects.translation import Lacking
from fixgw.logs import showing
from fixgw.logs.comparison import always_ignored, mismatches, without_implied
from fixgw.logs.conversation import Conversation
from fixgw.logs.reader import Scanner, read_log
from fixgw.logs.source import LogSource
from fixgw.logs.translating import Translation
from fixgw.script.recording_steps import ScenarioWriter
from fixgw.settings.dialects import load_dialect
from fixgw.settings.errors import InputError
from fixgw.wire.standard import FIX44
from tests.logs.samples import NEW, Log
from tests.support.requests import APPLICATION


def seeds():
    for number, request in enumerate(APPLICATION):
        log = Log("FIX.4.2" if number % 4 == 0 else "FIX.4.4")
        if number % 5 == 0:
            log.log_on(extra="95=3|96=a|b|554=word")
        log.add("OMS", "PHLX", *request.removeprefix("35=").split("|", 1))
        log.report("A", f"{NEW}|58=" + ("a¦44=b" if number % 2 else "a\né"))
        separator = ["\x01", "|", "\x01", "^A", "|", " | ", ";"][number % 7]
        yield str(log).replace("\x01", separator).replace("8=FIX", "12:00 in: 8=FIX").encode()
    yield gzip.compress(str(log).encode(), mtime=0)
    yield str(log).encode("utf-16")


def check(data):
    """Returns the messages."""
    messages = []
    with TemporaryDirectory() as folder, suppress(InputError):
        (path := Path(folder, "fix.log")).write_bytes(data)
        messages += read_log(LogSource(path))
    text, size = data.decode("latin-1"), 1 + len(data) % 50
    assert list(Scanner([text])) == list(Scanner(text[at : at + size] for at in range(0, len(text), size)))
    for message in messages:
        assert showing.in_one_line(message).isprintable()
        assert showing.in_full(message).replace("\n", "").isprintable()
        assert json.loads(showing.as_json(message))["line"] == message.line
        mismatches(without_implied(message), messages[0], always_ignored(FIX44))
        _check_translating(message)
    _check_saving(messages)
    return messages


def _check_translating(message):
    """Whatever a message holds, it is translated or found lacking."""
    for logged, played in (("fix44", "phlx"), ("phlx", "fix44"), ("fix42", "nom")):
        translation = Translation(load_dialect(logged), load_dialect(played))
        with suppress(Lacking):
            translation.request(message.fields)
        translation.is_sent_by_both(message, is_logged=True)
        answer = translation.answer(message, is_logged=True)
        assert not mismatches(answer, answer, ())


def _check_saving(messages):
    """Whatever a message holds, it makes one step."""
    out, turns = io.StringIO(), list(Conversation(messages))
    writer = ScenarioWriter(out, FIX44)
    for turn in turns:
        (writer.send if turn.from_client else writer.expect)(turn.message.fields, turn.session.client)
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    assert len(yaml.load(out.getvalue(), loader) or ()) == len(turns)
