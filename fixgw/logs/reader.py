"""Finds the FIX messages in a log, whatever stands between their fields and around them."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from fixgw.logs.message import LoggedMessage, checksum_excess, split_fields
from fixgw.logs.source import LogSource
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.standard import STANDARDS, nearest_standard
from fixgw.wire.tags import Tag

LONGEST_MESSAGE = 1024 * 1024

_BEGIN = f"{Tag.BEGIN_STRING}=FIX"
_BEGIN_STRING = rf"{_BEGIN}T?\.[0-9]\.[0-9]"
# Whatever follows BeginString(8) is that message's separator.
_START = re.compile(
    rf"{_BEGIN_STRING}([^\r\n=]{{1,8}}?)(?:{Tag.BODY_LENGTH}=([0-9]{{0,9}})|{Tag.MSG_TYPE}=)", re.IGNORECASE
)
# The start of a message, or a field that every message has between two separators.
_STRAY = re.compile(
    rf"{_BEGIN}|(?:[\x01|]|\^A)(?:{Tag.MSG_TYPE}=\w\w?|{Tag.MSG_SEQ_NUM}=[0-9]+|{Tag.CHECK_SUM}=[0-9]{{3}})[\x01|^]"
)
_LONGEST_START = 32
_LOOKAHEAD = 16  # Enough to see that a CheckSum(10) has ended.
_MOST_TRAILERS = 16


def read_log(source: LogSource, dictionary: Dictionary | None = None) -> Iterator[LoggedMessage]:
    """Raises InputError if the log cannot be read, or holds no message."""
    scanner = Scanner(source, dictionary)
    found = False
    for message in scanner:
        found = True
        yield message
    if not found and scanner.saw_begin_string:
        raise source.error(
            "no FIX message was found: 8=FIX is there, but no separator and BodyLength(9) follow it. "
            "Copying from a screen can drop the SOH characters; use the log file itself"
        )
    if not found:
        raise source.error("no FIX message was found; one starts with BeginString(8), such as 8=FIX.4.4")


@lru_cache(maxsize=32)
def standard_of(begin_string: str) -> Dictionary:
    """The standard by which a message of this version is read: its own, or the nearest that we have."""
    version = begin_string.upper()
    return STANDARDS.get(version) or STANDARDS[nearest_standard(version).begin_string]


class Scanner:
    """Yields the messages in a stream of text. It holds at most one piece and one message, however long a line is.

    With no dictionary, each message is read by the standard of its own BeginString(8). `on_stray` gets the number
    of a line that has FIX fields outside any message, once or more.
    """

    def __init__(
        self, pieces: Iterable[str], dictionary: Dictionary | None = None, on_stray: Callable[[int], None] | None = None
    ) -> None:
        self.saw_begin_string = False
        self.last_text = self.last_separator = ""  # Of the last message, as the log has it: secrets are not masked.
        self._on_stray = on_stray
        self._pieces = iter(pieces)
        self._dictionary = dictionary
        self._text = ""
        self._at = 0
        self._line = 1

    def __iter__(self) -> Iterator[LoggedMessage]:
        while start := self._find_start():
            separator = start[1]
            dictionary = self._dictionary or standard_of(start[0][: start.start(1) - start.start()].partition("=")[2])
            length, whole = self._measure(separator)
            if exact := self._exact_length(dictionary, start, length):
                length, whole = exact, True
            text = self._text[self._at : self._at + length]
            if not whole:
                text = text.removesuffix(separator)
            self.last_text, self.last_separator = text, separator
            fields = split_fields(dictionary, text, separator)
            yield LoggedMessage(self._line, fields, dictionary, truncated=not whole)
            self._skip_to(self._at + length)

    def _find_start(self) -> re.Match[str] | None:
        while True:
            start = _START.search(self._text, self._at)
            if start and start.end() < len(self._text):
                self._pass_over(start.start())
                return start
            self.saw_begin_string = self.saw_begin_string or _BEGIN in self._text
            self._pass_over(max(self._at, len(self._text) - _LONGEST_START))
            if not self._read_more():
                start = _START.search(self._text, self._at)
                self._pass_over(start.start() if start else len(self._text))
                return start

    def _pass_over(self, place: int) -> None:
        """Skip text that is part of no message."""
        if self._on_stray:
            for stray in _STRAY.finditer(self._text, self._at, place + _LONGEST_START):
                if stray.start() < place:
                    self._skip_to(stray.start())
                    self._on_stray(self._line)
        self._skip_to(place)

    def _measure(self, separator: str) -> tuple[int, bool]:
        """The length up to CheckSum(10), or else to the line's end or the next message; and whether it is whole."""
        more = True
        while True:
            end = _ending(separator).search(self._text, self._at + 1, self._at + LONGEST_MESSAGE)
            held = len(self._text) - self._at
            more = more and held < LONGEST_MESSAGE
            if end and (not more or end.end() + _LOOKAHEAD < len(self._text) or self._text.endswith(("\n", "\r"))):
                return (end.end() if end[1] else end.start()) - self._at, bool(end[1])
            if not more:
                return min(held, LONGEST_MESSAGE), False
            more = self._read_more()

    def _exact_length(self, dictionary: Dictionary, start: re.Match[str], seen: int) -> int | None:
        """The message's length, if it goes on past where `_measure` stopped.

        A text or data field may hold a line break or another message. A later end is believed only if BodyLength(9) and
        CheckSum(10) both agree with it.
        """
        separator, stated = start[1], int(start[2] or 0)
        head = len(start[0]) + len(separator)
        widening = len(separator) - 1
        text = self._text[self._at : self._at + seen]
        if stated > LONGEST_MESSAGE or seen - head - widening * text.count(separator, head) > stated:
            return None
        if not _free_text(dictionary, separator).search(text):
            return None
        # No field is shorter than 4 bytes, which bounds the number of separators.
        reach = min(head + stated + widening * (stated // 4 + 1) + _LOOKAHEAD, LONGEST_MESSAGE)
        while len(self._text) - self._at < reach and self._read_more():
            pass
        text = self._text[self._at : self._at + reach]
        for _, trailer in zip(range(_MOST_TRAILERS), _trailer(separator).finditer(text), strict=False):
            body_end = trailer.start() + len(separator)
            fits = body_end - head - widening * text.count(separator, head, body_end) == stated
            if fits and checksum_excess(text[: trailer.end()], separator) == 0:
                return trailer.end()
        return None

    def _skip_to(self, place: int) -> None:
        # CR, LF and CRLF each end one line, even when a piece ends between the CR and its LF.
        text, at = self._text, self._at
        self._line += text.count("\n", at, place) + text.count("\r", at, place)
        self._line -= text.count("\r\n", max(at - 1, 0), place)
        self._at = place

    def _read_more(self) -> bool:
        piece = next(self._pieces, None)
        if piece is None:
            return False
        kept = max(self._at - 1, 0)
        self._text, self._at = self._text[kept:] + piece, self._at - kept
        return True


@lru_cache(maxsize=32)
def _trailer(separator: str) -> re.Pattern[str]:
    return re.compile(rf"{re.escape(separator)} ?{Tag.CHECK_SUM}=([0-9]{{1,3}}|[*#?xX]{{1,8}})(?={_BEGIN}|[^0-9]|\Z)")


@lru_cache(maxsize=32)
def _ending(separator: str) -> re.Pattern[str]:
    next_message = rf"{_BEGIN_STRING}{re.escape(separator)}(?:{Tag.BODY_LENGTH}|{Tag.MSG_TYPE})="
    return re.compile(rf"{_trailer(separator).pattern}|[\r\n]|{next_message}")


@lru_cache(maxsize=32)
def _free_text(dictionary: Dictionary, separator: str) -> re.Pattern[str]:
    tags = "|".join(map(str, (Tag.TEXT, *dictionary.length_tags)))
    return re.compile(rf"{re.escape(separator)}(?:{tags})=")
