"""What a client must put in its Logon to be let into a venue of our own."""

from fixgw.script.messages import Pair
from fixgw.settings.model import Settings
from fixgw.wire.tags import Tag


def credentials_of(comp_id: str, settings: Settings) -> list[Pair]:
    """Username(553) and Password(554), where the settings ask for them."""
    if not (session := settings.session(comp_id)):
        return []
    options = session.options()
    return [
        (tag, value) for tag, value in ((Tag.USERNAME, options.username), (Tag.PASSWORD, options.password)) if value
    ]
