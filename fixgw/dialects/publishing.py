"""How a FIX session asks for what the venue publishes, and how it is answered."""

from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from fixgw.dialects.layout_writer import body_writer
from fixgw.dialects.market_data import MarketDataCodec
from fixgw.dialects.security_list import SecurityDefinitionCodec, SecurityListCodec
from fixgw.dialects.trading_status import TradingStatusCodec
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType, Tag


class _Service(NamedTuple):
    id_tag: int
    answer: str  # its MsgType(35)
    group: int | None = None  # the group without which the answer says nothing


_SERVICES = {
    MsgType.TRADING_SESSION_STATUS_REQUEST: _Service(335, MsgType.TRADING_SESSION_STATUS),
    MsgType.SECURITY_STATUS_REQUEST: _Service(324, MsgType.SECURITY_STATUS),
    MsgType.MARKET_DATA_REQUEST: _Service(262, MsgType.MARKET_DATA_SNAPSHOT_FULL_REFRESH, 268),
    MsgType.SECURITY_LIST_REQUEST: _Service(320, MsgType.SECURITY_LIST, 146),
    MsgType.SECURITY_DEFINITION_REQUEST: _Service(320, MsgType.SECURITY_DEFINITION),
}


class RequestKind(StrEnum):
    """SubscriptionRequestType(263)."""

    SNAPSHOT = "0"
    SUBSCRIBE = "1"
    UNSUBSCRIBE = "2"


class RequestHead(NamedTuple):
    """What the requests of every feed have in common."""

    request_id: str  # empty if the dictionary lets the request go without one
    id_label: str  # the ID's field, as it is written to a person
    kind: RequestKind
    subscriptions: int  # how many it counts as: one for each series that it lists, and at least one
    unsupported: str | None  # why its SubscriptionRequestType(263) cannot be served


class PublishingCodec:
    """All the FIX that the feeds read and write, for one session. Each part is made when it is first needed."""

    def __init__(self, dictionary: Dictionary, timestamp_digits: int = 3) -> None:
        self._dictionary = dictionary
        self._timestamp_digits = timestamp_digits

    @cached_property
    def market_data(self) -> MarketDataCodec:
        return MarketDataCodec(self._dictionary, self._timestamp_digits)

    @cached_property
    def security_list(self) -> SecurityListCodec:
        return SecurityListCodec(self._dictionary)

    @cached_property
    def security_definition(self) -> SecurityDefinitionCodec:
        return SecurityDefinitionCodec(self._dictionary)

    @cached_property
    def trading_status(self) -> TradingStatusCodec:
        return TradingStatusCodec(self._dictionary, self._timestamp_digits)

    def serves(self, msg_type: str) -> bool:
        """SecurityDefinitionRequest(c) asked for lists until FIX 4.3 gave them to SecurityListRequest(x)."""
        if msg_type != MsgType.SECURITY_DEFINITION_REQUEST:
            return msg_type in _SERVICES
        counts_a_list = body_writer(self._dictionary, MsgType.SECURITY_DEFINITION).has(393)
        return counts_a_list or MsgType.SECURITY_LIST_REQUEST not in self._dictionary.messages

    def unanswerable(self, msg_type: str) -> str | None:
        """What the dictionary lacks for an answer to such a request, if anything."""
        dictionary, (_, answer, group) = self._dictionary, _SERVICES[msg_type]
        if not (writer := body_writer(dictionary, answer)):
            return f"this session's dictionary has no message {answer}, which answers it"
        if group is not None and not writer.group(group):
            return f"this session's dictionary has no group {dictionary.label(group)} in the answer, {answer}"
        return None

    def read_head(self, request: Message) -> RequestHead:
        fields, label, id_tag = request.fields, self._dictionary.label, _SERVICES[request.msg_type].id_tag
        code = fields.get(Tag.SUBSCRIPTION_REQUEST_TYPE, RequestKind.SNAPSHOT)
        try:
            kind, unsupported = RequestKind(code), None
        except ValueError:
            kind, unsupported = RequestKind.SNAPSHOT, f"{label(263)} is {code}; send 0, 1 or 2"
        subscriptions = len(request.groups.get(Tag.NO_RELATED_SYM, ())) or 1
        return RequestHead(fields.get(id_tag, ""), label(id_tag), kind, subscriptions, unsupported)
