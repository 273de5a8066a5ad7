"""The control API's token. It comes from the environment, because any user of a machine can read a command line."""

import os
import re

from fixgw.cli.exits import fail
from fixgw.server.addresses import TOKEN_VARIABLE


def read_token() -> str | None:
    token = os.environ.get(TOKEN_VARIABLE, "").strip()
    if not re.fullmatch(r"[!-~]*", token):
        fail(f"{TOKEN_VARIABLE} may hold only ASCII letters, digits and punctuation, with no spaces.")
    return token or None
