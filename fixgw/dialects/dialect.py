"""How one FIX session speaks."""

from collections.abc import Callable, Mapping
from functools import partial

from fixgw.dialects import auctions, quoting
from fixgw.dialects.publishing import PublishingCodec
from fixgw.dialects.requests import OrderDefaults, OrderReader, Request, read_mass_status, read_order_status
from fixgw.dialects.writer import ReportWriter, Wording
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.message import Message
from matching.model.reasons import Reason


class Dialect:
    """A session's dictionary, its way from messages to requests, and its way from reports to messages.

    The venue works with requests and reports alone, so sessions of different dialects can meet in one book.
    """

    def __init__(self, dictionary: Dictionary, defaults: OrderDefaults, wordings: Mapping[Reason, Wording]) -> None:
        self.dictionary = dictionary
        self.writer = ReportWriter(dictionary, wordings)
        self.publishing = PublishingCodec(dictionary)
        orders = OrderReader(defaults)
        # By MsgType(35). Requests for market data, statuses and lists are for `publishing`.
        self.readers: dict[str, Callable[[Message], Request]] = {
            "D": orders.new_order,
            "AB": orders.new_order,
            "F": orders.cancel,
            "G": orders.replace,
            "AC": orders.replace,
            "q": orders.mass_cancel,
            "s": partial(auctions.read_cross, orders),
            "S": partial(quoting.read_quote, defaults),
            "i": partial(quoting.read_mass_quote, defaults),
            "Z": partial(quoting.read_cancel, defaults),
            "H": read_order_status,
            "AF": read_mass_status,
        }
