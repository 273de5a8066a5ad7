"""The redo log: small commits that are not yet in the SQLite file, each appended with one write.

A record names the serial number of the transaction that it follows. The next transaction takes all of them in, and so
makes them stale in the same step. The file is then written over from its start.
"""

import struct
from collections.abc import Iterator
from io import FileIO
from pathlib import Path
from zlib import crc32

from fixgw.store.batch import Batch

FILE_NAME = "venue.redo"
_HEAD = struct.Struct("<qIII")  # the serial number, the sizes of the rows and of the frames, and the CRC-32 of both


class RedoLog:
    """Only for the holder of the SQLite file's lock. Raises OSError."""

    def __init__(self, directory: Path) -> None:
        self._path = directory / FILE_NAME
        self._file: FileIO | None = None

    def read(self, serial: int) -> Iterator[Batch]:
        """The commits that follow this transaction, up to the first record that is stale or torn."""
        data, start = self._path.read_bytes() if self._path.exists() else b"", 0
        while start + _HEAD.size <= len(data):
            follows, rows_size, frames_size, checksum = _HEAD.unpack_from(data, start)
            start += _HEAD.size
            body = data[start : start + rows_size + frames_size]
            if follows != serial or not rows_size or crc32(body) != checksum:
                return
            yield Batch.unpack(body[:rows_size], body[rows_size:])
            start += len(body)

    def append(self, serial: int, batch: Batch) -> None:
        """The first call erases what an earlier venue left, so that must be in the tables by now."""
        if self._file is None:
            self._file = FileIO(self._path, "w")
        rows, frames = batch.pack()
        body = rows + frames
        record = _HEAD.pack(serial, len(rows), len(frames), crc32(body)) + body
        while record:  # after a short write, the next one says why
            record = record[self._file.write(record) :]

    def rewind(self) -> None:
        if self._file is not None:
            self._file.seek(0)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)
