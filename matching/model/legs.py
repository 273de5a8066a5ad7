"""The legs of a complex order, and the one name that a strategy has however they are ordered or signed."""

from typing import NamedTuple


class Leg(NamedTuple):
    series: str
    ratio: int  # negative: sold when the strategy is bought


Legs = tuple[Leg, ...]


def orientation(legs: Legs) -> int:
    """1 if buying these legs buys their strategy, and -1 if it sells it. A strategy buys its first series."""
    return 1 if min(legs).ratio > 0 else -1


def canonical(legs: Legs) -> Legs:
    sign = orientation(legs)
    return tuple(Leg(series, sign * ratio) for series, ratio in sorted(legs))


def strategy_name(legs: Legs) -> str:
    return " ".join(f"{ratio:+} {series}" for series, ratio in canonical(legs)) if legs else ""
