"""The checks of each message by itself: its frame, its fields, and a Reject that it got."""

from fixgw.certify.past import checks
from fixgw.certify.past.entries import Entry, Frame
from fixgw.certify.past.marks import Marks
from fixgw.certify.past.orders import REQUEST_TYPES
from fixgw.dialects.checks import first_missing, message_check
from fixgw.dialects.definition import PLAIN, Definition, Requirement
from fixgw.logs.message import LoggedMessage, is_masked
from fixgw.wire.message import Garbled, Problem, RejectReason
from fixgw.wire.parser import Parser, Validation
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag

_FRAME_TAGS = (Tag.BEGIN_STRING, Tag.BODY_LENGTH, Tag.CHECK_SUM)
_QUANTITY = Requirement(((Tag.ORDER_QTY,), (Tag.CASH_ORDER_QTY,), (Tag.ORDER_PERCENT,)))
# What FIX requires of an order or a replace in words, which no dictionary can say.
_OF_AN_ORDER = {
    _QUANTITY: "an order",
    Requirement(((Tag.PRICE,),), ((Tag.ORD_TYPE, ("2", "4")),)): "a limit order",
    Requirement(((Tag.STOP_PX,),), ((Tag.ORD_TYPE, ("3", "4")),)): "a stop order",
    Requirement(((Tag.EXPIRE_DATE,), (Tag.EXPIRE_TIME,)), ((Tag.TIME_IN_FORCE, ("6",)),)): "a good-till-date order",
}
_ORDER_TYPES = REQUEST_TYPES - {MsgType.ORDER_CANCEL_REQUEST}
# No venue's own codes, tags or groups can account for these.
_MALFORMED = (RejectReason.INCORRECT_DATA_FORMAT_FOR_VALUE, RejectReason.TAG_SPECIFIED_WITHOUT_A_VALUE)


class Messages:
    def __init__(self, marks: Marks, dialect: Definition) -> None:
        self._marks = marks
        self._dialect = dialect
        self._is_plain = dialect.source in PLAIN.values()
        self._parser = Parser(dialect.dictionary, Validation.LENIENT, allow_empty_values=dialect.allow_empty_values)
        self._dialect_problem = None if self._is_plain else message_check(dialect)
        self._right_frames = self._wrong_frames = 0
        self._is_edited = False

    def sent(self, message: LoggedMessage, entry: Entry, frame: Frame) -> None:
        marks = self._marks
        if frame.is_known:
            self._check_frame(entry, frame)
        marks.exercise(checks.REQUIRED)
        marks.exercise(checks.VALUES)
        marks.exercise(checks.REJECTS)
        missing = self._missing(message)
        for text in missing.values():
            marks.fail(checks.REQUIRED, text, entry)
        problem, is_certain = self._problem(entry)
        if problem is None or problem.tag in missing:
            return
        is_missing = problem.reason == RejectReason.REQUIRED_TAG_MISSING
        (marks.fail if is_certain else marks.warn)(
            checks.REQUIRED if is_missing else checks.VALUES, problem.text, entry
        )

    def received(self, frame: Frame) -> None:
        self._is_edited |= frame.is_known and frame.is_ascii and bool(frame.fault)

    def is_garbled(self, received: Entry, frame: Frame) -> bool:
        """Whether the OMS was right to ignore a session message. In an edited log, its own frames are wrong too."""
        is_wrong = frame.is_known and bool(frame.fault) and self._right_frames > self._wrong_frames
        return is_wrong and received.msg_type in ADMIN_TYPES and received.msg_type != MsgType.LOGON

    def rejected(self, request: Entry | None, reject: Entry) -> None:
        """A venue may be wrong, or have rules of its own. So a Reject fails the OMS only if the log bears it out."""
        about = f"the {request.name} on line {request.line}" if request else "a message"
        text = f"the venue sent a {reject.name} for {about}: {reject.get(Tag.TEXT) or 'it gave no text'}"
        if request is None:
            self._marks.warn(checks.REJECTS, text, reject)
            return
        tag, reason = reject.number(Tag.REF_TAG_ID), reject.get(Tag.SESSION_REJECT_REASON)
        lacks_tag = reason == str(RejectReason.REQUIRED_TAG_MISSING.value) and tag and tag not in dict(request.fields)
        problem, is_certain = self._problem(request)
        is_earned = lacks_tag or (problem and (is_certain or problem.tag == tag))
        (self._marks.fail if is_earned else self._marks.warn)(checks.REJECTS, text, reject, request)

    def close(self) -> None:
        if self._is_edited or (not self._marks.has_venue and self._wrong_frames >= self._right_frames):
            self._marks.doubt(checks.FRAMING, "the log seems to have been edited, so its bytes are not those sent")

    def _check_frame(self, entry: Entry, frame: Frame) -> None:
        if not frame.fault:
            self._right_frames += 1
            self._marks.exercise(checks.FRAMING)
        elif frame.is_ascii:
            self._wrong_frames += 1
            self._marks.fail(checks.FRAMING, frame.fault, entry)
        else:
            self._marks.warn(checks.FRAMING, f"{frame.fault}, unless the log changed the text's encoding", entry)

    def _missing(self, message: LoggedMessage) -> dict[int, str]:
        dictionary, msg_type = self._dialect.dictionary, message.get(Tag.MSG_TYPE)
        if msg_type not in dictionary.messages:
            return {}
        values = {**self._dialect.defaults, **message.values} if not self._is_plain else message.values
        label, name = dictionary.label, dictionary.message_names[msg_type]
        missing = {
            tag: f"this {name} has no {label(tag)}"
            for tag in (*dictionary.header.required, *dictionary.body_layout(msg_type).required)
            if not values.get(tag) and tag not in _FRAME_TAGS
        }
        if msg_type in _ORDER_TYPES:
            for requirement, kind in _OF_AN_ORDER.items():
                applies = all(values.get(tag) in codes for tag, codes in requirement.when)
                if applies and (tag := first_missing(requirement, values)):
                    missing[tag] = f"this {name} has no {label(tag)}, which {kind} needs"
        return missing

    def _problem(self, entry: Entry) -> tuple[Problem | None, bool]:
        """The message's first problem, and whether it is one at this venue for certain."""
        parsed = self._parser.parse(entry.raw.encode("latin-1", "replace"))
        if isinstance(parsed, Garbled):
            return None, False
        problem = parsed.problem
        if problem is None:
            problem = self._dialect_problem(parsed) if self._dialect_problem else None
            is_certain = True
        else:
            is_value = problem.reason == RejectReason.VALUE_IS_INCORRECT
            is_certain = problem.reason in _MALFORMED or (is_value and not self._is_plain)
            is_certain |= problem.reason == RejectReason.REQUIRED_TAG_MISSING
        if problem and problem.tag and (problem.tag in _FRAME_TAGS or is_masked(entry.get(problem.tag))):
            return None, False
        return problem, is_certain
