"""The store's one error."""


class StoreError(Exception):
    """The data cannot be opened or written. Its text is the whole message for a person."""
