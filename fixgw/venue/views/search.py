"""Searches the journal for a bounded time. Work is counted, not timed, so the same request gives the same page."""

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import NamedTuple

from fixgw.store.journal import Row, StoredJournal

# What one search may spend. The unit is one byte read and searched, which takes about a nanosecond.
EFFORT = 2_000_000
_ROW_EFFORT = 2_000  # to fetch a row
_SPLIT_EFFORT = 4  # for each byte of a row that matches, and so is split into its messages


class Entry(NamedTuple):
    """One message in the journal."""

    row: Row
    number: int  # in its row, from 1
    frame: bytes

    @property
    def id(self) -> str:
        return f"{self.row.id}.{self.number}"

    @property
    def kind(self) -> str:
        return self.row.kinds[self.number - 1]


class Search:
    """Finds the messages that hold every needle, until its effort is spent.

    With `fold`, letter case is ignored, and the needles must be in lower case.
    """

    def __init__(self, journal: StoredJournal, session: str | None, *needles: bytes, fold: bool = False) -> None:
        self.effort = EFFORT
        self.resume_at: int | None = None  # the first row that was left unsearched
        self._journal = journal
        self._session = session
        self._needles = needles
        self._fold = fold

    def after(self, row_id: int, number: int, last_row: int | None = None) -> Generator[Entry, None, None]:
        for row in self._rows(row_id, last_row, backwards=False):
            yield from (each for each in self._entries(row) if row.id > row_id or each.number > number)

    def before(self, row_id: int, number: int) -> Generator[Entry, None, None]:
        for row in self._rows(row_id if number > 1 else row_id - 1, None, backwards=True):
            yield from (each for each in self._entries(row)[::-1] if row.id < row_id or each.number < number)

    def _rows(self, first: int, last: int | None, backwards: bool) -> Iterator[Row]:
        with closing(self._journal.rows(first, backwards, self._session)) as rows:
            for row in rows:
                if last is not None and row.id > last:
                    return
                if self.effort <= 0:
                    self.resume_at = row.id
                    return
                self.effort -= _ROW_EFFORT + len(row.blob) * (1 + self._fold)
                if row.blob and self._matches(row.blob):
                    self.effort -= _SPLIT_EFFORT * len(row.blob)
                    yield row

    def _entries(self, row: Row) -> list[Entry]:
        return [Entry(row, number, frame) for number, frame in enumerate(row.frames(), 1) if self._matches(frame)]

    def _matches(self, data: bytes) -> bool:
        return all(map((data.lower() if self._fold else data).__contains__, self._needles))
