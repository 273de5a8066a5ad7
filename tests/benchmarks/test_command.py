from pathlib import Path

import pytest

from benchmarks.__main__ import main
from benchmarks.figures import Figure
from benchmarks.measures import throughput
from benchmarks.peer import build
from benchmarks.report import table
from benchmarks.workload import mixed

TINY = ["--runs", "1", "--messages", "120"]


def test_a_tiny_workload_passes_its_check_against_fixgw(capsys):
    assert main(["throughput", "round_trip", "depth", "sessions", "history", *TINY, "--only", "fixgw"]) == 0
    printed = capsys.readouterr().out
    assert "Throughput" in printed
    assert "Round trip, 99th percentile" in printed


@pytest.mark.parametrize(
    ("measure", "figures"),
    [
        ("timers", ["60 timers fall due, with no subscriber (ms)", "60 timers fall due, with a subscriber (ms)"]),
        ("mass_cancel", ["of 300: another client's longest wait", "of 3,000: memory before"]),
        ("drop_copy", ["Mass cancel of 900 with a drop copy: until both have every report"]),
        ("market_data", ["above 3 levels, with no subscriber", "above 30 levels, with a full-depth subscriber"]),
        ("unrelated", ["A snapshot beside 60 ", "one series beside 600 ", "A new strategy beside 600 "]),
        ("auction", ["with 60 orders at its price", "with 600 orders at its price"]),
    ],
)
def test_a_tiny_load_passes_its_check_at_each_size(capsys, measure, figures):
    assert main([measure, *TINY, "--only", "fixgw"]) == 0
    printed = capsys.readouterr().out
    for figure in figures:
        assert figure in printed


def test_a_baseline_is_measured_beside_fixgw(capsys):
    assert main(["throughput", *TINY, "--baseline", str(Path(__file__).parents[2])]) == 0
    header, _, row = capsys.readouterr().out.splitlines()[-3:]
    assert "fixgw / baseline" in header
    assert "(more is better)" in row


def test_a_baseline_runs_its_own_code_and_its_failure_leaves_only_its_cell_empty(capsys, tmp_path):
    for package in ("fixgw", "matching"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("raise SystemExit('this checkout is broken')", encoding="utf-8")
    assert main(["throughput", *TINY, "--baseline", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert "throughput failed on the baseline" in printed.err
    assert "this checkout is broken" in printed.err
    cells = printed.out.splitlines()[-1].split("|")[2:-1]
    assert [bool(cell.strip()) for cell in cells] == [True, False, False]


def test_no_figure_is_given_for_a_run_with_a_wrong_reply(capsys, monkeypatch):
    workload = mixed(120)
    workload.requests[0][44] = "0.91"  # off the increment, so the venue rejects what should have rested
    monkeypatch.setattr(throughput, "mixed", lambda _: workload)
    assert main(["throughput", *TINY, "--only", "fixgw"]) == 1
    printed = capsys.readouterr()
    assert "wrong reply" in printed.err
    assert "INVALID_PRICE" in printed.err
    assert not printed.out


def test_a_missing_compiler_is_explained(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(build, "_PROGRAM", tmp_path / "peer")
    monkeypatch.setenv("CXX", "no-such-compiler")
    assert main([*TINY, "--only", "quickfix"]) == 1
    complaint = capsys.readouterr().err
    assert "no-such-compiler" in complaint
    assert "--only fixgw" in complaint


@pytest.mark.parametrize("arguments", [["speed"], ["--runs", "0"], ["--messages", "10"], ["--baseline", "nowhere"]])
def test_bad_usage(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)


def test_the_table_gives_medians_and_their_ratio():
    results = {Figure("Rate", "1/s", more_is_better=True): {"a": [3000, 9000, 1000], "b": [2000, 1000, 2500]}}
    row = table(results, ["a", "b"]).splitlines()[-1]
    assert row == "| Rate (1/s) | 3,000 (1,000 to 9,000) | 2,000 (1,000 to 2,500) | 1.50 (more is better) |"
