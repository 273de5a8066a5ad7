"""The file of a recording, which is a whole scenario after every change."""

import os
import tempfile
from pathlib import Path

from fixgw.settings.errors import InputError
from fixgw.settings.reader import MAX_BYTES


class RecordingFull(Exception):
    pass


class RecordingFile:
    """Steps are appended. A new header makes a new file, which takes the old one's place in one move."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._header = b""
        self._size = 0
        try:
            path.open("xb").close()
        except FileExistsError:
            raise InputError(
                f"{path} exists, and --record replaces nothing. Remove it, or give another name."
            ) from None
        except OSError as error:
            raise InputError(f"The recording cannot be written to {path}: {error.strerror}.") from None

    def discard_if_unused(self) -> None:
        if not self._size:
            self.path.unlink(missing_ok=True)

    def write(self, header: str, steps: str) -> None:
        """All or nothing. Raises OSError, or RecordingFull if `fixgw run` would refuse the file for its size."""
        head, tail = header.encode(), steps.encode()
        size = self._size - len(self._header) + len(head) + len(tail)
        if size > MAX_BYTES:
            raise RecordingFull(f"a scenario holds at most {MAX_BYTES // 2**20} MB")
        if head != self._header:
            self._replace(head + self.path.read_bytes()[len(self._header) :] + tail)
        elif tail:
            self._append(tail)
        self._header, self._size = head, size

    def _append(self, data: bytes) -> None:
        try:
            with self.path.open("r+b") as file:
                file.seek(self._size)
                file.write(data)
        except OSError:
            os.truncate(self.path, self._size)
            raise

    def _replace(self, data: bytes) -> None:
        with tempfile.TemporaryDirectory(dir=self.path.parent, prefix=".recording-") as directory:
            draft = Path(directory, "draft")
            draft.write_bytes(data)
            draft.replace(self.path)
