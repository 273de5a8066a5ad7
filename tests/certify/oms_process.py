"""Runs the example OMS, or a broken one, with the `fixgw certify` that it starts."""

import json
import subprocess
import sys
from pathlib import Path

from tests.support.process import TIMEOUT, environment

ROOT = Path(__file__).parents[2]


def certify(folder, module, *arguments):
    """The finished process and its JSON report."""
    command = [sys.executable, "-m", module, *arguments, "--reports", str(folder), "--timeout", str(TIMEOUT)]
    done = subprocess.run(
        command, cwd=ROOT, env=environment(), capture_output=True, encoding="utf-8", timeout=2 * TIMEOUT
    )
    assert (folder / "report.json").is_file(), done.stdout + done.stderr
    return done, json.loads((folder / "report.json").read_text(encoding="utf-8"))
