"""No text is read or written in the system's encoding, which differs from one machine to the next.

ruff's PLW1514 checks `open`, but sees a method only on a value that it knows to be a Path, and no subprocess.
"""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PARTS = ("fixgw", "matching", "tests", "benchmarks", "examples")


def _lacks_encoding(call):
    keywords = {keyword.arg: getattr(keyword.value, "value", None) for keyword in call.keywords}
    if "encoding" in keywords:
        return False
    if keywords.get("text") is True or keywords.get("universal_newlines") is True:
        return True
    method = getattr(call.func, "attr", None)
    if method == "open":
        mode = getattr(call.args[0], "value", None) if call.args else keywords.get("mode")
        return mode in ("r", "w", "a", "x", "r+", "w+", "a+", "rt", "wt")
    return (method, len(call.args)) in (("read_text", 0), ("write_text", 1), ("fdopen", 1))


def _lines_without_encoding(source):
    return [node.lineno for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call) and _lacks_encoding(node)]


def test_every_call_states_its_encoding():
    paths = [ROOT / "dev.py", *(path for part in PARTS for path in (ROOT / part).rglob("*.py"))]
    found = [
        f"{path.relative_to(ROOT)}:{line}" for path in paths for line in _lines_without_encoding(path.read_bytes())
    ]
    assert not found, f'add encoding="utf-8" at {", ".join(found)}'


@pytest.mark.parametrize("call", ["p.read_text()", "p.write_text(t)", "p.open('w')", "run(c, text=True)"])
def test_the_check_tells_a_call_with_an_encoding_from_one_without(call):
    assert _lines_without_encoding(call) == [1]
    assert _lines_without_encoding(call[:-1] + ("" if "()" in call else ", ") + "encoding='utf-8')") == []
