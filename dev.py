"""Sets up .venv in this checkout, then runs the venue or the tests. Needs only Python 3.11 or later.

python3 dev.py serve [arguments for fixgw serve]
python3 dev.py test [arguments for pytest]
python3 dev.py quick [arguments for pytest]
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)
# The tests that need no browser and no FIX engine, and that start few processes.
QUICK_TESTS = (
    *(f"tests/{part}" for part in ("wire", "session", "dialects", "matching", "venue")),
    "scenarios",
    "--deselect=tests/venue/test_fail_stop.py",
)


def succeeds(*command: str) -> bool:
    # Standard output is kept for the command itself, since programs wait for the venue's ready line.
    return subprocess.call(command, stdout=sys.stderr) == 0


def make_venv() -> None:
    if Path(PYTHON).exists() and subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0:
        return
    print(f"Creating {VENV}", file=sys.stderr)
    if not succeeds(sys.executable, "-m", "venv", str(VENV)):
        sys.exit("dev.py: could not create .venv. On Debian and Ubuntu, first run: apt-get install python3-venv")


def install(extra: str) -> None:
    """Install the checkout, unless that was done for this pyproject.toml in this place."""
    stamp = VENV / f"installed{extra}.sha256"
    digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == digest:
        return
    make_venv()
    print(f"Installing fixgw{extra} into {VENV}", file=sys.stderr)
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f"{ROOT}{extra}"):
        sys.exit("dev.py: pip could not install the project; its own message is above.")
    stamp.write_text(digest, encoding="utf-8")


def become(*arguments: str) -> None:
    """Hand this process over to the environment's Python, so that signals and the exit status are its own."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    with subprocess.Popen([PYTHON, *arguments]) as child:
        while True:
            try:
                sys.exit(child.wait())
            except KeyboardInterrupt:  # The child gets Ctrl-C too, and ends in its own time.
                continue


def main(arguments: list) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"dev.py: fixgw needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] == ["serve"]:
        install("")
        become("-m", "fixgw", *arguments)
    elif arguments[:1] in (["test"], ["quick"]):
        install("[dev]")
        os.chdir(ROOT)
        # The tests start hundreds of processes. Where Python may not write bytecode, each would compile the source.
        succeeds(PYTHON, "-m", "compileall", "-q", "fixgw", "matching", "examples", "benchmarks")
        become("-m", "pytest", "--numprocesses=auto", *(QUICK_TESTS if arguments[0] == "quick" else ()), *arguments[1:])
    else:
        print(__doc__, file=sys.stderr)
        sys.exit(0 if arguments in (["-h"], ["--help"]) else 2)


if __name__ == "__main__":
    main(sys.argv[1:])
