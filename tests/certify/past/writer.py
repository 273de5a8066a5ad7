"""Writes the log of a FIX session, one message at a time, as an engine would."""

from datetime import datetime, timedelta

from fixgw.certify.past.grading import grade_log
from fixgw.reports.results import Outcome
from fixgw.settings.dialects import load_dialect

SERIES = {55: "XYZ", 167: "OPT", 200: "202601", 201: 1, 202: 50}


def framed(fields, version="FIX.4.4"):
    body = "".join(f"{tag}={value}\x01" for tag, value in fields.items() if value is not None)
    text = f"8={version}\x019={len(body.encode())}\x01{body}"
    return f"{text}10={sum(text.encode()) % 256:03}\x01"


class Writer:
    """`oms` and `venue` write a message and give its fields. A field of None is left out."""

    def __init__(self, version="FIX.4.4", name="OMS", skew=0):
        self.version, self.name, self.skew = version, name, skew
        self.lines = []
        self.next = {True: 1, False: 1}
        self.now = datetime(2026, 1, 5, 14, 30)

    def stamp(self, skew=0):
        return f"{self.now + timedelta(seconds=skew):%Y%m%d-%H:%M:%S.%f}"[:-3]

    def wait(self, seconds):
        self.now += timedelta(seconds=seconds)

    def write(self, from_oms, msg_type, fields):
        self.wait(0.01)
        sender, target = (self.name, "VENUE") if from_oms else ("VENUE", self.name)
        header = {35: msg_type, 49: sender, 56: target, 34: self.next[from_oms], 52: self.stamp(self.skew * from_oms)}
        self.next[from_oms] += 34 not in fields
        message = header | {tag: fields[tag] for tag in (43, 97, 122, 50) if tag in fields} | fields
        self.lines.append(f"{self.stamp()} : {framed(message, self.version)}")
        return message

    def oms(self, msg_type, fields=None):
        return self.write(True, msg_type, fields or {})

    def venue(self, msg_type, fields=None):
        return self.write(False, msg_type, fields or {})

    def log_on(self, reset=False):
        if reset:
            self.next = {True: 1, False: 1}
        fields = {98: 0, 108: 30, 141: "Y" if reset else None}
        self.oms("A", fields)
        self.venue("A", fields)

    def log_out(self):
        self.oms("5")
        self.venue("5")

    def idle(self, beats=1):
        for _ in range(beats):
            self.wait(30)
            self.oms("0")
            self.venue("0")

    def request(self, msg_type, cl_ord_id, fields=None):
        terms = {} if msg_type == "F" else {21: 1, 40: 2, 44: "1.05"}
        return self.oms(msg_type, {11: cl_ord_id, **SERIES, 54: 1, 38: 10, 60: self.stamp(), **terms, **(fields or {})})

    def report(self, cl_ord_id, exec_type, status=None, fields=None):
        known = {37: "O1", 17: len(self.lines), 11: cl_ord_id, 150: exec_type, 39: status or exec_type, 38: 10}
        return self.venue("8", known | (fields or {}))

    def order(self, cl_ord_id, fields=None):
        sent = self.request("D", cl_ord_id, fields)
        self.report(cl_ord_id, "0")
        return sent

    def replace(self, cl_ord_id, original):
        self.request("G", cl_ord_id, {41: original})
        self.report(cl_ord_id, "5", "0", {41: original})

    def cancel(self, cl_ord_id, original):
        self.request("F", cl_ord_id, {41: original})
        self.report(cl_ord_id, "4", "4", {41: original})

    def refuse(self, cl_ord_id, original, reason=0):
        self.venue("9", {37: "NONE", 11: cl_ord_id, 41: original, 39: "8", 434: 1, 102: reason})

    def resend(self, message, changes=None):
        fields = {tag: value for tag, value in message.items() if tag != 52} | {43: "Y", 122: message[52]}
        return self.write(message[49] == self.name, message[35], fields | (changes or {}))

    def gap_fill(self, from_oms, seq, new, changes=None):
        fields = {34: seq, 43: "Y", 122: self.stamp(self.skew * from_oms), 123: "Y", 36: new}
        self.write(from_oms, "4", fields | (changes or {}))

    def lose(self, write):
        """Write a message that never reaches the log."""
        message = write()
        self.lines.pop()
        return message


def grade(folder, lines, dialect=None, session=None):
    path = folder / "fix.log"
    path.write_bytes("".join(f"{line}\n" for line in lines).encode())
    return grade_log(path, dialect and load_dialect(dialect), session)


def with_outcome(result, outcome):
    return {case.id.removeprefix("log-") for case in result.cases if case.outcome is outcome}


def failures(result):
    return {case.id.removeprefix("log-"): case.failure.cause for case in result.cases if case.outcome is Outcome.FAILED}


def case(result, word):
    return next(each for each in result.cases if each.id == f"log-{word}")
