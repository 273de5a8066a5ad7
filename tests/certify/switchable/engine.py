"""A small FIX initiator that shares no code with the venue. It is sound, but for the bugs that are switched on."""

import re
import socket
import time
from contextlib import suppress
from datetime import UTC, datetime

BUGS = frozenset(
    {
        *("sends_no_heartbeats", "ignores_test_requests", "omits_test_req_id"),
        *("never_notices_silence", "never_leaves_a_silent_venue"),
        *("accepts_wrong_checksum", "accepts_wrong_body_length", "counts_garbled_messages"),
        *("disconnects_on_garbled", "takes_each_read_for_a_message"),
        *("ignores_gaps", "drops_poss_dups", "ends_session_on_poss_dup", "ignores_too_low"),
        *("ignores_sequence_reset", "checks_number_of_sequence_reset", "ignores_new_seq_no_of_gap_fill"),
        *(
            "obeys_early_gap_fill",
            "drops_poss_resends",
            "obeys_backward_reset",
            "rejects_unfamiliar_tags",
            "drops_reports_with_unknown_tags",
        ),
        *("ignores_resend_requests", "drops_early_resend_request", "resends_admin_messages"),
        *("resends_without_poss_dup", "resends_under_new_number", "resends_as_new_order"),
        *("resends_without_orig_sending_time", "resends_with_other_content", "misstates_orig_sending_time"),
        *("gap_fills_too_far", "gap_fills_without_poss_dup", "resets_in_place_of_gap_fill", "gap_fills_over_orders"),
        *("restarts_numbers_on_reconnect", "resets_on_reconnect", "ignores_gap_at_logon"),
        *("ignores_resend_request_at_logon", "ignores_logout", "closes_without_logout"),
        *("forgets_venue_number", "ignores_comp_ids", "disconnects_on_invalid_message"),
    }
)
# What FIX allows, though few engines do it.
HABITS = frozenset({"labels_own_heartbeats", "rejects_user_defined_tags", "discards_early_messages"})

ADMIN = frozenset("012345A")
GAP_FILLED = ADMIN - {"3"}
# The venue sends none of these unless a fault adds it.
UNFAMILIAR_TAGS = frozenset({198, 9999})
_FRAME = re.compile(rb"8=FIX[^\x01]*\x019=(\d+)\x01(.*?\x01)10=(\d{3})\x01", re.DOTALL)


def stamp():
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]


