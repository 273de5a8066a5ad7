"""The error that ends a benchmark without figures."""


class BenchmarkError(Exception):
    """A venue could not be built, did not start, or answered wrongly. str() is the message for a person."""
