"""What a start finds in a data directory that was not closed cleanly."""

from dataclasses import dataclass, field
from pathlib import Path

from fixgw.store import redo
from fixgw.store.batch import Batch
from fixgw.store.database import wal_has_data, wal_path


@dataclass(slots=True)
class Findings:
    batches: list[Batch] = field(default_factory=list)  # the redo log's whole commits that the tables lack
    loss: str | None = None  # a sentence that names the file. Only a salvage starts in spite of it
    doubt: str | None = None  # why the last commits may be lost, though no file is missing or damaged


def missing_log(directory: Path) -> Findings:
    return Findings(loss=f"{directory / redo.FILE_NAME} is missing, and with it the last commits.")


def damaged_log(directory: Path, whole: list[Batch], lost_bytes: int) -> Findings:
    path = directory / redo.FILE_NAME
    return Findings(
        whole,
        f"{path} is damaged after {len(whole):,} whole commits, and the {lost_bytes:,} bytes from there are lost.",
    )


def lost_wal(directory: Path) -> Findings:
    state = "is damaged or cut short" if wal_has_data(directory) else "is missing or empty"
    return Findings(loss=f"{wal_path(directory)} {state}, so the commits in it and all later ones are lost.")
