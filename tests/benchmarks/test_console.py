from benchmarks.__main__ import main
from benchmarks.measures import console
from tests.support.browser import chromium

TINY = ["console", "--runs", "1", "--messages", "24", "--only", "fixgw"]


def test_the_page_follows_a_tiny_workload_in_each_busy_view(capsys):
    with chromium():  # Skips, or in CI fails, where there is none.
        pass
    assert main(TINY) == 0
    printed = capsys.readouterr().out
    for view in ("market", "messages", "orders"):
        assert f"Console on {view}: throughput lost (%)" in printed


def test_without_playwright_it_says_so_and_gives_no_figure(capsys, monkeypatch):
    monkeypatch.setattr(console, "find_spec", lambda _: None)
    assert main(TINY) == 0
    printed = capsys.readouterr()
    assert "console is skipped: Playwright is not installed" in printed.err
    assert "Console on" not in printed.out
