"""The HTML report in a real browser."""

from dataclasses import replace

import pytest

from fixgw.reports.html_report import html_report
from tests.reports.samples import (
    AWKWARD,
    AWKWARD_SHOWN,
    CERTIFICATION,
    FAILED,
    PASSED,
    SKIPPED,
    received,
    run_of,
    run_with_everywhere,
)
from tests.support.browser import chromium


@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        yield browser.new_page()


def test_a_failure_comes_first_and_its_messages_open_into_named_fields(page):
    page.set_content(html_report(run_of(*[PASSED] * 30, FAILED, SKIPPED)))
    first = page.locator(".case").first
    assert first.locator("mark").inner_text() == "Price: 0.01"
    assert first.locator("mark").bounding_box()["y"] < page.viewport_size["height"]
    assert first.locator(".mismatches td").all_inner_texts() == ["Price(44)", "0.01", "0.05"]
    assert page.locator(".case[open]").count() == 1

    exec_type = first.locator(".fields tr", has_text="ExecType")
    assert not exec_type.is_visible()
    first.get_by_text("ExecutionReport", exact=True).first.click()
    assert exec_type.is_visible()
    assert exec_type.inner_text().split() == ["150", "ExecType", "D", "restated"]


def test_text_stays_text_and_nothing_is_loaded(page):
    page.set_content(html_report(run_with_everywhere(AWKWARD)).encode().decode())
    assert page.locator("u, script, link, [src], [href]").count() == 0
    assert page.locator("h1").inner_text() == AWKWARD_SHOWN
    text = page.locator("body").text_content()
    assert text.count(AWKWARD_SHOWN) == text.count("[bold]") > 20


@pytest.mark.parametrize(
    ("media", "scheme", "is_dark"), [("screen", "light", False), ("screen", "dark", True), ("print", "dark", False)]
)
def test_it_is_dark_only_on_a_dark_screen(page, media, scheme, is_dark):
    page.set_content(html_report(run_of(PASSED)))
    page.emulate_media(media=media, color_scheme=scheme)
    ink = page.evaluate("Number(getComputedStyle(document.body).color.match(/\\d+/)[0])")
    page.emulate_media(media="screen", color_scheme="light")
    assert (ink > 128) == is_dark


def test_a_certification_says_who_was_judged_by_whom_and_how(page):
    page.set_content(html_report(CERTIFICATION))
    assert page.locator(".verdict").inner_text() == "Failed (partial run)"
    header = page.locator("header").inner_text()
    for text in ("fixgw 1.2.3", "phlx-2018", "BROKER1 to PHLX", "1 not done", "not a certification by Nasdaq"):
        assert text in header
    assert page.locator(".finding > *").all_inner_texts() == [
        "reused_clordid in BROKER1, 3 times",
        "A was used again.",
        CERTIFICATION.findings[0].change,
    ]
    assert page.locator(".name small:first-child").all_inner_texts() == ["mandatory", "optional", "mandatory"]


def test_a_certification_prints_the_fields_of_tests_that_are_closed_on_screen(page):
    page.set_content(html_report(CERTIFICATION))
    passed = page.locator(".case", has_text="A bid rests")
    exec_type = passed.locator(".fields tr", has_text="ExecType")
    assert not exec_type.evaluate("row => row.checkVisibility()")
    page.emulate_media(media="print")
    printed = exec_type.evaluate("row => row.checkVisibility()"), passed.locator(".rule").inner_text()
    page.emulate_media(media="screen")
    assert printed == (True, "Phlx 1014")


def test_paper_shows_that_a_message_was_a_repeat(page):
    repeated = replace(PASSED, ladder=[received("35=8|34=2|43=Y|49=PHLX|97=Y|150=F")])
    page.set_content(html_report(run_of(repeated, certification=True)))
    page.emulate_media(media="print")
    printed = page.locator(".fields tr:visible td:first-child").all_inner_texts()
    page.emulate_media(media="screen")
    assert printed == ["35", "43", "97", "150"]
