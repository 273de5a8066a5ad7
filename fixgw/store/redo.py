"""The redo log: commits that are not yet in the SQLite file, each appended with one write.

The log's header names the run that writes it, and the SQLite transaction that its records follow. The next transaction
takes the records in, and the log is then cut: its records are erased. Each record's checksum continues the one
before it, starting from the header's, so a record is valid only in the place where it was written.
"""

import json
import os
import struct
import sys
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from pydantic_core import to_json  # the standard library's encoder would be a seventh of a lone order's work

from fixgw.store.batch import Batch

FILE_NAME = "venue.redo"
_MAGIC = b"FXGWREDO"
_HEADER = struct.Struct("<8sqq")  # the magic, the run's ID, and the transaction's serial number
_HEAD = struct.Struct("<III")  # of a record: the sizes of its rows and of its frames, and the CRC-32 of both
_CHECKSUM = struct.Struct("<I")  # follows the header, and each head
_FIRST_RECORD = _HEADER.size + _CHECKSUM.size
# Erased records are overwritten with this, because appending to a truncated file takes twice as long. No record ends
# with it, and unlike zeros it is not what damage usually leaves.
_FILLER = b"~"


class RedoLog:
    """The commits since the last transaction. They wait in memory, and from `start` on in the file too.

    Only the holder of the SQLite file's lock may start it. Raises OSError.
    """

    def __init__(self, synced: bool) -> None:
        self.waiting: list[Batch] = []
        self.weight = 0  # of the waiting commits together
        self._synced = synced
        self._file: FileIO | None = None
        self._run = 0
        self._size = 0
        self._checksum = 0  # of the last head, or of the header

    def start(self, directory: Path, run: int, serial: int) -> None:
        """Replace whatever log is there with an empty one, and sync it."""
        self._file, self._run = FileIO(directory / FILE_NAME, "w"), run
        self.cut(serial)
        _sync(self._file)
        sync_directory(directory)

    def append(self, batch: Batch, weight: int) -> None:
        """Add a commit. If this raises anything, the commit is taken out of the file again."""
        file, size = self._file, self._size
        try:
            if file is not None:
                sizes = list(map(len, batch.frames))
                rows = to_json(
                    (
                        sizes,
                        batch.journal,
                        batch.sessions,
                        batch.counters,
                        batch.orders,
                        batch.trades,
                        batch.cl_ord_ids,
                        batch.records,
                    )
                )
                frames = b"".join(batch.frames)
                body = rows + frames
                head = _HEAD.pack(len(rows), len(frames), crc32(body))
                self._checksum = crc32(head, self._checksum)
                self._write(file, head + _CHECKSUM.pack(self._checksum) + body)
            self.weight += weight
            self.waiting.append(batch)
        except BaseException:
            if file is not None:
                with suppress(OSError):  # the first error is the one to report
                    file.truncate(size)
            raise

    def cut(self, serial: int) -> None:
        """Empty the log, now that the transaction with this serial number holds its commits."""
        self.waiting, self.weight = [], 0
        if (file := self._file) is None:
            return
        if self._size > _FIRST_RECORD:  # the records go first: under the new header they would look like damage
            file.seek(_FIRST_RECORD)
            self._write(file, _FILLER * (self._size - _FIRST_RECORD))
        header = _HEADER.pack(_MAGIC, self._run, serial)
        self._size, self._checksum = file.seek(0), crc32(header)
        self._write(file, header + _CHECKSUM.pack(self._checksum))

    def close(self) -> None:
        file, self._file = self._file, None
        if file is not None:
            file.close()

    def _write(self, file: FileIO, data: bytes) -> None:
        self._size += len(data)
        while (written := file.write(data)) < len(data):  # after a short write, the next one says why
            data = data[written:]
        if self._synced:
            _sync(file)


def _sync(file: FileIO) -> None:
    if sys.platform == "darwin":  # where fsync leaves the data in the drive's cache
        import fcntl

        with suppress(OSError):  # not every file system has this call
            fcntl.fcntl(file, fcntl.F_FULLFSYNC)
            return
    os.fsync(file.fileno())


def sync_directory(directory: Path) -> None:
    """Make a new file's name outlast a power loss. Windows and some file systems have no such call."""
    with suppress(OSError):
        descriptor = os.open(directory, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


class Contents(NamedTuple):
    """What a log's file holds."""

    run: int
    serial: int
    batches: list[Batch]  # the whole records, up to the first that is not
    rest: bytes  # from that one on
    torn: bool  # whether the rest is a single record, as a write that was cut short leaves it

    @property
    def ends_unwritten(self) -> bool:
        """Whether the rest starts at a place that no write has reached, as a power loss can leave it."""
        return self.rest.startswith(_FILLER * _HEAD.size) or not any(self.rest)


def read(data: bytes) -> Contents | None:
    """None if the header is damaged."""
    checksum = crc32(data[: _HEADER.size])
    if not data.startswith(_MAGIC) or data[_HEADER.size : _FIRST_RECORD] != _CHECKSUM.pack(checksum):
        return None
    _, run, serial = _HEADER.unpack_from(data)
    batches: list[Batch] = []
    data, start = data.rstrip(_FILLER), _FIRST_RECORD
    while (body_start := start + _HEAD.size + _CHECKSUM.size) <= len(data):
        head = data[start : start + _HEAD.size]
        checksum = crc32(head, checksum)
        if data[start + _HEAD.size : body_start] != _CHECKSUM.pack(checksum):
            return Contents(run, serial, batches, data[start:], torn=False)
        rows_size, frames_size, body_checksum = _HEAD.unpack(head)
        end = body_start + rows_size + frames_size
        body = data[body_start:end]
        if end > len(data) or crc32(body) != body_checksum:
            return Contents(run, serial, batches, data[start:], torn=end >= len(data))
        batches.append(unpack(body[:rows_size], body[rows_size:]))
        start = end
    return Contents(run, serial, batches, data[start:], torn=start < len(data))


def unpack(rows: bytes, frames: bytes) -> Batch:
    """The commit in the two parts of a record's body."""
    sizes, *tables = json.loads(rows)
    batch, start = Batch([], *tables), 0
    for size in sizes:
        batch.frames.append(frames[start : start + size])
        start += size
    return batch
