"""Keeps a run's progress in its data directory, so that a run that is stopped or killed goes on where it was."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from fixgw.certify.certification import Certification
from fixgw.reports.results import CaseResult, Direction, Failure, Mismatch, Outcome, Rung
from fixgw.reports.safety import without_secrets
from fixgw.settings.errors import InputError
from fixgw.store.database import FILE_NAME as VENUE_FILE
from fixgw.venue.events import Party
from fixgw.venue.findings.record import Finding, FindingKind
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.standard import FIX44

FILE_NAME = "certification.json"
FORMAT = 1
_REMEDY = "Use another --data-dir, or --fresh to erase it."


class Progress:
    """The file beside the venue's store. It is replaced whole, before anyone is told of the change that it records."""

    def __init__(self, certification: Certification, directory: Path, fresh: bool) -> None:
        """Raises InputError if the directory holds anything but an earlier part of this same run."""
        self.directory = directory
        self.fresh = fresh
        self._certification = certification
        self._path = directory / FILE_NAME
        self._written: object = None
        self._failure: InputError | None = None
        self._earlier = None if fresh else self._read()

    @property
    def session(self) -> str | None:
        """The name of the FIX session that the earlier part certified."""
        party = self._earlier and self._earlier["party"]
        return party[0] if party else None

    def restore(self) -> None:
        """Call it once the scores know the earlier session's dialect."""
        certification, scores, earlier = self._certification, self._certification.scores, self._earlier
        if earlier is None:
            return
        dictionary = scores.dialect.dictionary if scores.dialect else FIX44
        with certification.changing(), self._reading():
            scores.party = Party(*earlier["party"]) if earlier["party"] else None
            scores.resume(
                datetime.fromisoformat(earlier["started"]),
                earlier["attempts"],
                [_case(each, dictionary) for each in earlier["cases"]],
                [Finding(**each | {"kind": FindingKind(each["kind"])}) for each in earlier["findings"]],
            )
            certification.resume(earlier["due"])
            certification.saved = earlier["saved"]

    @contextmanager
    def kept(self) -> Iterator[None]:
        """Write each change while the block runs. A write that fails ends the run, and is raised at the end."""
        with self._certification.watching(self._on_change):
            with self._certification.lock:
                self._on_change()
            yield
        if self._failure:
            raise self._failure

    def _identity(self) -> dict[str, Any]:
        scores = self._certification.scores
        return {
            "plan": scores.plan.digest,
            "choice of tests": [test.id for test in scores.plan.tests],
            "series": sorted({test.series for test in scores.plan.tests}),
            "profile": scores.profile,
        }

    def _read(self) -> dict[str, Any] | None:
        with self._reading():
            if not self._path.exists():
                if (self.directory / VENUE_FILE).exists():
                    cause = "holds a venue's data, which a certification would erase"
                    raise InputError(f"The data directory {self.directory} {cause}. {_REMEDY}")
                # The file comes before the venue's store, so that a store without it is never a certification's.
                self.directory.mkdir(0o700, parents=True, exist_ok=True)
                self._write(sync=True)
                return None
            earlier: dict[str, Any] = json.loads(self._path.read_text(encoding="utf-8"))
            if earlier["format"] != FORMAT:
                raise InputError(f"{self._path} was written by a later release of fixgw. {_REMEDY}")
            if not earlier["party"]:
                return None  # No OMS has logged on, so there is nothing to go on with.
            for key, value in self._identity().items():
                if earlier["run"][key] != value:
                    raise InputError(f"The data directory {self.directory} holds a run with another {key}. {_REMEDY}")
            return earlier

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"Cannot use {self._path}: {error.strerror}.") from None
        except (ValueError, LookupError, TypeError) as error:
            raise InputError(f"{self._path} is damaged ({error!r}). {_REMEDY}") from None

    def _on_change(self) -> None:
        certification, scores = self._certification, self._certification.scores
        marks = (len(scores.history), scores.party, certification.due(), json.dumps(certification.saved))
        if marks == self._written or self._failure:
            return
        try:
            self._write(sync=not isinstance(self._written, tuple) or marks[0] != self._written[0])
        except OSError as error:
            self._failure = InputError(f"Cannot write {self._path}: {error.strerror}.")
            certification.finish("the run's progress could not be written")
        self._written = marks

    def _write(self, sync: bool) -> None:
        certification, scores = self._certification, self._certification.scores
        due = certification.due()
        # A test that the end of the run left undone is still due, and has no result to keep.
        done = [
            case
            for case in scores.cases.values()
            if case.outcome in (Outcome.PASSED, Outcome.FAILED)
            or (case.outcome is Outcome.NOT_DONE and case.id not in due)
        ]
        progress = {
            "format": FORMAT,
            "run": self._identity(),
            "party": scores.party,
            "started": scores.started.isoformat(),
            "attempts": scores.attempts,
            "due": due,
            "cases": [_as_json(without_secrets(case)) for case in done],
            "findings": [asdict(finding) for finding in scores.all_findings()],
            "saved": certification.saved,
        }
        draft = self._path.with_suffix(".new")
        with draft.open("w", encoding="utf-8") as file:
            file.write(json.dumps(progress, default=str))
            if sync:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(self._path)


def _as_json(case: CaseResult) -> dict[str, Any]:
    ladder = [(rung.session, rung.direction, rung.text, rung.line) for rung in case.ladder]
    return asdict(replace(case, ladder=())) | {"ladder": ladder}


def _case(stored: dict[str, Any], dictionary: Dictionary) -> CaseResult:
    if failure := stored["failure"]:
        failure = Failure(**failure | {"mismatches": [Mismatch(**each) for each in failure["mismatches"]]})
    ladder = [
        Rung(session, Direction(direction), text, line, None if direction == Direction.ACTION else dictionary)
        for session, direction, text, line in stored["ladder"]
    ]
    return replace(CaseResult(**stored), outcome=Outcome(stored["outcome"]), failure=failure, ladder=ladder)
