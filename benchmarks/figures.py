"""What a measure gives."""

from typing import NamedTuple


class Figure(NamedTuple):
    title: str
    unit: str
    more_is_better: bool = False


Readings = dict[Figure, float]
