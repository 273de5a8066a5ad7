"""A measure's results: a number for each figure, which is one row of the printed table."""

from typing import NamedTuple


class Figure(NamedTuple):
    title: str
    unit: str
    more_is_better: bool = False


Readings = dict[Figure, float]
