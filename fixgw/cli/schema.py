"""`fixgw schema`: a JSON Schema with which an editor checks and completes a file."""

import json
from enum import StrEnum
from typing import Annotated

import typer


class Kind(StrEnum):
    SCENARIO = "scenario"
    VENUE = "venue"


def schema(kind: Annotated[Kind, typer.Argument(help="The kind of file.", case_sensitive=False)]) -> None:
    """Print the JSON Schema of scenario files or of venue files, for an editor."""
    from fixgw.script.json_schema import scenario_schema
    from fixgw.settings.json_schema import venue_schema

    typer.echo(json.dumps(scenario_schema() if kind is Kind.SCENARIO else venue_schema(), indent=2))
