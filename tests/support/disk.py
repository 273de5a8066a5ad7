"""A disk that is slow to sync."""

from contextlib import contextmanager
from threading import Event


@contextmanager
def slow_disk(store):
    """No checkpoint that starts in the block ends before the block does, or before the event is set."""
    writer, ready = store._writer, Event()
    writer._await_checkpoint()
    writer._background.submit(ready.wait, 30)
    try:
        yield ready
    finally:
        ready.set()
    writer._await_checkpoint()
