"""The machine, and the readings as a Markdown table."""

import os
import platform
import re
from pathlib import Path
from statistics import median

from benchmarks.figures import Figure

Results = dict[Figure, dict[str, list[float]]]
"""Every run's reading, by figure and then by venue."""


def hardware() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = re.search(
        r"^model name\s*: (.+)", cpu_info.read_text(encoding="utf-8") if cpu_info.exists() else "", re.MULTILINE
    )
    processor = model[1] if model else platform.processor() or platform.machine()
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}, {python}"


def table(results: Results, venues: list[str]) -> str:
    """Each cell is a median with its range. With two venues, the last column is the first over the second."""
    compared = len(venues) == 2
    rows = [["Figure", *venues] + [" / ".join(venues)] * compared]
    for figure, runs in results.items():
        row = [f"{figure.title} ({figure.unit})", *(_spread(runs[venue]) if venue in runs else "" for venue in venues)]
        if compared and (len(runs) < 2 or not median(runs[venues[1]])):
            row.append("")
        elif compared:
            ratio = median(runs[venues[0]]) / median(runs[venues[1]])
            row.append(f"{ratio:.2f} ({'more' if figure.more_is_better else 'less'} is better)")
        rows.append(row)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows)


def _spread(readings: list[float]) -> str:
    return f"{median(readings):,.0f} ({min(readings):,.0f} to {max(readings):,.0f})"
