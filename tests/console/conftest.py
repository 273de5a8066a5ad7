"""One Chromium for all the console's tests. Each test fails on any error that its page logs."""

import re

import pytest
from playwright.sync_api import expect

from fixgw.testing import Venue
from tests.console.screen import Screen
from tests.support.browser import chromium

expect.set_options(timeout=15_000)

# The browser logs most violations by itself. This makes sure of all.
_REPORT_VIOLATIONS = "addEventListener('securitypolicyviolation', e => console.error('CSP', e.violatedDirective))"


@pytest.fixture(scope="package")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def screen(browser):
    """A test lists it after its venue, so that the page closes first."""
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        page.add_init_script(_REPORT_VIOLATIONS)
        logged = []
        page.on("console", lambda message: message.type in ("error", "warning") and logged.append(message.text))
        page.on("pageerror", lambda error: logged.append(error.stack))
        screen = Screen(page)
        yield screen
    assert [each for each in logged if not any(re.search(cause, each) for cause in screen.failing_requests)] == []


@pytest.fixture
def venue():
    with Venue("phlx-2018", comp_id="PHLX", clock="manual", start_time="2035-06-01 14:00:00Z") as venue:
        venue.quote(series="XYZ351221C00050000", bid="1.00", ask="1.10")
        yield venue
