"""The blotter's file, which the OMS may be rewriting while it is read."""

import time
from collections.abc import Mapping
from pathlib import Path

from fixgw.certify.blotter import MAX_BYTES, Blotter, BlotterError, read_blotter

_STILL_SECONDS = 0.005
_REWRITE_SECONDS = 1.0  # No rewrite leaves the file unreadable for longer.


class Export:
    """`blotter` is the latest version that could be read, and `problem` says why another could not.

    A file that is there before a run begins is an earlier run's, whose ClOrdIDs may be the same. It counts only
    once it has been written again, or if the run `is_resumed`.
    """

    def __init__(self, path: Path, columns: Mapping[str, str], is_resumed: bool = False) -> None:
        self.path = path
        self.blotter: Blotter | None = None
        self.problem = "it was still being written"
        self._columns = columns
        self._parsed: bytes | None = None
        self._ends_in_newline = False
        self._bad_since: float | None = None
        self._left_over = None if is_resumed else self.stamp()

    def stamp(self) -> tuple[int, int] | None:
        """It changes when the file is written. None if there is no file."""
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    def is_written_since(self, stamp: tuple[int, int] | None) -> bool:
        return self.stamp() not in (None, stamp)

    @property
    def is_refused(self) -> bool:
        """Whether the OMS has written something that is no blotter, and has left it so."""
        return self._parsed is not None and self._has_gone_bad

    @property
    def _has_gone_bad(self) -> bool:
        return self._bad_since is not None and time.monotonic() - self._bad_since > _REWRITE_SECONDS

    @property
    def is_unreadable(self) -> bool:
        return self.blotter is None or self._has_gone_bad

    def look(self) -> Blotter | None:
        """A version that is new, and seems whole: it stands still for a moment, and ends as the last one did."""
        if self._left_over and self._left_over == self.stamp():
            self.problem = "it has not been written since the run began"
            return None
        try:
            export = self._read()
            if export == self._parsed:
                return None
            time.sleep(_STILL_SECONDS)
            if export != self._read() or (self._ends_in_newline and not export.endswith(b"\n")):
                return None
            self._parsed = export
            self.blotter, self._ends_in_newline = read_blotter(export, self._columns), export.endswith(b"\n")
        except (OSError, BlotterError) as error:
            self.problem = str(error.strerror if isinstance(error, OSError) else error)
            self._bad_since = self._bad_since or time.monotonic()
            self._parsed = None if isinstance(error, OSError) else self._parsed
            return None
        self._bad_since = None
        return self.blotter

    def _read(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(MAX_BYTES + 1)  # The reader refuses what is over its limit.
