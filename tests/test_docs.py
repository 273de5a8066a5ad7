"""Runs the examples in README.md and docs/, and follows their links. Each block gets an empty directory.

| Block | What must hold |
|---|---|
| yaml with `steps:` | `fixgw run` passes it |
| yaml with `tests:` | The example OMS passes it as a plan |
| yaml named `dialects/NAME.yaml` | It loads as a dialect file |
| other yaml | It loads as a venue file |
| json | It is JSON |
| python | It runs, under pytest if it defines tests |
| sh | Each `fixgw` or `pytest` line succeeds, in order, beside a demo venue that stands in for the default ports |

A block whose first line is `# NAME.EXT` is also that file, for all the blocks of its page.
A `fixgw` line that needs a shell, another address, or a file that the page does not give has only its flags checked.
`<!-- not run: WHY -->` on the line before a block leaves it out.
"""

import json
import re
import shlex
import subprocess
import sys
import threading
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pytest
from typer.main import get_command

from fixgw.certify.loading import load_plan
from fixgw.cli.app import app
from fixgw.server.addresses import CONTROL_PORT, FIX_PORT
from fixgw.settings.dialects import load_dialect
from fixgw.settings.loading import load_settings
from fixgw.testing import Venue
from fixgw.wire.standard import FIX44
from tests.support.process import FIXGW, READY, TIMEOUT, environment
from tests.support.quickfix import needs_quickfix

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PROGRAMS = {"fixgw": FIXGW, "pytest": (sys.executable, "-m", "pytest")}
LISTENERS = {"serve", "certify"}
OUTPUT_FLAGS = {"--junit", "--json", "--html", "--save", "--record"}

FENCE = re.compile(r"^(?P<mark><!-- not run: .+ -->\n)?```(?P<language>\w*)\n(?P<text>(?s:.*?))^```$", re.MULTILINE)
PLAN = re.compile(r"^tests:", re.MULTILINE)
FILE_NAME = re.compile(r"# ([\w/.-]+\.\w+)\n")
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)")
INPUT_FILE = re.compile(r"[^=:]+(\.[a-z]+|/)")
COMMAND = re.compile(r"^(?:fixgw|pytest|cd) .*", re.MULTILINE)
SHELL_OR_HOST = re.compile(r"^[|&<>;]|[$*]|^--(control-)?host")
ADDRESS = re.compile(r"://|:\d+$")


class Block(NamedTuple):
    page: Path
    line: int
    language: str
    text: str

    def __str__(self):
        return f"{self.page.name}:{self.line}"


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(page, text.count("\n", 0, match.start()) + 1, match["language"], match["text"])
        for match in FENCE.finditer(text)
        if not match["mark"]
    ]


def each_block(language, is_wanted=bool):
    found = [
        block for page in PAGES for block in blocks_of(page) if block.language == language and is_wanted(block.text)
    ]
    assert found, f"no page has a {language} block"
    return pytest.mark.parametrize("block", found, ids=str)


