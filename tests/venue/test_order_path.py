import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_architecture_page_names_just_the_files_that_an_order_passes_through(harness, broker, monkeypatch):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    walk = page.partition("## One order, from bytes to bytes")[2].partition("\n## ")[0]
    for number in range(8):  # the first orders of a kind also compile its shape and fill caches
        broker.order(f"11=A{number}")
    harness.venue.tick(harness.now)
    order, sent, files = broker.encode("D", broker.terms("11=C")), [], set()
    monkeypatch.setattr(broker, "write", sent.append)

    sys.setprofile(lambda frame, event, _: event == "call" and files.add(Path(frame.f_code.co_filename)))
    try:
        harness.venue.receive(broker.link, order, harness.now)
    finally:
        sys.setprofile(None)

    assert b"\x01150=0\x01" in sent[0]
    ours = [file for file in files if file.is_relative_to(ROOT / "fixgw") or file.is_relative_to(ROOT / "matching")]
    assert {file.relative_to(ROOT).as_posix() for file in ours} == set(re.findall(r"^\| `(\S+)`", walk, re.MULTILINE))


def test_the_gateway_does_not_reach_past_the_exchange_to_its_state():
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "fixgw").rglob("*.py")}
    assert any("exchange.query." in text for text in sources.values())
    assert [path for path, text in sources.items() if re.search(r"exchange\.market\b|\._market\b", text)] == []
