"""Actions on one FIX session."""

from typing import Annotated, Self

from pydantic import Field, WithJsonSchema, model_validator

from fixgw.dialects.requests import AMENDMENTS
from fixgw.session.checks import LARGEST_NUMBER
from fixgw.session.notices import Cause
from fixgw.settings import fields
from fixgw.settings.fields import ABOVE_ZERO, Flag, Line, Name
from fixgw.settings.schema import one_of, suggestion
from fixgw.settings.sessions import Rate
from fixgw.settings.values import Milliseconds, from_text, refusal, shown, whole_number
from fixgw.venue.actions.base import Action, Controls
from fixgw.venue.errors import CONFLICT, ActionRefused
from fixgw.venue.faults import active
from fixgw.venue.faults.active import REFUSALS, FaultKind
from fixgw.venue.faults.reports import REPORT_FAULTS
from fixgw.venue.sessions import Link, SessionContext
from fixgw.wire.encoding import clean, encoded
from fixgw.wire.standard import STANDARDS
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag

# The arguments that each kind takes besides `session`; a kind that is not here takes `count` and `msg_type`.
_TAKES = {
    FaultKind.DELAY: {"count", "msg_type", "seconds"},
    FaultKind.UNKNOWN_TAG: {"count", "msg_type", "tag", "value"},
    FaultKind.SET_FIELD: {"count", "msg_type", "tag", "value"},
    FaultKind.SILENCE: set(),
    FaultKind.MUTE_HEARTBEATS: {"count"},
    **{kind: {"count"} for kind in REPORT_FAULTS},
    FaultKind.RELEASE: set(),
    FaultKind.CLEAR: set(),
}


def _msg_type(text: str) -> str | None:
    return next(filter(None, (each.msg_type_named(text) for each in STANDARDS.values())), None)


SeqNum = Annotated[int, whole_number(1, 999_999_999), WithJsonSchema({"type": "integer", "minimum": 1})]
Count = Annotated[int, whole_number(0, 999_999_999), WithJsonSchema({"type": "integer", "minimum": 0})]
AnyMsgType = Annotated[str, from_text(_msg_type, "a MsgType(35) of FIX 4.4 or 4.2, such as 8 or ExecutionReport")]


class OnSession(Action):
    session: Line = Field(description="The FIX session's name, which is the client's SenderCompID(49).")

    def context(self, venue: Controls) -> SessionContext:
        known = venue.sessions.by_name
        if self.session not in known:
            raise ActionRefused(f"there is no FIX session {shown(self.session)}{suggestion(self.session, known)}")
        return known[self.session]

    def link(self, venue: Controls) -> Link:
        if (link := self.context(venue).link) is None:
            raise ActionRefused(f"the FIX session {self.session} is not logged on", CONFLICT)
        return link


class Disconnect(OnSession):
    """Close a session's connection, with no Logout."""

    def run(self, venue: Controls, now: int) -> None:
        link = self.link(venue)
        venue.pipeline.notices(
            link, link.connection.close(Cause.VENUE_DISCONNECT, "a control action closed the connection")
        )


class Logout(OnSession):
    """Send a Logout, and close the connection when the client answers, or after 2 seconds."""

    text: Line | None = Field(None, description="The Logout's Text(58).")

    def run(self, venue: Controls, now: int) -> None:
        link = self.link(venue)
        venue.pipeline.notices(link, link.connection.logout(self.text or "", now))


class SetSeqnums(OnSession):
    """Set a session's sequence numbers, unknown to the client. After a lower `next_out`, nothing earlier is resent."""

    next_in: SeqNum | None = Field(None, description="The MsgSeqNum(34) that the venue expects next.")
    next_out: SeqNum | None = Field(None, description="The MsgSeqNum(34) that the venue sends next.")

    def run(self, venue: Controls, now: int) -> None:
        if self.next_in is None and self.next_out is None:
            raise ActionRefused("give next_in, next_out or both")
        self.context(venue).session.set_seqnums(self.next_in, self.next_out)


class TestRequest(OnSession):
    """Send a TestRequest, which the client must answer with a Heartbeat."""

    id: Name | None = Field(None, description="The TestReqID(112); if none, TEST and the message's MsgSeqNum(34).")

    def run(self, venue: Controls, now: int) -> None:
        self.link(venue)  # refuses a session that is not logged on
        session = self.context(venue).session
        session.send(MsgType.TEST_REQUEST, encoded((Tag.TEST_REQ_ID, self.id or f"TEST{session.next_out}")), now)


