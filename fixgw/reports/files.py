"""Writes the report files that a command was asked for."""

import os
from itertools import combinations
from pathlib import Path

from fixgw.reports.results import RunResult
from fixgw.settings.errors import InputError


def check_writable(*paths: Path | None) -> None:
    """Refuse, before a run starts, a report that could not be written at its end. Nothing is created or changed."""
    given = [path for path in paths if path is not None]
    for path in given:
        if cause := _obstacle(path):
            raise InputError(f"Cannot write the report {path}: {cause}.")
    for one, other in combinations(given, 2):
        if os.path.realpath(one) == os.path.realpath(other):
            raise InputError(f"Two reports would be written to {one}. Give each a file of its own.")


def write_reports(
    run: RunResult, junit: Path | None = None, json: Path | None = None, html: Path | None = None
) -> None:
    """Folders are made as needed. A report that cannot be written is an InputError, once the others are written."""
    if not (junit or json or html):
        return
    # Imported here, so that a run with no report does not wait for Jinja2 to load.
    from fixgw.reports.html_report import html_report
    from fixgw.reports.json_report import json_report
    from fixgw.reports.junit import junit_report

    faults = []
    for path, report in ((junit, junit_report), (json, json_report), (html, html_report)):
        if path is not None:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(report(run), encoding="utf-8", newline="\n")
            except OSError as error:
                faults.append(f"Cannot write the report {path}: {error.strerror}.")
    if faults:
        raise InputError(" ".join(faults))


def _obstacle(path: Path) -> str | None:
    try:
        nearest = next(each for each in (path, *path.absolute().parents) if each.exists())
    except OSError as error:
        return error.strerror
    if nearest == path and path.is_dir():
        return "it is a directory"
    if nearest != path and not nearest.is_dir():
        return f"{nearest} is not a directory"
    return None if os.access(nearest, os.W_OK) else f"{nearest} is read-only"
