"""A client's sequence numbers: it counts what it sends, checks what it gets, and answers a ResendRequest."""

from collections.abc import Iterator

from fixgw.script.composing import Field, now
from fixgw.script.messages import ClientError, Message

_RESTAMPED = frozenset({8, 9, 10, 43, 52, 122})


class Sequence:
    def __init__(self) -> None:
        self.next_out = 1
        self.next_in = 1
        self._started_anew = False
        self._sent: dict[int, Message] = {}

    def count_sent(self, message: Message, intact: bool) -> None:
        """A message that was garbled on purpose is never sent again."""
        seq = message.number(34)
        if seq is None or message.get(43) == "Y":
            return
        self.next_out = seq + 1
        if message.msg_type == "A":
            self._started_anew = seq == 1
            if self._started_anew:
                self._sent.clear()
        if message.msg_type == "4":
            self.next_out = max(message.number(36) or 0, seq + (message.get(123) == "Y"))
        if intact and not message.is_admin:
            self._sent[seq] = message

    def count_received(self, message: Message, logged_on: bool) -> range:
        """Check a message's number. Returns those that a Logon shows to have been missed."""
        seq, kind = message.number(34), message.msg_type
        if seq is None:
            raise ClientError(f"a message has no valid MsgSeqNum(34): {message}")
        if kind == "5" and not logged_on:  # A refused Logon starts no session for its answer to be counted in.
            return range(0)
        if kind == "A" and (message.get(141) == "Y" or (seq == 1 and self._started_anew)):
            self.next_in = 1
        missed = range(self.next_in, seq)
        is_reset = kind == "4" and message.get(123) != "Y"
        if not is_reset and ((missed and kind != "A") or (seq < self.next_in and message.get(43) != "Y")):
            raise ClientError(f"a message has MsgSeqNum(34) {seq}, but {self.next_in} is next: {message}")
        following = (message.number(36) or 0) if kind == "4" else seq + 1
        self.next_in = max(self.next_in, following)
        return missed if kind == "A" else range(0)

    def resend(self, request: Message) -> Iterator[list[Field]]:
        """Application messages again, and gap fills for the rest."""
        seq = request.number(7) or 1
        last = min(request.number(16) or self.next_out, self.next_out - 1)
        for kept in [*sorted(number for number in self._sent if seq <= number <= last), last + 1]:
            if seq < kept:
                yield [(35, "4"), (34, str(seq)), (43, "Y"), (122, now()), (123, "Y"), (36, str(kept))]
            if kept <= last:
                first = self._sent[kept]
                yield [(43, "Y"), (122, first.get(52)), *(pair for pair in first.pairs if pair[0] not in _RESTAMPED)]
            seq = kept + 1
