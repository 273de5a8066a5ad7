"""A venue and a FIX client for tests in Python. These names are public."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fixgw.script.client import Client, ClientError, Message
    from fixgw.server.errors import ControlError
    from fixgw.settings.errors import InputError
    from fixgw.testing.venue import Venue

__all__ = ["Client", "ClientError", "ControlError", "InputError", "Message", "Venue"]

# pytest imports this package in every project of an environment, so a name is loaded only when it is asked for.
_MODULES = dict.fromkeys(("Client", "ClientError", "Message"), "fixgw.script.client") | {
    "ControlError": "fixgw.server.errors",
    "InputError": "fixgw.settings.errors",
    "Venue": "fixgw.testing.venue",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)
