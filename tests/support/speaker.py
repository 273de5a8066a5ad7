"""A client that speaks any dialect. It sends fields just as they are typed, groups included."""

from pathlib import Path

from fixgw.settings.dialects import load_dialect
from fixgw.wire.framing import frame
from tests.support.broker import SERIES, Broker, expect, timestamp
from tests.support.strict import valid_messages

BY_PARTS = "55=XYZ|200=203512|205=21|201=1|202=50"
# What an order needs in each bundled dialect, beside its ID, side and amounts.
NEEDS = {
    "fix44": f"55={SERIES}",
    "fix42": f"21=1|{BY_PARTS}",
    "phlx": f"50=FIRM|{BY_PARTS}|59=0|204=0|77=O",
    "nom": f"{BY_PARTS}|59=0|77=O",
    "bx": f"{BY_PARTS}|59=0|77=O",
}
_HEADER = ("43", "50", "57", "97", "122")


def pairs(text):
    return [(int(tag), value) for tag, _, value in (part.partition("=") for part in text.split("|") if part)]


def typed(message):
    return "|".join(f"{tag}={value}" for tag, value in message)


class Speaker(Broker):
    """All that it receives is held to the dialect's published dictionary, and kept whole in `received`."""

    def __init__(self, harness, dialect, comp_id="BROKER1", needs=None, next_out=1, logon=""):
        self.definition = load_dialect(Path(dialect) if dialect not in NEEDS else dialect)
        self.dictionary = self.definition.published
        self.needs = needs or NEEDS.get(dialect) or NEEDS["fix44" if "4.4" in self.dictionary.version else "fix42"]
        self.received = []
        super().__init__(harness, comp_id, harness.settings["comp_id"] or self.definition.comp_id or "PHLX")
        self.next_out = next_out
        if logon is not None:
            expect(self.log_on(logon), "35=A")

    def encode(self, msg_type, text=""):
        """In a message with no group, a later field replaces an earlier one, and one with no value removes it."""
        given = [part.partition("=")[::2] for part in text.split("|") if part]
        if not any(tag in ("453", "555", "552", "9100") for tag, _ in given):
            given = list(dict(given).items())
        given.sort(key=lambda field: field[0] not in _HEADER)
        header = f"35={msg_type}|49={self.comp_id}|56={self.target}|34={self.next_out}|52={timestamp(self.harness.now)}"
        self.next_out += 1
        body = "".join(f"{tag}={value.strip()}\x01" for tag, value in given if value)  # a space sends an empty field
        return frame(self.dictionary.begin_string, header.replace("|", "\x01") + "\x01" + body)

    def terms(self, text):
        return f"{self.needs}|54=1|60={timestamp(self.harness.now)}|38=10|40=2|44=1.00|{text}"

    def cancel(self, text):
        return self.send("F", self.terms(f"40=|44=|21=|59=|204=|77=|{text}"))

    def status(self, text):
        return self.send("H", self.terms(f"40=|44=|21=|59=|204=|77=|60=|38=|{text}"))

    def write(self, data):
        messages = valid_messages(data, self.dictionary)
        self.received += messages
        self._inbox += map(dict, messages)


def speakers(start, *dialects, **settings):
    """A venue, and a logged-on client for each dialect. A dialect may come with more keys for its session."""
    sessions = [each if isinstance(each, dict) else {"dialect": each} for each in dialects]
    sessions = [{"comp_id": f"BROKER{number}", **each} for number, each in enumerate(sessions, 1)]
    harness = start(**{"comp_id": None, "sessions": sessions, **settings})
    return harness, *(Speaker(harness, each["dialect"], each["comp_id"]) for each in sessions)
