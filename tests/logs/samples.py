"""Logs written by hand from the FIX specification and the venue's rules of engagement."""

from collections import Counter
from datetime import datetime, timedelta

SERIES = "XYZ351221C00050000"
START = datetime(2024, 3, 4, 15, 0)


def framed(body, version="FIX.4.4", encoding="utf-8"):
    """`body` has | for SOH. A ¦ stands for a | that is part of a value."""
    body = body.replace("|", "\x01").replace("¦", "|") + "\x01"
    text = f"8={version}\x019={len(body.encode(encoding))}\x01{body}"
    return f"{text}10={sum(text.encode(encoding)) % 256:03}\x01"


class Log:
    def __init__(self, version="FIX.4.4", first_seq=1):
        self.lines = []
        self.time = START
        self._version = version
        self._first_seq = first_seq
        self._counts = Counter()

    def __str__(self):
        return "".join(f"{line}\n" for line in self.lines)

    def wait(self, seconds):
        self.time += timedelta(seconds=seconds)

    @property
    def stamp(self):
        return f"{self.time:%Y%m%d-%H:%M:%S.%f}"[:-3]

    def add(self, sender, target, msg_type, body=""):
        seq = self._first_seq + self._counts[sender, target]
        self._counts[sender, target] += 1
        header = f"35={msg_type}|49={sender}|56={target}|34={seq}|52={self.stamp}"
        self.lines.append(framed(f"{header}|{body}".rstrip("|"), self._version))

    def log_on(self, client="OMS", extra=""):
        self.add(client, "PHLX", "A", f"98=0|108=30|{extra}")
        self.add("PHLX", client, "A", "98=0|108=30")

    def log_out(self, client="OMS"):
        self.add(client, "PHLX", "5")
        self.add("PHLX", client, "5")

    def order(self, name, side=1, price="0.50", client="OMS", extra=""):
        self.add(client, "PHLX", "D", f"11={name}|{terms(side, price)}|60={self.stamp}|{extra}")

    def report(self, name, state, side=1, price="0.50", client="OMS", order=None):
        ids = f"37=PROD-{order or name}|11={name}|17=X{len(self.lines)}"
        self.add("PHLX", client, "8", f"{ids}|{terms(side, price)}|{state}|60={self.stamp}")

    def rest(self, name, side=1, price="0.50", client="OMS"):
        self.order(name, side, price, client)
        self.report(name, NEW, side, price, client)

    def cancel(self, name):
        self.add("OMS", "PHLX", "F", f"37=PROD-{name}|41={name}|11={name}-X|55={SERIES}|54=1|60={self.stamp}")
        self.report(f"{name}-X", f"150=4|39=4|151=0|14=0|6=0|41={name}", order=name)


NEW = "150=0|39=0|151=10|14=0|6=0"


def terms(side, price):
    return f"55={SERIES}|54={side}|38=10|40=2|44={price}|59=0"


def filled(price, liquidity):
    return f"150=F|39=2|151=0|14=10|6={price}|31={price}|32=10|851={liquidity}"


def trading_day():
    """On the demo venue, which quotes 1.00 by 1.10: an order that rests and is cancelled, and one that trades."""
    log = Log()
    log.log_on(extra="553=trader|554=hunter2")
    log.rest("A")
    log.wait(1.5)
    log.rest("B", price="1.10")
    log.report("B", filled("1.10", 2), price="1.10")
    log.cancel("A")
    log.log_out()
    return log
