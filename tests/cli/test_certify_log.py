import json

from typer.testing import CliRunner

from fixgw.cli.app import app
from fixgw.wire.framing import frame

ORDER = "21=1|55=XYZ|54=1|60=20260105-15:00:01|38=10|40=2|44=1.00"


def write_log(folder, *cl_ord_ids):
    logon = [("A", "OMS", "V", 1, "98=0|108=30"), ("A", "V", "OMS", 1, "98=0|108=30")]
    orders = [("D", "OMS", "V", seq, f"11={each}|{ORDER}") for seq, each in enumerate(cl_ord_ids, 2)]
    texts = (f"35={t}|49={s}|56={to}|34={n}|52=20260105-15:00:01|{body}|" for t, s, to, n, body in logon + orders)
    (folder / "oms.log").write_bytes(b"\n".join(frame("FIX.4.2", text.replace("|", "\x01")) for text in texts))
    return folder / "oms.log"


def certify(folder, *arguments):
    report = folder / "report.json"
    result = CliRunner().invoke(app, ["certify", f"--json={report}", *map(str, arguments)])
    return result, json.loads(report.read_text(encoding="utf-8")) if report.exists() else None


def test_a_sound_log_passes(tmp_path):
    result, report = certify(tmp_path, "--log", write_log(tmp_path, "A", "B"))
    assert (result.exit_code, report["verdict"], report["facts"]["Dialect"]) == (0, "passed", "fix42")


def test_a_fault_fails_with_its_line_unless_it_is_waived(tmp_path):
    log = write_log(tmp_path, "A", "B", "A")
    result, report = certify(tmp_path, "--log", log)
    failed = [case for case in report["cases"] if case["outcome"] == "failed"]
    assert (result.exit_code, {case["failure"]["line"] for case in failed}) == (1, {5})
    assert "oms.log:5" in result.stdout

    (tmp_path / "plan.yaml").write_text("waivers: {log-clordids: Known, resends: Known}\n", encoding="utf-8")
    result, report = certify(tmp_path, tmp_path / "plan.yaml", "--log", log)
    assert result.exit_code == 0
    assert any(note.startswith("Waived: ") and "log-clordids" in note for note in report["notes"])


def test_an_option_of_a_live_run_is_refused(tmp_path):
    result, _ = certify(tmp_path, "--log", write_log(tmp_path, "A"), "--timeout=5")
    assert (result.exit_code, "cannot go with --timeout" in result.stderr) == (2, True)
