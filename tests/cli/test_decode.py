import gzip
import json
import subprocess

import pytest
from typer.testing import CliRunner

from fixgw.cli.app import app
from tests.logs.samples import framed, trading_day
from tests.support.process import FIXGW, TIMEOUT


def decode(log, *options):
    return CliRunner().invoke(app, ["decode", *options], input=str(log))


def test_fields_and_values_are_named_and_groups_indented():
    result = decode("IN 8=FIX.4.4|9=1|35=D|49=C|56=V|34=7|453=1|448=P|452=3|54=2|9001=x|10=000|")
    assert result.stdout.splitlines()[0] == "line 1  ?  C->V  #7  NewOrderSingle"
    assert result.stdout.splitlines()[7:12] == [
        "  NoPartyIDs(453)                1",
        "    PartyID(448)                 P",
        "    PartyRole(452)               3 (client_id)",
        "  Side(54)                       2 (sell)",
        "  9001                           x",
    ]


def test_fix_42_has_its_own_names():
    text = " ".join(decode(framed("35=8|20=0|150=2", "FIX.4.2")).stdout.split())
    assert "ExecTransType(20) 0 (new) ExecType(150) 2 (fill)" in text


def test_json_is_one_object_a_message():
    first, second = map(
        json.loads, decode(f"{framed('35=D|54=1')}\n8=FIX.4.4|9=5|35=0|4", "--json").stdout.splitlines()
    )
    assert first["fields"][3] == {"tag": 54, "name": "Side", "value": "1", "value_name": "buy", "depth": 0}
    assert (first["name"], first["truncated"], second["line"], second["truncated"]) == (
        "NewOrderSingle",
        False,
        2,
        True,
    )


@pytest.mark.parametrize(
    ("options", "lines"),
    [
        (["--type", "D"], [3, 5]),
        (["--type", "newordersingle,F"], [3, 5, 8]),
        (["--no-admin", "--session", "phlx:oms"], [3, 4, 5, 6, 7, 8, 9]),
        (["--session", "OTHER"], [12, 13]),
    ],
)
def test_filters(options, lines):
    log = trading_day()
    log.log_on("OTHER")
    assert [int(line.split()[1]) for line in decode(log, "--brief", *options).stdout.splitlines()] == lines


@pytest.mark.parametrize("form", [[], ["--brief"], ["--json"]])
def test_no_password_and_no_terminal_escape_gets_out(form):
    log = framed("35=A|49=\x1b[2J|554=hunter2|925=hunter3|95=7|96=hunter4|58=\x1b]0;x\x07\u202e")
    result = decode(log + "\n8=FIX.4.4;9=5;35=A;554=hunter5", *form)
    assert result.exit_code == 0
    assert "hunter" not in result.stdout
    assert "[2J" in result.stdout
    assert result.stdout.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("log", "options", "cause"),
    [
        ("hello", [], "standard input: no FIX message"),
        ("", ["nowhere.log"], "nowhere.log: cannot read"),
        ("", ["--type", "ExecutionRport"], "did you mean 'ExecutionReport'"),
        ("", ["--json", "--brief"], "choose one"),
    ],
)
def test_bad_input(log, options, cause):
    result = decode(log, *options)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_a_pipe_is_followed_as_it_is_written():
    with subprocess.Popen([*FIXGW, "decode", "--brief"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for line in trading_day().lines[:3]:
            process.stdin.write(f"{line}\n".encode())
            process.stdin.flush()
            shown = process.stdout.readline()
    assert b"NewOrderSingle ClOrdID=A" in shown


def test_a_closed_pipe_ends_it_in_silence(tmp_path):
    (tmp_path / "log.gz").write_bytes(gzip.compress(str(trading_day()).encode() * 2000))
    with subprocess.Popen(
        [*FIXGW, "decode", tmp_path / "log.gz"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        assert run.stdout.readline().startswith(b"line 1 ")
        run.stdout.close()
        assert (run.stderr.read(), run.wait(TIMEOUT)) == (b"", 0)
