"""The checks of one connection: its Logon, Heartbeats, TestRequests and Logout."""

from collections import deque

from fixgw.certify.past import checks
from fixgw.certify.past.entries import Entry
from fixgw.certify.past.marks import Marks
from fixgw.certify.past.timing import MOST_WAITING, RACE_SECONDS, Clocks, Due, seconds_between
from fixgw.wire.tags import ADMIN_TYPES, MsgType, Tag

_LATE = 1.2  # Of HeartBtInt(108). FIX suggests a fifth of it as the time that transmission may take.
_DEAD = 2
_JITTER_SECONDS = 0.5


class Connection:
    """A log shows no sockets, so a connection lasts from one exchange of Logons to the next."""

    def __init__(self, marks: Marks, clocks: Clocks, interval: int = 0) -> None:
        self.interval = interval
        self.logons: dict[bool, Entry] = {}  # These three go by whether the OMS sent the message.
        self.logouts: dict[bool, Entry] = {}
        self.last: dict[bool, Entry] = {}
        self._marks = marks
        self._clocks = clocks
        self._test_requests: deque[Due] = deque()
        self._early_answers: deque[Entry] = deque(maxlen=MOST_WAITING)
        self._logout: Due | None = None
        self._probe: Entry | None = None  # The OMS's last TestRequest.

    def awaits_logon(self, from_oms: bool) -> bool:
        return bool(self.logons) and from_oms not in self.last

    def is_before_it(self, entry: Entry, from_oms: bool) -> bool:
        """Whether this is a message of the connection before, which was logged late."""
        if not self.awaits_logon(from_oms):
            return False
        logon = self.logons[not from_oms]
        return (-self._clocks.since(logon, entry) if from_oms else self._clocks.since(entry, logon)) > _JITTER_SECONDS

    def log_on(self, logon: Entry, from_oms: bool) -> None:
        self.logons[from_oms] = self.last[from_oms] = logon
        if from_oms or len(self.logons) == 1:
            self.interval = logon.number(Tag.HEART_BT_INT)
        if len(self.logons) == 2:
            self._clocks.compare(self.logons[False], self.logons[True])
        if from_oms:
            self._marks.exercise(checks.LOGON)
            if logon.get(Tag.RESET_SEQ_NUM_FLAG) == "Y" and logon.seq > 1:
                text = f"a Logon with ResetSeqNumFlag(141) has MsgSeqNum(34) {logon.seq}, and must have 1"
                self._marks.fail(checks.LOGON, text, logon)

    def sent(self, entry: Entry, follows: bool) -> None:
        """`follows` says that the log lacks no message of the OMS just before this one."""
        last, self.last[True] = self.last.get(True), entry
        if last is None and entry.seq == 1 and not entry.is_resend and entry.msg_type != MsgType.LOGOUT:
            self._marks.fail(checks.LOGON, f"the first message is a {entry.name}, and must be a Logon", entry)
        if not follows:
            self.excuse()
            self.logouts.clear()
            self._logout = None
        elif True in self.logouts:
            self._check_after_logout(entry)
        elif last:
            self._check_heartbeat(last, entry)
        if entry.msg_type == MsgType.HEARTBEAT and entry.get(Tag.TEST_REQ_ID):
            self._take_answer(entry)
        elif entry.msg_type == MsgType.TEST_REQUEST:
            self._probe = entry
        elif entry.msg_type in (MsgType.SEQUENCE_RESET, MsgType.RESEND_REQUEST):
            self.excuse()  # A gap fill may take the place of the TestRequest, or of its answer.
        elif entry.msg_type == MsgType.LOGOUT:
            self.logouts[True] = entry
            self._marks.exercise(checks.LOGOUT)
        for due in (*self._test_requests, *filter(None, [self._logout])):
            due.note(entry, self._clocks)

    def received(self, entry: Entry, follows: bool, is_held: bool) -> None:
        """`is_held` says that a gap keeps the OMS from acting on the message."""
        last, self.last[False] = self.last.get(False), entry
        if last and follows and not self.logouts:
            self._check_silence(last, entry)
        if is_held or entry.is_resend:
            return
        if entry.msg_type == MsgType.LOGOUT:
            self.logouts[False] = entry
            self._logout = Due(entry)
        elif entry.msg_type == MsgType.TEST_REQUEST and entry.get(Tag.TEST_REQ_ID):
            self._await_answer(entry)

    def excuse(self) -> None:
        self._test_requests.clear()

    def close(self, next_logon: Entry | None) -> None:
        marks = self._marks
        for due in self._test_requests:
            self._judge(due)
        if self.refusal:
            text = f"the venue refused the Logon: {self.refusal.get(Tag.TEXT) or 'it gave no reason'}"
            marks.warn(checks.LOGON, text, self.logons[True], self.refusal)
        elif self._logout and True not in self.logouts:
            if later := self._logout.ignored_by:
                text = f"the OMS did not answer this Logout, and went on with a {later.name} on line {later.line}"
                marks.fail(checks.LOGOUT, text, self._logout.cause, later)
            elif next_logon:
                marks.warn(checks.LOGOUT, "the log has no answer to this Logout", self._logout.cause)
        elif next_logon and len(self.last) == 2 and not self.logouts:
            marks.warn(checks.LOGOUT, "the connection before this Logon ended with no Logout", next_logon)
        if len(self.last) == 2 and not self.logouts and self._is_unprobed(self.last[False]):
            seconds = self._clocks.since(self.last[False], self.last[True])
            if self.interval and seconds > self.interval * _DEAD + RACE_SECONDS:
                text = f"the OMS went on for {seconds:.0f} s after the venue's last message, and sent no TestRequest"
                marks.warn(checks.SILENCE, text, self.last[True], self.last[False])

    @property
    def refusal(self) -> Entry | None:
        return self.logouts.get(False) if self.logons.keys() == {True} else None

    def _check_after_logout(self, entry: Entry) -> None:
        if entry.is_resend or entry.msg_type in ADMIN_TYPES:
            return
        logout = self.logouts[True]
        text = f"a {entry.name} follows the OMS's Logout on line {logout.line}, with no Logon between them"
        is_over = False in self.logouts and self._clocks.had_time(self.logouts[False], entry)
        (self._marks.fail if is_over else self._marks.warn)(checks.LOGOUT, text, entry, logout)

    def _check_heartbeat(self, last: Entry, entry: Entry) -> None:
        seconds = seconds_between(last, entry)
        if not self.interval or seconds < self.interval - 1 or seconds <= 0:
            return
        self._marks.exercise(checks.HEARTBEATS)
        if seconds > self.interval * _LATE + 1:
            text = f"the OMS sent nothing for {seconds:.0f} s before this, and HeartBtInt(108) is {self.interval}"
            is_dead = seconds > self.interval * _DEAD + 1 and entry.msg_type != MsgType.LOGOUT
            (self._marks.fail if is_dead else self._marks.warn)(checks.HEARTBEATS, text, entry, last)

    def _check_silence(self, last: Entry, entry: Entry) -> None:
        seconds = seconds_between(last, entry)
        if not self.interval or seconds <= self.interval * _LATE:
            return
        if not self._is_unprobed(last):
            self._marks.exercise(checks.SILENCE)
            return
        limit = self.interval * _DEAD + RACE_SECONDS
        sent = self.last.get(True)
        if sent and seconds > limit and self._clocks.since(last, sent) > limit:
            text = f"the venue sent nothing for {seconds:.0f} s after this, and the OMS sent no TestRequest"
            self._marks.fail(checks.SILENCE, text, last, sent, entry)

    def _is_unprobed(self, received: Entry) -> bool:
        return self._probe is None or self._probe.line < received.line

    def _await_answer(self, request: Entry) -> None:
        for answer in self._early_answers:
            if answer.get(Tag.TEST_REQ_ID) == request.get(Tag.TEST_REQ_ID) and answer in self._marks.recent:
                self._early_answers.remove(answer)
                self._marks.exercise(checks.TEST_REQUESTS)
                return
        self._test_requests.append(Due(request))
        if len(self._test_requests) > MOST_WAITING:
            self._judge(self._test_requests.popleft())

    def _take_answer(self, heartbeat: Entry) -> None:
        for due in self._test_requests:
            if due.cause.get(Tag.TEST_REQ_ID) == heartbeat.get(Tag.TEST_REQ_ID):
                self._test_requests.remove(due)
                self._marks.exercise(checks.TEST_REQUESTS)
                return
        self._early_answers.append(heartbeat)

    def _judge(self, due: Due) -> None:
        text = f"no Heartbeat has this TestRequest's TestReqID(112), {due.cause.get(Tag.TEST_REQ_ID)}"
        if later := due.ignored_by:
            text += f", though the OMS went on with a {later.name} on line {later.line}"
            self._marks.fail(checks.TEST_REQUESTS, text, due.cause, later)
        elif False in self.logouts and seconds_between(due.cause, self.logouts[False]) > RACE_SECONDS:
            text += ", and the venue logged out; the line may have been down"
            self._marks.warn(checks.TEST_REQUESTS, text, due.cause, self.logouts[False])
