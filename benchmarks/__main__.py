"""Measure fixgw over TCP, store on, beside a minimal venue on QuickFIX C++."""

import argparse
import sys
from importlib import import_module
from pkgutil import iter_modules

from benchmarks import measures
from benchmarks.errors import BenchmarkError
from benchmarks.report import Results, hardware, table
from benchmarks.venues import VENUES, Venue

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
    parser.add_argument("--only", choices=VENUES, help="measure one venue alone")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.measures if name not in MEASURES]:
        parser.error(f"there is no measure {unknown[0]!r}; choose from {', '.join(MEASURES)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.messages < 4 or arguments.messages % 4:
        parser.error("--messages must be a positive multiple of 4")
    return arguments


def _run(names: list[str], venues: list[Venue], runs: int, messages: int) -> Results:
    results: Results = {}
    for name in names:
        for run in range(1, runs + 1):
            # The venues take turns, so that a slow spell of the machine falls on both.
            for venue in venues:
                if venue is not VENUES["fixgw"] and not getattr(MEASURES[name], "WITH_PEER", True):
                    continue
                print(f"{name}, run {run} of {runs}: {venue.title}", file=sys.stderr)
                for figure, reading in MEASURES[name].measure(venue, messages).items():
                    results.setdefault(figure, {}).setdefault(venue.title, []).append(reading)
    return results


def main(argv: list[str] | None = None) -> int:
    arguments = _arguments(argv)
    venues = [VENUES[arguments.only]] if arguments.only else list(VENUES.values())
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
