"""A person's part in a certification: progress, prompts, and what they type. All of it runs on one thread."""

import errno
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from rich.console import Console
from rich.text import Text

from fixgw.certify import answers
from fixgw.certify.certification import Certification, Prompt, State
from fixgw.reports import terminal, wording
from fixgw.reports.results import CaseResult, Outcome
from fixgw.reports.safety import visible
from fixgw.script.naming import NamingError
from fixgw.server.certification import BLOTTER_BYTES
from fixgw.server.errors import ControlError

COMMANDS = "skip, retry, retry ID, retry failed, finish"
OWN_FLOW_COMMANDS = "blotter FILE, skip, finish"

# On Windows a wait with no end does not let Ctrl-C through.
_LONGEST_WAIT = 0.5 if sys.platform == "win32" else None


@contextmanager
def unless_hung_up() -> Iterator[None]:
    """A terminal that has been closed takes no output, and the run must still end with its reports and its status."""
    try:
        yield
    except OSError as error:
        if error.errno != errno.EIO:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Terminal:
    def __init__(self, certification: Certification, console: Console, attended: bool) -> None:
        self._certification = certification
        self._console = console
        self._attended = attended
        self._commands = OWN_FLOW_COMMANDS if certification.own_flow else COMMANDS
        self._work: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._seen: dict[str, Any] = {}
        self._reported = 0  # How many attempts have been shown.
        self._question: Prompt | None = None
        self._answer: dict[str, object] = {}
        self._line_open = False

    def interrupt(self) -> None:
        """End the run. It is safe to call from a signal handler."""
        self._work.put(partial(self._certification.finish, "the run was interrupted"))

    def follow(self, read_line: Callable[[], str]) -> None:
        """Show the run until it has finished. `read_line` blocks, and gives "" at the end of the input."""
        if self._attended:
            self._say(f"At any time you can type: {self._commands}.", "dim")
            threading.Thread(target=self._read, args=[read_line], daemon=True).start()
        if (resumed := self._certification.scores.resumed) is not None:
            self._say(f"Going on with the run in the data directory, in which {resumed} tests have a result.", "bold")
        with self._certification.watching(self._on_change):
            self._on_change()
            while self._seen.get("state") != State.FINISHED:
                with suppress(Empty), unless_hung_up():
                    self._work.get(timeout=_LONGEST_WAIT)()

    def _read(self, read_line: Callable[[], str]) -> None:
        while line := read_line():
            self._work.put(partial(self._on_line, line.strip()))
        self._work.put(partial(self._certification.finish, "the terminal's input ended"))

    def _on_change(self) -> None:
        with self._certification.lock:
            self._work.put(partial(self._show, self._certification.view(), len(self._certification.scores.history)))

    def _show(self, view: dict[str, Any], attempts_over: int) -> None:
        view["attempt"] = next(
            ((each["id"], each["attempts"]) for each in view["tests"] if each["id"] == view["test"]), None
        )
        changed = {key for key, value in view.items() if value != self._seen.get(key)}
        self._seen = view
        for case in self._certification.scores.history[self._reported : attempts_over]:
            self._show_case(case)
        self._reported = attempts_over
        if "session" in changed:
            self._show_session(view)
        if "notice" in changed and view["notice"]:
            self._say(f"Note: {view['notice']}.", "dim")
        if "attempt" in changed and view["attempt"] and self._attended:
            self._show_heading(view)
        if "wanted" in changed and view["wanted"]:
            self._say(f"Still wanted: {'; '.join(view['wanted'])}.", "cyan")
        if "prompt" in changed:
            self._show_prompt(view["prompt"], view["state"])
        if "state" in changed and view["state"] == State.REVIEW:
            self._show_review()

    def _show_session(self, view: dict[str, Any]) -> None:
        dialect = self._certification.scores.dialect
        if dialect is None or dialect.is_standard:
            self._say(f"Certifying {view['session']}.", "bold")
            return
        self._say(f"Certifying {view['session']} in {dialect.definition.name}.", "bold")
        for test in view["tests"]:
            if test["outcome"] == Outcome.SKIPPED:
                self._say(f"  Skipping {test['id']}: {test['reason']}.", "dim")

    def _progress(self, test_id: str) -> str:
        ids = list(self._certification.scores.cases)
        return f"[{ids.index(test_id) + 1:>{len(str(len(ids)))}}/{len(ids)}] "

    def _show_heading(self, view: dict[str, Any]) -> None:
        test_id, number = view["attempt"]
        name = next(each["name"] for each in view["tests"] if each["id"] == test_id)
        self._say("")
        self._say(f"{self._progress(test_id)}{name} ({test_id}{f', attempt {number}' if number > 1 else ''})", "bold")

    def _show_case(self, case: CaseResult) -> None:
        self._say(self._progress(case.id), "dim", end="")
        self._line_open = False
        terminal.print_case(self._console, case)
        if case.failure:
            terminal.print_failure(self._console, case)
            self._say("")

    def _show_prompt(self, prompt: Prompt | None, state: str) -> None:
        self._question, self._answer = None, {}
        if prompt is None:
            return
        if self._attended:
            self._say(f"  {prompt['text']}", "cyan")
            if prompt["kind"] == "question":
                self._question = prompt
                self._ask_next()
        elif state == State.WAITING_FOR_LOGON:
            self._say("Waiting for a Logon.", "dim")

    def _show_review(self) -> None:
        self._say("")
        self._say(f"The tests are over: {wording.tally(self._certification.result())}.", "bold")
        for case in self._certification.scores.not_passed():
            self._say(f"  {wording.outcome_word(case.outcome):<9}{case.id}")
        if self._attended:
            self._say("Type retry failed, retry ID, or finish: ", "cyan", end="")
        else:
            self._say("The run stays open for retries until POST /api/v1/certification/finish.", "dim")

    def _next_field(self) -> str | None:
        return (
            next((each for each in self._question["fields"] if each not in self._answer), None)
            if self._question
            else None
        )

    def _ask_next(self) -> None:
        if field := self._next_field():
            choices = f" ({', '.join(answers.WORDS[field])})" if field in answers.WORDS else ""
            self._say(f"    {answers.FIELDS[field]}{choices}: ", end="")

    def _on_line(self, line: str) -> None:
        self._line_open = False
        try:
            self._run_command(line)
        except (ControlError, NamingError) as error:
            self._say(f"  {error}", "yellow")
            self._ask_next()

    def _run_command(self, line: str) -> None:
        certification = self._certification
        match line.casefold().split():
            case ["skip"]:
                certification.skip()
            case ["blotter", _, *_]:
                self._give_blotter(Path(line.split(maxsplit=1)[1].strip("'\"")).expanduser())
            case ["finish"]:
                certification.finish()
            case ["retry"] if certification.state is not State.REVIEW:
                certification.retry(None)
            case ["retry"] | ["retry", "failed"]:
                with certification.lock:
                    for case in reversed(certification.scores.not_passed()):
                        certification.retry(case.id)
                self._ask_next()
            case ["retry", test_id]:
                certification.retry(test_id)
                if certification.test and certification.test.id.casefold() != test_id:
                    self._say(f"  {test_id} is queued, and runs after this test.", "dim")
                self._ask_next()
            case _ if self._question and (field := self._next_field()):
                self._answer[field] = answers.read_value(field, line)
                self._ask_next()
                if not self._next_field():
                    certification.answer({"id": self._question["id"], **self._answer})
            case _:
                self._say(f"  No question is open. You can type: {self._commands}.", "yellow")

    def _give_blotter(self, path: Path) -> None:
        try:
            with path.open("rb") as file:
                export = file.read(BLOTTER_BYTES + 1)  # The reader refuses what is over its limit.
        except OSError as error:
            raise ControlError(422, f"Cannot read {path}: {error.strerror}.") from None
        self._say(f"  {self._certification.take_blotter(export)['text']}")
        self._ask_next()

    def _say(self, text: str, style: str = "", end: str = "\n") -> None:
        if self._line_open:
            self._console.print()
        self._console.print(Text(visible(text), style), end=end, soft_wrap=True)
        self._line_open = not end
