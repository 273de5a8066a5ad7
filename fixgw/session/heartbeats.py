"""Whether the client is still there."""

from fixgw.session.notices import Cause, Violation


class Silence:
    """A client is tested after HeartBtInt(108) and a fifth without a message, and given as long again to answer.

    Time in which the venue was not reading counts towards neither.
    """

    __slots__ = ("_excused", "interval_ms", "since", "tested_at")

    def __init__(self, interval_ms: int, now: int) -> None:
        self.interval_ms = interval_ms
        self.since = now  # when the client was last heard
        self.tested_at: int | None = None  # when the TestRequest that it has not answered was sent
        self._excused: dict[int, int] = {}  # the milliseconds excused after each of those two moments

    def excuse(self, since: int, now: int) -> None:
        self._excused = {
            start: self._excused.get(start, 0) + max(0, now - max(since, start))
            for start in (self.since, self.tested_at)
            if start is not None
        }

    def length_ms(self, now: int) -> int:
        return self._counted_ms(self.since, now)

    def calls_for_test(self, now: int) -> bool:
        return self.tested_at is None and self._too_long(self.since, now)

    def check(self, now: int) -> Violation | None:
        if self.tested_at is None or not self._too_long(self.tested_at, now):
            return None
        return Violation(
            Cause.HEARTBEAT_TIMEOUT,
            f"nothing came for {(now - self.since) / 1000:.1f} s, not even an answer to a TestRequest; "
            f"send a message at least every HeartBtInt(108)={self.interval_ms // 1000} s",
        )

    def _too_long(self, start: int, now: int) -> bool:
        return 0 < self.interval_ms * 6 // 5 <= self._counted_ms(start, now)

    def _counted_ms(self, start: int, now: int) -> int:
        return now - start - self._excused.get(start, 0)
