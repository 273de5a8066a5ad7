"""The one way in which a benchmark fails."""


class BenchmarkError(Exception):
    """A venue could not be built, did not start, or answered wrongly. str() is the message for a person."""
