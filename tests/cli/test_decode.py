import gzip
import json
import subprocess

import pytest
from typer.testing import CliRunner

from fixgw.cli.app import app
from fixgw.wire.quickfix_xml import data_dictionary
from fixgw.wire.standard import FIX44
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


def names(log, *options):
    result = decode(log, "--json", *options)
    assert result.exit_code == 0, result.stderr
    messages = map(json.loads, result.stdout.splitlines())
    return [
        {field["tag"]: (field["name"], field["value_name"], field["depth"]) for field in each["fields"]}
        for each in messages
    ]


def test_each_message_is_read_by_its_own_version():
    log = "\n".join(framed("35=8|32=1|77=O", version) for version in ("FIX.4.2", "FIX.4.4", "FIX.4.1", "FIXT.1.1"))
    assert [(each[32][0], each[77][0]) for each in names(log)] == [
        ("LastShares", "OpenClose"),
        ("LastQty", "PositionEffect"),
    ] * 2


def test_a_dialect_names_its_tags_values_and_groups():
    log = framed("35=8|9882=A", "FIX.4.2") + framed("35=AB|555=1|654=L1|600=XYZ|38=1", "FIX.4.2")
    assert names(log)[0][9882] == (None, None, 0)
    report, spread = names(log, "--dialect", "phlx")
    assert report[9882] == ("LiquidityFlag", "added", 0)
    assert [spread[tag][2] for tag in (555, 654, 600, 38)] == [0, 1, 1, 0]


VENDOR = """<fix major="4" minor="4">
<messages><message name="DeskNotice" msgtype="U7" msgcat="app">
  <group name="NoDesks" required="N"><field name="Desk" required="N"/></group>
</message></messages>
<fields>
  <field number="1057" name="AggressorIndicator" type="BOOLEAN"/>
  <field number="9730" name="TradeLiquidityIndicator" type="STRING"><value enum="R" description="REMOVED"/></field>
  <field number="9001" name="NoDesks" type="NUMINGROUP"/><field number="9002" name="Desk" type="STRING"/>
</fields></fix>"""


@pytest.mark.parametrize("option", [("--dictionary", "vendor.xml"), ("--dialect", "vendor.yaml")])
def test_a_vendors_dictionary_names_its_tags_values_groups_and_messages(option, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    whole = data_dictionary(FIX44)
    for section in ("messages", "fields"):
        whole = whole.replace(f"<{section}>", VENDOR[VENDOR.index(f"<{section}>") : VENDOR.index(f"</{section}>")])
    (tmp_path / "vendor.xml").write_text(VENDOR if option[0] == "--dictionary" else whole, encoding="utf-8-sig")
    (tmp_path / "vendor.yaml").write_text("{extends: fix44, dictionary: vendor.xml}", encoding="utf-8")
    log = framed("35=8|150=F|1057=Y|9730=R") + framed("35=U7|9001=1|9002=floor")
    report, notice = names(log, *option)
    assert [report[tag][:2] for tag in (150, 1057, 9730)] == [
        ("ExecType", "trade"),
        ("AggressorIndicator", None),
        ("TradeLiquidityIndicator", "removed"),
    ]
    assert notice[9002] == ("Desk", None, 1)
    assert decode(log, "--brief", "--type", "DeskNotice", *option).stdout.endswith("#?  DeskNotice\n")
    assert decode(log, "--brief", "--type", "ExecutionReport", *option).stdout.count("\n") == 1


def test_a_broken_dictionary_is_named_with_its_line(tmp_path):
    (tmp_path / "bad.xml").write_text(VENDOR.replace("</message>", "</mesage>"), encoding="utf-8")
    result = decode(trading_day(), "--dictionary", str(tmp_path / "bad.xml"))
    assert (result.exit_code, "bad.xml, line 4" in result.stderr, result.stdout) == (2, True, "")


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
        ("", ["--dialect", "phlz"], "did you mean 'phlx'"),
        ("", ["--dictionary", "nowhere.xml"], "cannot read nowhere.xml"),
        ("", ["--dictionary", "a.xml", "--dialect", "phlx"], "cannot go with"),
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
