"""Holds each message that the OMS sends again against what it sent the first time."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from fixgw.script.fields import number
from fixgw.script.messages import Message
from fixgw.wire.decoding import split_fields
from fixgw.wire.tags import MsgType, Tag
from fixgw.wire.timestamps import parse_timestamp

_MOST_KEPT = 10_000
_LEEWAY_MS = 1000  # An engine may store the time of a message apart from the message, or to the second.
_ORDERS = (MsgType.NEW_ORDER_SINGLE, MsgType.NEW_ORDER_MULTILEG)
# What a second order for the same thing has of its own.
_IDENTITY = (Tag.CL_ORD_ID, Tag.TRANSACT_TIME)

Content = Counter[tuple[int, str | Decimal]]


class ResendFault(NamedTuple):
    text: str
    grave: bool = False  # It could double an order, lose one or change one.


class Resends:
    """Follows one FIX session. It is shown every message of the OMS's, whatever the venue then does with it."""

    def __init__(self) -> None:
        self.faults: list[ResendFault] = []
        self.warnings: list[str] = []
        self._epoch = 0
        self._originals: dict[int, Message] = {}
        self._orders: list[Message] = []  # Those of this test, as first sent.
        self._lost: dict[int, Message] = {}  # Orders that a fault has lost, and that have not come again.
        self._passed_over: list[Message] = []  # Lost orders in whose place a SequenceReset came.
        self._has_failed_a_test = False

    def start_test(self) -> None:
        """A fault from between two tests fails the second, unless it is only more of what failed the first."""
        if self._has_failed_a_test:
            self.faults = []
        self.warnings, self._orders, self._lost, self._passed_over = [], [], {}, []
        self._has_failed_a_test = False

    def take_faults(self) -> list[ResendFault]:
        faults, self.faults = self.faults, []
        self._has_failed_a_test = bool(faults)
        return faults

    def note(self, message: Message, epoch: int, lost: bool = False) -> None:
        if epoch != self._epoch:
            self._epoch, self._originals = epoch, {}
        if (seq := message.number(Tag.MSG_SEQ_NUM)) is None:
            return
        if message.msg_type == MsgType.SEQUENCE_RESET:
            self._on_sequence_reset(message, seq)
        elif _has(message, Tag.POSS_DUP_FLAG):
            self._lost.pop(seq, None)
            self._on_resend(message, seq)
        else:
            self._on_new(message, seq, lost)

    def repeated_order(self, unasked: Iterable[Message]) -> Message | None:
        """The first of these that is a new order with the terms of an earlier one in this test."""
        orders = {order.get(Tag.MSG_SEQ_NUM): order for order in self._orders}
        for message in unasked:
            if message.msg_type in _ORDERS and not _has(message, Tag.POSS_DUP_FLAG):
                others = (order for seq, order in orders.items() if seq != message.get(Tag.MSG_SEQ_NUM))
                if any(_doubles(message, order) for order in others):
                    return message
        return None

    def _on_new(self, message: Message, seq: int, lost: bool) -> None:
        original = self._originals.get(seq)
        if original and not message.is_admin and _content(original) == _content(message):
            text = f"The OMS resent {_name(message)} without PossDupFlag(43)=Y, so a venue would take it for new."
            self.faults.append(ResendFault(text, grave=True))
        elif first := next((order for order in self._passed_over if _doubles(message, order)), None):
            text = (
                f"The OMS resent {_name(first)} as a new order, under MsgSeqNum(34)={seq}. Resend it under its own "
                "number with PossDupFlag(43)=Y, or under a new one with the same ClOrdID(11) and PossResend(97)=Y."
            )
            self.faults.append(ResendFault(text, grave=True))
        self._originals[seq] = message
        if len(self._originals) > _MOST_KEPT:
            del self._originals[next(iter(self._originals))]
        if message.msg_type in _ORDERS:
            self._orders.append(message)
            del self._orders[:-_MOST_KEPT]
            if lost:
                self._lost[seq] = message

    def _on_resend(self, message: Message, seq: int) -> None:
        lead = f"The OMS resent {_name(message)}"
        original = self._originals.get(seq)
        if message.is_admin:
            text = f"{lead}. An admin message is not resent: a SequenceReset with GapFillFlag(123)=Y takes its place."
            self.faults.append(ResendFault(text))
        elif Tag.ORIG_SENDING_TIME not in message:
            text = f"{lead} without OrigSendingTime(122). FIX requires it, and a venue rejects the message."
            self.faults.append(ResendFault(text, grave=True))
        elif original and (changes := _changes(original, message)):
            self.faults.append(ResendFault(f"{lead} with other content: {changes}.", grave=True))
        elif original:
            sent, claimed = original.get(Tag.SENDING_TIME) or "", message[Tag.ORIG_SENDING_TIME]
            first, second = parse_timestamp(sent), parse_timestamp(claimed)
            if first is not None and second is not None and abs(first - second) > _LEEWAY_MS:
                text = f"{lead} with OrigSendingTime(122) {claimed}, but its SendingTime(52) had been {sent}."
                self.faults.append(ResendFault(text))

    def _on_sequence_reset(self, message: Message, seq: int) -> None:
        passed = [each for each in self._lost if each < (message.number(Tag.NEW_SEQ_NO) or 0)]
        is_gap_fill = _has(message, Tag.GAP_FILL_FLAG)
        self._passed_over += (self._lost.pop(each) for each in passed if each >= seq or not is_gap_fill)
        if not is_gap_fill:
            self.warnings.append(
                "The OMS sent a SequenceReset without GapFillFlag(123)=Y. FIX keeps that for a disaster, "
                "since it gives up every message that the venue has missed."
            )
        elif seq in self._originals and not _has(message, Tag.POSS_DUP_FLAG):
            text = (
                f"The OMS sent a gap fill for MsgSeqNum(34)={seq} without PossDupFlag(43)=Y. "
                "Every message that answers a ResendRequest needs it."
            )
            self.faults.append(ResendFault(text))


def _has(message: Message, flag: int) -> bool:
    return message.get(flag) == "Y"


def _name(message: Message) -> str:
    return f"{message.dictionary.message_label(message.msg_type)} with MsgSeqNum(34)={message.get(Tag.MSG_SEQ_NUM)}"


def _content(message: Message, without: Iterable[int] = ()) -> Content:
    """Its type and body as on the wire. An engine that writes it anew may reorder fields, or make 1.0 of 1.00."""
    dictionary = message.dictionary
    framing = {Tag.CHECK_SUM, Tag.SIGNATURE, Tag.SIGNATURE_LENGTH, *dictionary.header_tags, *without} - {Tag.MSG_TYPE}
    fields = ((tag, value) for tag, value in split_fields(message.text, dictionary) if tag not in framing)
    return Counter((tag, value if (amount := number(value)) is None else amount) for tag, value in fields)


def _doubles(message: Message, order: Message) -> bool:
    """Whether a venue that had both would work two orders, or refuse the second."""
    is_marked = _has(message, Tag.POSS_RESEND) and message.get(Tag.CL_ORD_ID) == order.get(Tag.CL_ORD_ID)
    return not is_marked and _content(message, _IDENTITY) == _content(order, _IDENTITY)


def _changes(original: Message, again: Message) -> str:
    first, second = _content(original), _content(again)
    was, now = dict((first - second).keys()), dict((second - first).keys())
    return "; ".join(
        f"{again.dictionary.label(tag)} is {now.get(tag, 'absent')}, and was {was.get(tag, 'absent')}"
        for tag in was | now
    )
