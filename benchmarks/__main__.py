"""Measure fixgw over TCP, store on, beside a minimal venue on QuickFIX C++."""

import argparse
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from benchmarks import measures
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Readings
from benchmarks.report import Results, hardware, table
from benchmarks.venues import VENUES, Venue, baseline

MEASURES = {
    module.name: import_module(f"{measures.__name__}.{module.name}") for module in iter_modules(measures.__path__)
}


def _arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="measures:\n" + "\n".join(f"  {name:12} {module.__doc__}" for name, module in MEASURES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help="what to measure (default: all)")
    parser.add_argument("--runs", type=int, default=5, help="runs of each measure on each venue (default: 5)")
    parser.add_argument("--messages", type=int, default=40_000, help="messages a run, a multiple of 4 (default: 40000)")
    others = parser.add_mutually_exclusive_group()
    others.add_argument("--only", choices=VENUES, help="measure one venue alone")
    others.add_argument("--baseline", type=Path, metavar="CHECKOUT", help="compare with another checkout of fixgw")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.measures if name not in MEASURES]:
        parser.error(f"there is no measure {unknown[0]!r}; choose from {', '.join(MEASURES)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.messages < 4 or arguments.messages % 4:
        parser.error("--messages must be a positive multiple of 4")
    if arguments.baseline and not all((arguments.baseline / name).is_dir() for name in ("fixgw", "matching")):
        parser.error(f"--baseline {arguments.baseline} is not a checkout: it needs the folders fixgw and matching")
    return arguments


def _venues(arguments: argparse.Namespace) -> list[Venue]:
    if arguments.baseline:
        return [VENUES["fixgw"], baseline(arguments.baseline)]
    return [VENUES[arguments.only]] if arguments.only else list(VENUES.values())


def _measure(name: str, venue: Venue, messages: int) -> Readings:
    """A baseline may have the very fault that a measure looks for, so its failure does not end the comparison."""
    try:
        readings: Readings = MEASURES[name].measure(venue, messages)
    except BenchmarkError as error:
        if venue.checkout is None:
            raise
        print(f"{name} failed on the baseline, and this run gives no figures: {error}", file=sys.stderr)
        return {}
    return readings


def _run(names: list[str], venues: list[Venue], runs: int, messages: int) -> Results:
    results: Results = {}
    for name in names:
        for run in range(1, runs + 1):
            # The venues take turns, so that a slow spell of the machine falls on both.
            for venue in venues:
                if venue.is_peer and not getattr(MEASURES[name], "WITH_PEER", True):
                    continue
                print(f"{name}, run {run} of {runs}: {venue.title}", file=sys.stderr)
                for figure, reading in _measure(name, venue, messages).items():
                    results.setdefault(figure, {}).setdefault(venue.title, []).append(reading)
    return results


def main(argv: list[str] | None = None) -> int:
    arguments = _arguments(argv)
    venues = _venues(arguments)
    try:
        results = _run(arguments.measures or list(MEASURES), venues, arguments.runs, arguments.messages)
    except BenchmarkError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    print(hardware())
    print(f"--runs {arguments.runs} --messages {arguments.messages}: median (least to most), every reply checked\n")
    print(table(results, [venue.title for venue in venues]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
