"""The blotter's file, which the OMS may be rewriting while it is read."""

from collections.abc import Mapping
from pathlib import Path

from fixgw.certify.blotter import MAX_BYTES, Blotter, BlotterError, read_blotter


class Export:
    """`blotter` is the latest whole version. While there is none, `problem` says why."""

    def __init__(self, path: Path, columns: Mapping[str, str]) -> None:
        self.path = path
        self.blotter: Blotter | None = None
        self.problem = "it was still being written"
        self._columns = columns
        self._seen: bytes | None = None
        self._parsed: bytes | None = None

    def look(self, is_last: bool) -> Blotter | None:
        """A new version, once two looks in a row have found it. The last look takes any, if there has been none."""
        try:
            with self.path.open("rb") as file:
                before, self._seen = self._seen, file.read(MAX_BYTES + 1)
            if self._seen != self._parsed and (self._seen == before or (is_last and self.blotter is None)):
                self._parsed = self._seen
                self.blotter = read_blotter(self._seen, self._columns)
                return self.blotter
        except OSError as error:
            self.problem = str(error.strerror)
        except BlotterError as error:
            self.problem = str(error)
        return None
