"""The mixed workload, five times as long, with and without the console open in headless Chromium. fixgw alone."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from typing import TYPE_CHECKING

from benchmarks.client import logged_on
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Figure, Readings
from benchmarks.replies import check_replies
from benchmarks.venues import Running, Venue
from benchmarks.workload import Workload, mixed

if TYPE_CHECKING:
    from playwright.sync_api import Browser

WITH_PEER = False
LENGTH = 5  # so that the page fetches many times in a run
# Each busy view, and the route that it must keep asking for.
VIEWS = {"market": "/api/v1/trades", "messages": "/api/v1/messages", "orders": "/api/v1/orders"}

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# A stall is how late a timer fires, which is how long a click would have waited.
_WATCH = """route => {
    const seen = (window.seen = {stall: 0, fetches: 0});
    let last = performance.now();
    setInterval(() => {
        const now = performance.now();
        seen.stall = Math.max(seen.stall, now - last - 25);
        last = now;
    }, 25);
    new PerformanceObserver(list => {
        seen.fetches += list.getEntries().filter(entry => entry.name.includes(route)).length;
    }).observe({type: "resource"});
}"""
# Waits up to 10 s for a first fetch, since a short run may be over before the page asks again.
_SEEN = """async () => {
    for (let n = 0; n < 400 && !seen.fetches; n++) await new Promise(resolve => setTimeout(resolve, 25));
    return seen;
}"""


def measure(venue: Venue, messages: int) -> Readings:
    if find_spec("playwright") is None:
        return _skip("Playwright is not installed. Run `pip install -e '.[dev]'`.")
    from playwright.sync_api import Error, sync_playwright

    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, _BROWSERS)), playwright.chromium.executable_path)
        if not Path(path).exists():
            return _skip("Chromium is not installed. Get it from your system, or run `playwright install chromium`.")
        workload = mixed(messages * LENGTH)
        try:
            with playwright.chromium.launch(executable_path=path) as browser:
                return _compare(venue, workload, browser)
        except Error as error:
            raise BenchmarkError(f"the console did not work in Chromium: {error}") from error


def _compare(venue: Venue, workload: Workload, browser: "Browser") -> Readings:
    """Each view is held against the runs just before and after it, so that drift is not taken for a loss."""
    alone = [_unwatched(venue, workload)]
    readings: Readings = {}
    for view in VIEWS:
        throughput, of_page = _watched(venue, workload, browser, view)
        alone.append(_unwatched(venue, workload))
        loss = 100 * (1 - throughput / mean(alone[-2:]))
        readings |= {Figure(f"Console on {view}: throughput lost", "%"): loss, **of_page}
    return {
        Figure("Throughput with no console", "messages/s", more_is_better=True): mean(alone),
        Figure("Its range, which is the noise in a loss", "%"): 100 * (max(alone) - min(alone)) / mean(alone),
        **readings,
    }


def _skip(reason: str) -> Readings:
    print(f"console is skipped: {reason}", file=sys.stderr)
    return {}


def _load(running: Running, workload: Workload) -> tuple[float, bytes]:
    """The throughput, and the replies."""
    with logged_on(running.port) as client:
        return len(workload.requests) / client.pipeline(workload.requests), bytes(client.received)


def _unwatched(venue: Venue, workload: Workload) -> float:
    with venue.start(pipelined=True) as running:
        throughput, replies = _load(running, workload)
    check_replies(replies, workload.replies)
    return throughput


def _watched(venue: Venue, workload: Workload, browser: "Browser", view: str) -> tuple[float, Readings]:
    with venue.start(pipelined=True) as running, browser.new_page(viewport={"width": 1920, "height": 1080}) as page:
        page.goto(f"{running.control_url}/#{view}")
        page.wait_for_selector(f"body[data-link=live] #view-{view} > *", state="attached")
        page.evaluate(_WATCH, VIEWS[view])
        throughput, replies = _load(running, workload)
        # A page that did not follow the run would cost nothing, and prove nothing.
        page.wait_for_selector(f"#view-{view} tbody tr", state="attached")
        seen = page.evaluate(_SEEN)
        if not seen["fetches"] or page.get_attribute("body", "data-link") != "live":
            raise BenchmarkError(f"the console's {view} view did not follow the run")
        inspector = page.context.new_cdp_session(page)
        inspector.send("HeapProfiler.collectGarbage")
        heap, nodes = (
            inspector.send("Runtime.getHeapUsage")["usedSize"],
            inspector.send("Memory.getDOMCounters")["nodes"],
        )
    check_replies(replies, workload.replies)
    return throughput, {
        Figure(f"Console on {view}: fetches of its list", "requests", more_is_better=True): seen["fetches"],
        Figure(f"Console on {view}: longest stall", "ms"): seen["stall"],
        Figure(f"Console on {view}: JS heap after the run", "KB"): heap / 1024,
        Figure(f"Console on {view}: DOM after the run", "nodes"): nodes,
    }
