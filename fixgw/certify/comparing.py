"""Compares a message from the OMS, or to it, with a step's pattern."""

from collections.abc import MutableMapping, Sequence

from fixgw.dialects.instrument import read_series
from fixgw.reports.results import Mismatch
from fixgw.script.matchers import Difference, Pattern
from fixgw.script.messages import HOUSEKEEPING_TYPES, Message
from fixgw.script.naming import described
from fixgw.wire.tags import MsgType, Tag

# Requests that only ask: for the status of orders, a series or the session, for market data, or for the series.
# An OMS may send them whenever it likes.
QUERY_TYPES = (
    MsgType.ORDER_STATUS_REQUEST,
    MsgType.ORDER_MASS_STATUS_REQUEST,
    MsgType.MARKET_DATA_REQUEST,
    MsgType.SECURITY_LIST_REQUEST,
    MsgType.SECURITY_DEFINITION_REQUEST,
    MsgType.SECURITY_STATUS_REQUEST,
    MsgType.TRADING_SESSION_STATUS_REQUEST,
)


def differences(pattern: Pattern, message: Message, values: MutableMapping[str, str]) -> list[Difference]:
    """How the message differs. A series that it names in any form counts as that series' OSI symbol in Symbol(55)."""
    found = pattern.compare(message.pairs, values)
    series = read_series(dict(reversed(message.pairs))) if found else None
    if isinstance(series, str):
        found = pattern.compare([(tag, series if tag == Tag.SYMBOL else value) for tag, value in message.pairs], values)
    # If the MsgType(35) is wrong, the other differences are only noise.
    return [each for each in found if each.mismatch.field == pattern.dictionary.label(Tag.MSG_TYPE)] or found


def next_for(pattern: Pattern, messages: Sequence[Message]) -> Message | None:
    """Of the OMS's messages that no step has taken, the one that a `receive` with this pattern checks."""
    msg_type = pattern.msg_type
    if not waits_for_admin(pattern):
        return next(
            (message for message in messages if needs_instruction(message) or _is_named(pattern, message)), None
        )
    of_type = [message for message in messages if message.msg_type == msg_type]
    # An answer to a TestRequest and a Heartbeat that is due anyway may come in either order.
    if msg_type == MsgType.HEARTBEAT and (
        test_id := next((each for each in pattern.matchers if each.tag == Tag.TEST_REQ_ID), None)
    ):
        of_type = [message for message in of_type if (Tag.TEST_REQ_ID in message) != test_id.absent]
    return next(iter(of_type), None)


def needs_instruction(message: Message) -> bool:
    """Whether the OMS may send it only when a test asks: it is neither an admin message nor a query."""
    return not message.is_admin and message.msg_type not in QUERY_TYPES


def _is_named(pattern: Pattern, message: Message) -> bool:
    named = (each.one_of for each in pattern.matchers if each.tag == Tag.MSG_TYPE)
    return message.msg_type in QUERY_TYPES and message.msg_type in next(named, ())


def is_meant(pattern: Pattern, message: Message) -> bool:
    """Whether an `expect` considers the message. It skips a resent one, unless the pattern asks for a resend."""
    return (
        message.get(Tag.POSS_DUP_FLAG) != "Y"
        or pattern.msg_type == MsgType.SEQUENCE_RESET
        or any(each.tag == Tag.POSS_DUP_FLAG for each in pattern.matchers)
    )


def waits_for_admin(pattern: Pattern) -> bool:
    return pattern.msg_type in HOUSEKEEPING_TYPES


def is_refusal(message: Message) -> bool:
    return (
        message.msg_type in (MsgType.REJECT, MsgType.ORDER_CANCEL_REJECT, MsgType.BUSINESS_MESSAGE_REJECT)
        and message.get(Tag.REF_MSG_TYPE) not in QUERY_TYPES
    ) or message.get(Tag.EXEC_TYPE) == "8"


def name_of(pattern: Pattern) -> str:
    dictionary = pattern.dictionary
    msg_types = next((each.one_of for each in pattern.matchers if each.tag == Tag.MSG_TYPE), ())
    names = (dictionary.message_names.get(each) or described(dictionary, Tag.MSG_TYPE, each) for each in msg_types)
    return " or ".join(names) or "message"


def in_words(mismatches: Sequence[Mismatch]) -> str:
    return "; ".join(f"{each.field} is {each.actual}, expected {each.expected}" for each in mismatches)
