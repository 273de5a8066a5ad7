"""Settings for pruning old days from a running venue's store."""

from typing import Annotated

from pydantic import Field

from fixgw.settings.schema import Section
from fixgw.settings.values import whole_number


class PruningSettings(Section):
    # With 0, a report made just before midnight could be removed before its client had asked for it again.
    keep_days: Annotated[int, whole_number(1, 3650)] = Field(
        description="How many days before today keep their messages, trades and finished orders."
    )
