"""Tells whether the machine has restarted. If it has not, all that a killed process wrote is still there."""

import time
from contextlib import suppress
from pathlib import Path

_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
_CLOCK_DRIFT_SECONDS = 2


def current() -> str:
    """The system's ID for this boot. Where it has none: the time of the boot, and the seconds since then."""
    with suppress(OSError):
        return _BOOT_ID.read_text(encoding="ascii").strip()
    uptime = time.monotonic()
    return f"{time.time() - uptime} {uptime}"


def is_current(earlier: str) -> bool:
    """Whether `current` gave this since the last boot. Setting the clock can cause a wrong no, which is safe."""
    now = current()
    if " " not in now or " " not in earlier:
        return now == earlier
    booted, uptime = map(float, now.split())
    earlier_booted, earlier_uptime = map(float, earlier.split())
    return abs(booted - earlier_booted) <= _CLOCK_DRIFT_SECONDS and uptime >= earlier_uptime
