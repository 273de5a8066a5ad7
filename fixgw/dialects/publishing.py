"""How a FIX session asks for what the venue publishes, and how it is answered."""

from enum import StrEnum
from typing import NamedTuple

from fixgw.dialects.market_data import MarketDataCodec
from fixgw.dialects.security_list import SecurityListCodec
from fixgw.dialects.trading_status import TradingStatusCodec
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.message import Message
from fixgw.wire.tags import MsgType, Tag

_ID_TAGS = {
    MsgType.TRADING_SESSION_STATUS_REQUEST: Tag.TRAD_SES_REQ_ID,
    MsgType.SECURITY_STATUS_REQUEST: Tag.SECURITY_STATUS_REQ_ID,
    MsgType.MARKET_DATA_REQUEST: Tag.MD_REQ_ID,
    MsgType.SECURITY_LIST_REQUEST: Tag.SECURITY_REQ_ID,
}


class RequestKind(StrEnum):
    """SubscriptionRequestType(263)."""

    SNAPSHOT = "0"
    SUBSCRIBE = "1"
    UNSUBSCRIBE = "2"


class RequestHead(NamedTuple):
    """What the requests of every feed have in common."""

    request_id: str
    id_label: str  # the ID's field, as it is written to a person
    kind: RequestKind
    subscriptions: int  # how many it counts as: one for each series that it lists, and at least one


class PublishingCodec:
    """All the FIX that the feeds read and write, for one session. Another version of FIX replaces this or its parts."""

    def __init__(self, dictionary: Dictionary) -> None:
        self.market_data = MarketDataCodec(dictionary)
        self.security_list = SecurityListCodec()
        self.trading_status = TradingStatusCodec(dictionary)
        self._dictionary = dictionary

    def read_head(self, request: Message) -> RequestHead:
        id_tag = _ID_TAGS[request.msg_type]
        kind = RequestKind(request.fields.get(Tag.SUBSCRIPTION_REQUEST_TYPE, RequestKind.SNAPSHOT))
        subscriptions = len(request.groups.get(Tag.NO_RELATED_SYM, ())) or 1
        return RequestHead(request.fields[id_tag], self._dictionary.label(id_tag), kind, subscriptions)
