"""A real, headless Chromium."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_ADVICE = "Chromium is not installed. Get it from your system's packages, or run `playwright install chromium`."


@contextmanager
def chromium():
    """The system's browser, or else Playwright's own. With neither, the test is skipped; in CI it fails."""
    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, _NAMES)), playwright.chromium.executable_path)
        if not Path(path).exists():
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(_ADVICE)
        with playwright.chromium.launch(executable_path=path) as browser:
            yield browser
