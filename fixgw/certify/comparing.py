"""Holds a message of the OMS's, or one to it, against a step's pattern."""

from collections.abc import MutableMapping, Sequence

from fixgw.dialects.instrument import read_series
from fixgw.reports.results import Mismatch
from fixgw.script.matchers import Difference, Pattern
from fixgw.script.messages import UPKEEP_TYPES, Message
from fixgw.script.naming import described
from fixgw.wire.standard import FIX44

# Requests that only ask: for the status of orders, a series or the session, for market data, or for the series.
# An OMS may send them whenever it likes.
QUERIES = ("H", "AF", "V", "x", "e", "g")


def differences(pattern: Pattern, message: Message, values: MutableMapping[str, str]) -> list[Difference]:
    """A series that is named in any form matches its OSI symbol in Symbol(55)."""
    found = pattern.compare(message.pairs, values)
    series = read_series(dict(reversed(message.pairs))) if found else None
    if isinstance(series, str):
        found = pattern.compare([(tag, series if tag == 55 else value) for tag, value in message.pairs], values)
    # In a message of another type, the other fields say nothing.
    return [each for each in found if each.mismatch.field == "MsgType(35)"] or found


def next_for(pattern: Pattern, messages: Sequence[Message]) -> Message | None:
    """The OMS's message that a `receive` judges."""
    wanted = pattern.msg_type
    if not waits_for_admin(pattern):
        return next((message for message in messages if is_deed(message) or _is_named(pattern, message)), None)
    of_type = [message for message in messages if message.msg_type == wanted]
    # An answer to a TestRequest and a Heartbeat that is due anyway may come in either order.
    if wanted == "0" and (test_id := next((each for each in pattern.matchers if each.tag == 112), None)):
        of_type = [message for message in of_type if (112 in message) != test_id.absent]
    return next(iter(of_type), None)


def is_deed(message: Message) -> bool:
    """Whether the OMS is to send it only when a test asks."""
    return not message.is_admin and message.msg_type not in QUERIES


def _is_named(pattern: Pattern, message: Message) -> bool:
    named = (each.one_of for each in pattern.matchers if each.tag == 35)
    return message.msg_type in QUERIES and message.msg_type in next(named, ())


def is_meant(pattern: Pattern, message: Message) -> bool:
    """An `expect` looks at a message that is sent again only if it asks for one."""
    return message.get(43) != "Y" or pattern.msg_type == "4" or any(each.tag == 43 for each in pattern.matchers)


def waits_for_admin(pattern: Pattern) -> bool:
    return pattern.msg_type in UPKEEP_TYPES


def is_refusal(message: Message) -> bool:
    return (message.msg_type in ("3", "9", "j") and message.get(372) not in QUERIES) or message.get(150) == "8"


def name_of(msg_type: str | None) -> str:
    return "message" if msg_type is None else FIX44.message_names.get(msg_type) or described(35, msg_type)


def in_words(mismatches: Sequence[Mismatch]) -> str:
    return "; ".join(f"{each.field} is {each.actual}, expected {each.expected}" for each in mismatches)
