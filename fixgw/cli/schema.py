"""`fixgw schema`: a JSON Schema with which an editor checks and completes a file."""

import json
from enum import StrEnum
from typing import Annotated

import typer


class Kind(StrEnum):
    SCENARIO = "scenario"
    PLAN = "plan"
    VENUE = "venue"
    DIALECT = "dialect"


def schema(kind: Annotated[Kind, typer.Argument(help="The kind of file.", case_sensitive=False)]) -> None:
    """Print the JSON Schema of scenario, plan, venue or dialect files, for an editor."""
    from fixgw.certify.json_schema import plan_schema
    from fixgw.script.json_schema import scenario_schema
    from fixgw.settings.json_schema import dialect_schema, venue_schema
    from fixgw.wire.standard import FIX44

    if kind is Kind.VENUE:
        document = venue_schema()
    elif kind is Kind.DIALECT:
        document = dialect_schema()
    else:
        document = plan_schema(FIX44) if kind is Kind.PLAN else scenario_schema(FIX44)
    typer.echo(json.dumps(document, indent=2))
