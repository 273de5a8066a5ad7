"""The bounds on a YAML file. They come from the environment, since a file cannot set its own."""

import os

from fixgw.settings.errors import InputError

BYTES_VARIABLE = "FIXGW_YAML_BYTES"
DEPTH_VARIABLE = "FIXGW_YAML_DEPTH"
ALIASED_VARIABLE = "FIXGW_YAML_ALIAS_CHARACTERS"

_faults: list[str] = []


def _bound(variable: str, default: int, highest: int) -> int:
    text = os.environ.get(variable, "").strip()
    if text.isascii() and text.isdigit() and len(text) < 20 and 1 <= int(text) <= highest:
        return int(text)
    if text:
        _faults.append(f"{variable} is {text[:60]!r}, and must be a whole number from 1 to {highest}")
    return default


MAX_BYTES = _bound(BYTES_VARIABLE, 4 * 1024 * 1024, 2**30)
MAX_DEPTH = _bound(DEPTH_VARIABLE, 32, 200)  # reading is recursive, and Python limits the depth
MAX_ALIASED = _bound(ALIASED_VARIABLE, 1_000_000, 2**30)  # characters that aliases may add to a document


def check_bounds() -> None:
    """Refuse a bad environment variable. This waits until a file is read, since an import cannot report it well."""
    if _faults:
        raise InputError(_faults[0])
