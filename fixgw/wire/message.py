"""What comes of reading bytes: a message, perhaps with a problem, or garbled input."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum


class RejectReason(IntEnum):
    """SessionRejectReason(373)."""

    INVALID_TAG_NUMBER = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE = 2
    UNDEFINED_TAG = 3
    TAG_SPECIFIED_WITHOUT_A_VALUE = 4
    VALUE_IS_INCORRECT = 5
    INCORRECT_DATA_FORMAT_FOR_VALUE = 6
    DECRYPTION_PROBLEM = 7
    SIGNATURE_PROBLEM = 8
    COMPID_PROBLEM = 9
    SENDINGTIME_ACCURACY_PROBLEM = 10
    INVALID_MSGTYPE = 11
    XML_VALIDATION_ERROR = 12
    TAG_APPEARS_MORE_THAN_ONCE = 13
    TAG_SPECIFIED_OUT_OF_REQUIRED_ORDER = 14
    REPEATING_GROUP_FIELDS_OUT_OF_ORDER = 15
    INCORRECT_NUMINGROUP_COUNT_FOR_REPEATING_GROUP = 16
    NON_DATA_VALUE_INCLUDES_FIELD_DELIMITER = 17
    OTHER = 99


@dataclass(frozen=True, slots=True)
class Problem:
    """Why a message earns a Reject(3)."""

    reason: RejectReason
    tag: int | None
    text: str
    remedy: str = ""
    """For an unknown or misplaced tag, the settings that would let it in. It is for the venue's user, and not sent."""


@dataclass(frozen=True, slots=True)
class Garbled:
    """Input that is no message. The sample holds no password. After a fatal one the stream cannot be read on."""

    text: str
    sample: bytes
    fatal: bool = False


@dataclass(slots=True)
class Entry:
    """One entry of a repeating group."""

    fields: dict[int, str]
    groups: Mapping[int, list["Entry"]]


@dataclass(slots=True)
class Message:
    """A received message. `fields` holds what stands outside groups, and `groups` goes by count tag.

    Empty and ignored fields are left out. While `problem` is set, a value may be malformed or missing.
    """

    raw: bytes
    begin_string: str
    msg_type: str
    fields: dict[int, str]
    groups: Mapping[int, list[Entry]]
    tags: frozenset[int]
    """The keys of `fields`. Messages of one shape share this set, so it is a quick key for what depends on them."""
    problem: Problem | None = None
    masked: bytes | None = None
    """`raw` with its secrets starred out. None if it has none."""