class Engine:
    """One thread drives it: `read` when `socket` is readable, and `tick` now and then."""

    def __init__(self, port, bugs, make_book, begin_string="FIX.4.4", heartbeat=30):
        self.socket = None
        self.bugs = bugs
        self.book = make_book(bugs, self.send, begin_string)
        self._port, self._begin_string, self._heartbeat = port, begin_string, heartbeat
        self._next_in = self._next_out = 1
        self._sent = {}
        self._logons = 0

    def log_on(self):
        self.socket = socket.create_connection(("127.0.0.1", self._port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._buffer, self._early, self._asked_to = b"", {}, 0
        self._heard_at, self._tested, self._said_logout = time.monotonic(), False, False
        resets = self._logons and "resets_on_reconnect" in self.bugs
        if resets or "restarts_numbers_on_reconnect" in self.bugs:
            self._next_in = self._next_out = 1
        if "forgets_venue_number" in self.bugs:
            self._next_in = 1
        self._logon_seq = self.send("A", [(98, "0"), (108, str(self._heartbeat)), *[(141, "Y")] * bool(resets)])

    def log_out(self, text=None):
        if "closes_without_logout" in self.bugs:
            self.close()
            return
        self._said_logout = True
        self.send("5", [(58, text)] if text else [])

    def close(self):
        if self.socket:
            self.socket.close()
        self.socket = None

    def send(self, msg_type, body):
        """Returns the MsgSeqNum(34). With no connection the message is only stored, for a resend."""
        seq, self._next_out = self._next_out, self._next_out + 1
        self._sent[seq] = msg_type, (now := stamp()), list(body)
        self._write(msg_type, seq, body, now)
        return seq

    def tick(self):
        now = time.monotonic()
        silence = (now - self._heard_at) / self._heartbeat
        if silence > 2.4 and self._tested and "never_leaves_a_silent_venue" not in self.bugs:
            self.close()
        elif silence > 1.2 and not self._tested and "never_notices_silence" not in self.bugs:
            self._tested = True
            self.send("1", [(112, "ANYONE")])
        elif now - self._spoke_at >= self._heartbeat and "sends_no_heartbeats" not in self.bugs:
            self.send("0", [(112, stamp())] if "labels_own_heartbeats" in self.bugs else [])

    def read(self):
        data = b""
        with suppress(OSError):
            data = self.socket.recv(65536)
        if not data:
            self.close()
            return
        self._buffer = data if "takes_each_read_for_a_message" in self.bugs else self._buffer + data
        while self.socket and (frame := _FRAME.search(self._buffer)):
            self._buffer = self._buffer[frame.end() :]
            if self._is_whole(frame):
                fields = (each.partition("=") for each in frame[0].decode("latin-1").split("\x01")[:-1])
                self._heard_at, self._tested = time.monotonic(), False
                self._arrive([(int(tag), value) for tag, _, value in fields])
            elif "counts_garbled_messages" in self.bugs:
                self._next_in += 1
            elif "disconnects_on_garbled" in self.bugs:
                self.close()
        if "takes_each_read_for_a_message" in self.bugs and self._buffer.startswith(b"8="):
            self._next_in += 1  # It takes the first piece for a message that it has no use for.

    def _is_whole(self, frame):
        return (int(frame[1]) == len(frame[2]) or "accepts_wrong_body_length" in self.bugs) and (
            int(frame[3]) == sum(frame[0][:-7]) % 256 or "accepts_wrong_checksum" in self.bugs
        )

    def _write(self, msg_type, seq, body, now, flags=()):
        pairs = [(35, msg_type), (49, "OMS"), (56, "VENUE"), (34, seq), (52, now), *flags, *body]
        text = "".join(f"{tag}={value}\x01" for tag, value in pairs).encode("latin-1")
        raw = b"8=%b\x019=%d\x01%b" % (self._begin_string.encode(), len(text), text)
        self._spoke_at = time.monotonic()
        if self.socket:
            with suppress(OSError):
                self.socket.sendall(b"%b10=%03d\x01" % (raw, sum(raw) % 256))

    def _arrive(self, pairs):
        fields = dict(pairs)
        seq, kind = int(fields[34]), fields[35]
        if fields[56] != "OMS" and "ignores_comp_ids" not in self.bugs:
            self._next_in += seq == self._next_in
            self._reject(fields, 9)
            self._abort("CompID problem")
        elif kind == "4" and fields.get(123) != "Y" and not self._counts_reset(seq):
            self._on_reset(fields)
        elif seq < self._next_in:
            tolerated = "ends_session_on_poss_dup" not in self.bugs if fields.get(43) == "Y" else False
            if not tolerated and "ignores_too_low" not in self.bugs:
                self._abort(f"MsgSeqNum too low, expecting {self._next_in} but received {seq}")
        elif seq > self._next_in and not self._overlooks_gap(kind):
            self._on_early(seq, pairs, fields)
        else:
            self._next_in = seq + 1
            self._process(pairs, fields)
        while self.socket and self._next_in in self._early:
            pairs = self._early.pop(self._next_in)
            self._next_in += 1
            if pairs:
                self._process(pairs, dict(pairs))

    def _counts_reset(self, seq):
        return "checks_number_of_sequence_reset" in self.bugs and seq > self._next_in

    def _overlooks_gap(self, kind):
        bug = {"A": "ignores_gap_at_logon", "4": "obeys_early_gap_fill"}.get(kind)
        return "ignores_gaps" in self.bugs or bug in self.bugs

    def _on_early(self, seq, pairs, fields):
        at_once = fields[35] in "A52"
        if at_once and not (fields[35] == "2" and "drops_early_resend_request" in self.bugs):
            self._process(pairs, fields)
        if "discards_early_messages" not in self.bugs:
            self._early[seq] = None if at_once else pairs
        if self.socket and self._asked_to < self._next_in:
            self._asked_to = seq
            self.send("2", [(7, str(self._next_in)), (16, "0")])

    def _on_reset(self, fields):
        if "ignores_sequence_reset" in self.bugs:
            self._next_in += int(fields[34]) == self._next_in
        elif int(fields[36]) >= self._next_in or "obeys_backward_reset" in self.bugs:
            self._next_in, self._asked_to = int(fields[36]), 0
        else:
            self._reject(fields, 5)

    def _process(self, pairs, fields):
        match fields[35]:
            case "0":
                pass
            case "1":
                if "ignores_test_requests" not in self.bugs:
                    self.send("0", [] if "omits_test_req_id" in self.bugs else [(112, fields[112])])
            case "2":
                self._on_resend_request(int(fields[7]), int(fields[16]))
            case "4":
                if "ignores_new_seq_no_of_gap_fill" not in self.bugs:
                    self._next_in = max(self._next_in, int(fields[36]))
            case "5":
                if not self._said_logout and "ignores_logout" not in self.bugs:
                    self.send("5", [])
                self.close()
            case "A":
                self._logons += 1
                if self._logons > 1:
                    self.book.reconnected()
            case _:
                self._on_application(pairs, fields)

    def _on_application(self, pairs, fields):
        is_user_defined = max(fields) >= 5000
        if fields[35] == "ZZ":
            self.close() if "disconnects_on_invalid_message" in self.bugs else self._reject(fields, 11)
        elif ("rejects_unfamiliar_tags" in self.bugs and not UNFAMILIAR_TAGS.isdisjoint(fields)) or (
            "rejects_user_defined_tags" in self.bugs and is_user_defined
        ):
            self._reject(fields, 0)
        elif not (
            ("drops_reports_with_unknown_tags" in self.bugs and is_user_defined)
            or ("drops_poss_dups" in self.bugs and fields.get(43) == "Y")
            or ("drops_poss_resends" in self.bugs and fields.get(97) == "Y")
        ):
            self.book.receive(pairs)

    def _reject(self, fields, reason):
        self.send("3", [(45, fields[34]), (373, str(reason))])

    def _abort(self, text):
        self.log_out(text)
        self.close()

    def _on_resend_request(self, begin, end):
        at_logon = begin < self._logon_seq
        if "ignores_resend_requests" in self.bugs or (at_logon and "ignores_resend_request_at_logon" in self.bugs):
            return
        last = min(end or self._next_out, self._next_out - 1)
        as_new = []
        for seq in range(begin, last + 1):
            kind, first_sent, body = self._sent[seq]
            if kind not in ADMIN and not self.bugs.isdisjoint({"resends_under_new_number", "resends_as_new_order"}):
                as_new.append((kind, body))
            elif self._resends(kind):
                self._gap_fill(begin, seq)
                self._resend(kind, seq, first_sent, body)
                begin = seq + 1
        self._gap_fill(begin, last + 1 + 3 * ("gap_fills_too_far" in self.bugs))
        for kind, body in as_new:
            self.send(kind, _changed(body, 11, lambda old: f"{old}R") if "resends_as_new_order" in self.bugs else body)

    def _resends(self, kind):
        return "resends_admin_messages" in self.bugs if kind in GAP_FILLED else "gap_fills_over_orders" not in self.bugs

    def _resend(self, kind, seq, first_sent, body):
        now = stamp()
        flags = [(43, "Y"), (122, "20200101-00:00:00" if "misstates_orig_sending_time" in self.bugs else first_sent)]
        if "resends_without_poss_dup" in self.bugs:
            flags = []
        if "resends_without_orig_sending_time" in self.bugs:
            flags = flags[:1]
        if "resends_with_other_content" in self.bugs:
            body = _changed(body, 38, lambda old: str(int(old) + 1))
        self._write(kind, seq, body, now, flags)

    def _gap_fill(self, seq, new_seq):
        if seq < new_seq:
            now = stamp()
            flags = [] if "gap_fills_without_poss_dup" in self.bugs else [(43, "Y"), (122, now)]
            mode = [] if "resets_in_place_of_gap_fill" in self.bugs else [(123, "Y")]
            self._write("4", seq, [*mode, (36, str(new_seq))], now, flags)


def _changed(body, wanted, change):
    return [(tag, change(value) if tag == wanted else value) for tag, value in body]
