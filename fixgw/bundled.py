"""Finds the data that ships with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def bundled_directory(name: str) -> Path:
    """A data folder: inside the package when installed from a wheel, beside it in a checkout."""
    installed = _PACKAGE / "data" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
