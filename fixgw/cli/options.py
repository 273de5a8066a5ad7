"""Options that several commands have."""

from pathlib import Path
from typing import Annotated

from typer import Option

from fixgw.server.addresses import TOKEN_VARIABLE

_REPORTS = "Reports"


def in_panel(panel: str, text: str, *names: str, metavar: str | None = None) -> object:
    return Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


Host = Annotated[str, Option(metavar="ADDRESS", help="The address for FIX clients.")]
Port = Annotated[int, Option(min=0, max=65535, metavar="PORT", help="The FIX port; 0 picks a free one.")]
ControlHost = Annotated[
    str, Option(metavar="ADDRESS", help=f"The address of the control API. Any but loopback needs {TOKEN_VARIABLE}.")
]
ControlPort = Annotated[
    int, Option(min=0, max=65535, metavar="PORT", help="The control API's port; 0 picks a free one.")
]
Dialect = Annotated[
    str | None,
    Option(
        metavar="NAME|FILE",
        help="How FIX is spoken: a bundled dialect, such as fix42 or phlx, or a dialect file.",
        show_default=False,
    ),
]
JunitReport = Annotated[Path | None, in_panel(_REPORTS, "Write a JUnit report.", metavar="FILE")]
JsonReport = Annotated[Path | None, in_panel(_REPORTS, "Write a JSON report.", metavar="FILE")]
HtmlReport = Annotated[Path | None, in_panel(_REPORTS, "Write an HTML report.", metavar="FILE")]
