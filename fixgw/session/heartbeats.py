"""Whether the client is still there."""

from fixgw.session.notices import Cause, Violation


class Silence:
    """A client is tested after HeartBtInt(108) and a fifth without a message, and given as long again to answer."""

    __slots__ = ("interval_ms", "since", "tested_at")

    def __init__(self, interval_ms: int, now: int) -> None:
        self.interval_ms = interval_ms
        self.since = now
        self.tested_at: int | None = None

    def calls_for_test(self, now: int) -> bool:
        return self.tested_at is None and self._too_long(now - self.since)

    def check(self, now: int) -> Violation | None:
        if self.tested_at is None or not self._too_long(now - self.tested_at):
            return None
        return Violation(
            Cause.HEARTBEAT_TIMEOUT,
            f"nothing came for {(now - self.since) / 1000:.1f} s, not even an answer to a TestRequest; "
            f"send a message at least every HeartBtInt(108)={self.interval_ms // 1000} s",
        )

    def _too_long(self, waited_ms: int) -> bool:
        return 0 < self.interval_ms * 6 // 5 <= waited_ms
