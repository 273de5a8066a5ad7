"""What goes wrong in a file that a person wrote."""


class InputError(Exception):
    """Bad input. str() is the whole message for a person: where, the cause, and what to write instead."""