@pytest.fixture
def directory(block, tmp_path):
    for each in blocks_of(block.page):
        if name := FILE_NAME.match(each.text):
            (tmp_path / name[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name[1]).write_text(each.text, encoding="utf-8")
    return tmp_path


def saved(block, path):
    """Where the block is on disk: under its own name, or else at this path."""
    if name := FILE_NAME.match(block.text):
        return path.parent / name[1]
    path.write_text(block.text, encoding="utf-8")
    return path


def succeed(command, directory, env=None):
    done = subprocess.run(
        command, cwd=directory, env=environment(env), input="", capture_output=True, encoding="utf-8", timeout=TIMEOUT
    )
    assert done.returncode == 0, f"{shlex.join(map(str, command))}\n{done.stdout}{done.stderr}"


def get_ready(command, directory):
    command = [*command, "--port", "0", "--control-port", "0"]
    with subprocess.Popen(command, cwd=directory, env=environment(), stdout=subprocess.PIPE, encoding="utf-8") as venue:
        watchdog = threading.Timer(TIMEOUT, venue.kill)
        watchdog.start()
        ready = next(filter(READY.fullmatch, venue.stdout), None)
        watchdog.cancel()
        venue.kill()
    assert ready, f"{shlex.join(command)} printed no ready line"


def on_ports_of(venue, text):
    ports = {str(FIX_PORT): str(venue.port), str(CONTROL_PORT): venue.control_url.rpartition(":")[2]}
    return re.sub(rf"\b({'|'.join(ports)})\b", lambda match: ports[match[0]], text)


def can_run(words, directory, venue):
    inputs = [word for flag, word in pairwise(words) if flag not in OUTPUT_FLAGS and INPUT_FILE.fullmatch(word)]
    addresses = {word.replace("localhost", venue.host) for word in words if ADDRESS.search(word)}
    return (
        not any(map(SHELL_OR_HOST.search, words))
        and addresses <= {f"{venue.host}:{venue.port}", venue.control_url}
        and all((directory / name).exists() for name in inputs)
    )


def check_flags(words):
    known = {flag for param in get_command(app).commands[words[1]].params for flag in param.opts + param.secondary_opts}
    own = words[: words.index("|")] if "|" in words else words
    assert {word.partition("=")[0] for word in own if word.startswith("--")} <= known | {"--help"}


@needs_quickfix
@each_block("yaml", PLAN.search)
def test_plan(block, directory):
    path = saved(block, directory / "example.yaml")
    succeed([sys.executable, "-m", "examples.oms", "--reports", directory, "--timeout", "20", path], ROOT)


@each_block("yaml", lambda text: not PLAN.search(text))
def test_yaml(block, directory):
    path = saved(block, directory / "example.yaml")
    if re.search(r"^steps:", block.text, re.MULTILINE):
        succeed([*FIXGW, "run", path], directory)
    elif re.search(r"^(waivers|blotter):", block.text, re.MULTILINE):
        load_plan(path, FIX44)
    elif path.parent.name == "dialects":
        load_dialect(path)
    else:
        load_settings(path)


@each_block("json")
def test_json(block):
    assert json.loads(block.text)


def test_the_table_of_the_standard_plan():
    page = "".join((ROOT / f"docs/plan-{part}.md").read_text(encoding="utf-8") for part in ("session", "orders"))
    assert re.findall(r"^\| (\w+) \| `(.+)` \| (.+) \| (yes|no) \|$", page, re.MULTILINE) == [
        (test.group, test.id, test.name, "yes" if test.mandatory else "no") for test in load_plan(None, FIX44).tests
    ]


@each_block("python")
def test_python(block, directory):
    program = PROGRAMS["pytest"] if "def test_" in block.text else [sys.executable]
    (directory / "pytest.ini").touch()  # The page's own pytest settings may be for another example.
    with Venue() as venue:
        path = directory / "test_example.py"
        path.write_text(on_ports_of(venue, block.text), encoding="utf-8")
        succeed([*program, path], directory)


@each_block("sh", COMMAND.search)
def test_shell(block, directory):
    with Venue() as venue:
        for line in COMMAND.findall(block.text.replace("\\\n", " ")):
            program, *arguments = words = shlex.split(on_ports_of(venue, line), comments=True)
            if program == "cd":
                directory /= arguments[0]
            elif program == "fixgw" and not can_run(words, directory, venue):
                check_flags(words)
            elif program == "fixgw" and arguments[0] in LISTENERS and "--list" not in arguments:
                get_ready([*FIXGW, *arguments], directory)
            else:
                succeed([*PROGRAMS[program], *arguments], directory, {"FIXGW_URL": venue.control_url})


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page))):
        target = page.parent / unquote(path) if path else page
        assert target.exists(), f"{page.name} links to {path}, which is not there"
        if anchor and target.suffix == ".md":
            assert anchor in anchors(target), f"{page.name} links to {path}#{anchor}, which is no heading"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("fixgw run here.yaml --connect localhost:9878 --control http://127.0.0.1:9880 --junit new.xml", True),
        ("fixgw run here.yaml --connect 127.0.0.1:5001", False),
        ("fixgw run here.yaml --connect uat.example.com:9878", False),
        ("fixgw serve --host 0.0.0.0", False),
        ("fixgw decode missing.log", False),
        ("fixgw ctl orders | less", False),
    ],
)
def test_a_line_is_run_only_on_what_the_test_set_up(tmp_path, line, expected):
    (tmp_path / "here.yaml").touch()
    with Venue() as venue:
        assert can_run(on_ports_of(venue, line).split(), tmp_path, venue) == expected
