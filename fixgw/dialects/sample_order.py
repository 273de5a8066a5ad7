"""The NewOrderSingle(D) that the venue writes on behalf of its built-in session."""

from fixgw.dialects import codes
from fixgw.dialects.translation import Translator
from fixgw.session.session import Session
from fixgw.wire.encoding import encoded
from fixgw.wire.framing import frame
from fixgw.wire.message import Message
from fixgw.wire.parser import Parser
from fixgw.wire.tags import MsgType, Tag
from matching.model.orders import Side
from matching.model.prices import format_price

_SIDE_CODES = {side: code for code, side in codes.SIDES.items()}
_TO_OPEN = "O"  # PositionEffect(77)


def new_order(
    session: Session,
    translator: Translator,
    cl_ord_id: str,
    series: str,
    side: Side,
    quantity: int,
    price: int | None,
    time: int,
    now: int,
) -> Message:
    """A Day order, as the session's next message. With no price it is a market order. `time` is market time.

    Raises Lacking if the session's dialect has no such order.
    """
    fields = (
        (Tag.MSG_TYPE, MsgType.NEW_ORDER_SINGLE),
        (Tag.SENDER_COMP_ID, session.client_comp_id),
        (Tag.TARGET_COMP_ID, session.venue_comp_id),
        (Tag.MSG_SEQ_NUM, session.next_in),
        (Tag.SENDING_TIME, session.timestamp(now)),
        (Tag.CL_ORD_ID, cl_ord_id),
        (Tag.SYMBOL, series),
        (Tag.SIDE, _SIDE_CODES[side]),
        (Tag.TRANSACT_TIME, session.timestamp(time)),
        (Tag.ORDER_QTY, quantity),
        (Tag.ORD_TYPE, codes.ORD_TYPE["market" if price is None else "limit"]),
        (Tag.PRICE, None if price is None else format_price(price)),
        (Tag.POSITION_EFFECT, _TO_OPEN),
    )
    text = encoded(*translator.from_standard((tag, str(value)) for tag, value in fields if value is not None))
    message = Parser(session.dictionary).parse(frame(session.dictionary.begin_string, text))
    assert isinstance(message, Message)
    return message
