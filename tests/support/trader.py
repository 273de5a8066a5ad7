"""A client that sends the messages with repeating groups: spreads, crosses and quotes."""

from fixgw.wire.framing import frame
from fixgw.wire.standard import FIX44
from tests.support.broker import SERIES, Broker, expect, timestamp

HIGHER = "XYZ351221C00055000"
LEGS = f"555=2|600={SERIES}|624=1|600={HIGHER}|624=2"


class Trader(Broker):
    """Of a tag that is repeated in what it receives, it keeps the last value."""

    def __init__(self, harness, comp_id="BROKER1"):
        super().__init__(harness, comp_id, "PHLX")
        expect(self.log_on(), "35=A")

    def send_as_typed(self, msg_type, text):
        header = f"35={msg_type}|49={self.comp_id}|56={self.target}|34={self.next_out}|52={timestamp(self.harness.now)}"
        self.next_out += 1
        return self.send_bytes(
            frame(FIX44.begin_string, "".join(f"{part}\x01" for part in f"{header}|{text}".split("|") if part))
        )

    def spread(self, text, legs=LEGS, side=1, quantity=10, price="1.00"):
        """With 41 in the text it is a replace."""
        terms = f"54={side}|55=XYZ|{legs}|60={timestamp(self.harness.now)}|38={quantity}|40=2|44={price}"
        return self.send_as_typed("AC" if "41=" in text else "AB", f"{text}|{terms}")

    def cross(self, agency, initiator, price="1.05", quantity=10, instrument=f"55={SERIES}"):
        sides = f"552=2|54=1|11={agency}|38={quantity}|54=2|11={initiator}|38={quantity}"
        terms = f"{instrument}|60={timestamp(self.harness.now)}|40=2|44={price}"
        return self.send_as_typed("s", f"548=X|549=1|550=0|{sides}|{terms}")

    def quote(self, text, series=SERIES):
        return self.send_as_typed("S", f"55={series}|{text}")

    def mass_quote(self, quote_id, *entries):
        count = len(entries)
        return self.send_as_typed("i", f"117={quote_id}|296=1|302=S|304={count}|295={count}|{'|'.join(entries)}")


def quote_legs(harness, size=100):
    """The house's quotes, which make the spread 0.90 by 1.20."""
    harness.act("quote", series=SERIES, bid="2.00", ask="2.20", bid_size=size, ask_size=size)
    harness.act("quote", series=HIGHER, bid="1.00", ask="1.10", bid_size=size, ask_size=size)