class ResendRequest(OnSession):
    """Send a ResendRequest for messages that the venue already has. It ignores those that come again as duplicates."""

    begin: SeqNum = Field(1, description="The BeginSeqNo(7). The request is for all messages from there on.")

    def run(self, venue: Controls, now: int) -> None:
        self.link(venue)
        session = self.context(venue).session
        if self.begin >= session.next_in:
            raise ActionRefused(f"begin is {self.begin}, but the client has sent only up to {session.next_in - 1}")
        session.send(MsgType.RESEND_REQUEST, encoded((Tag.BEGIN_SEQ_NO, self.begin), (Tag.END_SEQ_NO, 0)), now)


class SequenceReset(OnSession):
    """Send a SequenceReset, and go on from its NewSeqNo(36)."""

    skip: Count = Field(0, description="How many numbers to pass over.")
    gap_fill: Flag = Field(False, description="Whether it has GapFillFlag(123)=Y.")
    new_seq_no: SeqNum | None = Field(
        None, description="The NewSeqNo(36), in place of `skip`. The venue's own numbers never go back."
    )

    def run(self, venue: Controls, now: int) -> None:
        if self.skip and self.new_seq_no:
            raise ActionRefused("give skip or new_seq_no, not both")
        self.link(venue)
        session = self.context(venue).session
        seq = session.next_out
        new_seq = self.new_seq_no or seq + 1 + self.skip
        if new_seq > LARGEST_NUMBER:
            raise ActionRefused(f"NewSeqNo(36) would be {new_seq}, and the most is {LARGEST_NUMBER}")
        body = encoded((Tag.GAP_FILL_FLAG, "Y" if self.gap_fill else None), (Tag.NEW_SEQ_NO, new_seq))
        session.send(MsgType.SEQUENCE_RESET, body, now)
        if new_seq > seq:
            session.set_seqnums(None, new_seq)
        else:
            session.spoiled.append(seq)  # the client is right to reject it


class Throttle(OnSession):
    """Reject a session's application messages above a rate."""

    messages_per_second: Rate = Field(description="How many in any second of market time; 0 ends the throttle.")

    def run(self, venue: Controls, now: int) -> None:
        self.context(venue).set_rate(self.messages_per_second)


class Fault(OnSession):
    """Make a session's next messages go wrong. It replaces an earlier fault of the same kind."""

    kind: Annotated[FaultKind, one_of(FaultKind)] = Field(
        description="`release` ends a `hold`, and `clear` ends every fault."
    )
    count: Count = Field(1, description="How many messages; 0 is until it is cleared.")
    msg_type: AnyMsgType | None = Field(
        None, description="Only this MsgType(35), by code or name; if none, application messages."
    )
    seconds: Annotated[Milliseconds, ABOVE_ZERO] | None = Field(None, description="For `delay`: how much market time.")
    tag: fields.Tag = Field(9999, description="For `unknown_tag` and `set_field`: the tag.")
    value: Line = Field("X", description="For `unknown_tag` and `set_field`: its value.")

    @model_validator(mode="after")
    def _fits_the_kind(self) -> Self:
        kind, arguments = self.kind, type(self).model_fields
        for name in arguments:
            takes = name in {"session", "kind", *_TAKES.get(kind, ("count", "msg_type"))}
            if not takes and getattr(self, name) != arguments[name].default:
                raise refusal(f"the kind {kind} takes no {name}")
        if kind == FaultKind.DELAY and self.seconds is None:
            raise refusal("the kind delay needs seconds")
        if kind == FaultKind.HOLD and self.msg_type not in (None, *AMENDMENTS):
            raise refusal("only cancels (F) and replaces (G, AC) can be held")
        if kind in REFUSALS and self.msg_type in (*ADMIN_TYPES, MsgType.BUSINESS_MESSAGE_REJECT):
            raise refusal(f"the kind {kind} answers only a request, such as an order or a cancel")
        if kind == FaultKind.POSS_RESEND and self.msg_type in ADMIN_TYPES:
            raise refusal("only an application message can have PossResend(97)")
        if kind == FaultKind.SET_FIELD and self.tag in (Tag.BEGIN_STRING, Tag.BODY_LENGTH, Tag.CHECK_SUM):
            raise refusal("set_field keeps the frame whole, so it takes no tag 8, 9 or 10; see wrong_length and garble")
        if kind == FaultKind.DROP_INBOUND and self.msg_type == MsgType.LOGON:
            raise refusal("a Logon cannot be dropped, since it is what names the session")
        return self

    def run(self, venue: Controls, now: int) -> None:
        context = self.context(venue)
        if self.kind == FaultKind.CLEAR:
            context.clear_faults()
            venue.admission.release(context)
        elif self.kind == FaultKind.RELEASE:
            context.faults.pop(FaultKind.HOLD, None)
            venue.admission.release(context)
        else:
            msg_type = MsgType.HEARTBEAT if self.kind == FaultKind.MUTE_HEARTBEATS else self.msg_type
            fault = active.Fault(self.count or None, msg_type, self.seconds or 0, self.tag, clean(self.value))
            venue.add_fault(context, self.kind, fault)
