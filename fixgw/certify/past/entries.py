"""A log's messages in the form that the checks keep, and the lines that could not be read."""

from collections.abc import Iterator
from typing import NamedTuple

from fixgw.logs.message import LoggedMessage, checksum_excess, is_masked, split_fields
from fixgw.logs.reader import Scanner
from fixgw.logs.source import LogSource
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import PASSWORD_TAGS, SOH
from fixgw.wire.tags import Tag

MOST_EXAMPLES = 10

_DAY_MS = 24 * 60 * 60 * 1000
_LONGEST_NUMBER = 18
_SECRET_TAGS = (*PASSWORD_TAGS, Tag.RAW_DATA)


def number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) <= _LONGEST_NUMBER else None


class Entry(NamedTuple):
    """A message, small enough that many can be kept. Its secrets are masked."""

    line: int
    raw: str
    dictionary: Dictionary
    sender: str
    msg_type: str
    seq: int  # 0 if it has none.
    time: int | None
    is_resend: bool

    @classmethod
    def of(cls, message: LoggedMessage) -> "Entry":
        get = message.get
        return cls(
            message.line,
            message.raw,
            message.dictionary,
            get(Tag.SENDER_COMP_ID),
            get(Tag.MSG_TYPE),
            number(get(Tag.MSG_SEQ_NUM)) or 0,
            message.time,
            get(Tag.POSS_DUP_FLAG) == "Y",
        )

    def get(self, tag: int) -> str:
        return self.raw.partition(f"{SOH}{tag}=")[2].partition(SOH)[0]

    def number(self, tag: int) -> int:
        return number(self.get(tag)) or 0

    @property
    def name(self) -> str:
        return self.dictionary.message_names.get(self.msg_type, f"message of type {self.msg_type}")

    @property
    def fields(self) -> list[tuple[int, str]]:
        return split_fields(self.dictionary, self.raw.removesuffix(SOH), SOH)

    @property
    def body(self) -> list[tuple[int, str]]:
        """Sorted, since an engine may write the fields of a resend in another order."""
        header, trailer = self.dictionary.header_tags, self.dictionary.trailer.tags
        return sorted(field for field in self.fields if field[0] not in header and field[0] not in trailer)

    def is_same_day(self, other: "Entry") -> bool:
        return self.time is None or other.time is None or self.time // _DAY_MS == other.time // _DAY_MS


class Frame(NamedTuple):
    """What a message's text shows of its BodyLength(9) and CheckSum(10)."""

    fault: str = ""
    is_known: bool = True
    is_ascii: bool = True


class Log:
    """Yields each whole message with its frame, and counts the lines that hold FIX and cannot be read."""

    def __init__(self, source: LogSource) -> None:
        self.unread = 0
        self.first_unread: list[str] = []
        self._last_unread = 0
        self._scanner = Scanner(source, on_stray=lambda line: self._leave(line, "no whole message"))

    def __iter__(self) -> Iterator[tuple[LoggedMessage, Frame]]:
        scanner = self._scanner
        for message in scanner:
            sender, target = message.get(Tag.SENDER_COMP_ID), message.get(Tag.TARGET_COMP_ID)
            if message.truncated:
                self._leave(message.line, "cut short")
            elif not (sender and target and message.get(Tag.MSG_TYPE)):
                self._leave(message.line, "no MsgType, SenderCompID or TargetCompID")
            elif sender == target:
                self._leave(message.line, "both CompIDs are the same")
            else:
                yield message, _frame(message, scanner.last_text, scanner.last_separator)

    @property
    def note(self) -> str:
        count, more = self.unread, self.unread - len(self.first_unread)
        lines = ", ".join(self.first_unread) + (f", and {more:,} more" if more else "")
        return f"{count:,} {'line holds' if count == 1 else 'lines hold'} FIX that could not be read: {lines}"

    def _leave(self, line: int, why: str) -> None:
        if line != self._last_unread:
            self._last_unread = line
            self.unread += 1
            if self.unread <= MOST_EXAMPLES:
                self.first_unread.append(f"line {line} ({why})")


def _frame(message: LoggedMessage, text: str, separator: str) -> Frame:
    excess, stated = checksum_excess(text, separator), number(message.get(Tag.BODY_LENGTH))
    if excess is None or stated is None:
        return Frame(is_known=False)
    wire = text.replace(separator, SOH)
    length = wire.rfind(SOH) - wire.find(SOH, wire.find(SOH) + 1)
    checksum = message.get(Tag.CHECK_SUM)
    if length != stated:
        fault = f"BodyLength(9) is {stated}, and the body has {length} bytes"
    elif excess or len(checksum) != 3:
        fault = f"CheckSum(10) is {checksum}, and should be {(int(checksum) - excess) % 256:03}"
    else:
        return Frame()
    # A logger may have masked a value, and a separator other than SOH may also stand in a text as itself.
    is_altered = any(tag in _SECRET_TAGS or is_masked(value) for tag, value in message.fields)
    is_ambiguous = separator != SOH and wire.count(SOH) + 1 != len(message.fields)
    return Frame(fault, not (is_altered or is_ambiguous), text.isascii())
