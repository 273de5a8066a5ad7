"""The `fixgw` command. Each command imports what it needs when it runs, so that all of them start quickly."""

from fixgw.cli.app import main

__all__ = ["main"]
