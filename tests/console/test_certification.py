"""Each run is a real `fixgw certify`, whose port closes at the end."""

import subprocess
from contextlib import closing, contextmanager

from playwright.sync_api import expect

from fixgw.certify import answers
from tests.certify.bench import BUY, FILL_AND_ASK, BareOms, write_plan
from tests.support.process import FIXGW, READY, TIMEOUT, environment


@contextmanager
def certify(screen, plan, *options):
    screen.failing_requests = ["status of 422", "net::ERR_"]
    command = [*FIXGW, "certify", plan, "--port", "0", "--control-port", "0", *options]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, encoding="utf-8", env=environment()
    ) as run:
        try:
            ready = READY.fullmatch(run.stdout.readline())
            screen.open(ready[3], "certification")
            expect(screen.fact("Port")).to_have_text(ready[2])
            with closing(BareOms(int(ready[2])).log_on()) as oms:
                yield run, oms
        finally:
            run.kill()


def buy(screen, oms, test):
    expect(screen.panel("Now")).to_contain_text(test)
    expect(screen.panel("Now")).to_contain_text("Buy 10 XYZ351221C00050000.")
    oms.buy()


def answer(screen, filled):
    form = screen.form("Answer")
    form.get_by_label("Status").select_option("partially_filled")
    form.get_by_label("Filled quantity").fill(filled)
    form.get_by_label("Average price").fill("1.10")
    screen.click("Answer")


def saved_report(screen):
    with screen.page.expect_download() as download:
        screen.click("Save report")
    return download.value.path().read_text(encoding="utf-8")


def test_a_person_answers_skips_retries_and_finishes_in_the_page(tmp_path, screen):
    with certify(screen, write_plan(tmp_path, one=BUY + FILL_AND_ASK, two=BUY), "--review") as (run, oms):
        outcomes = screen.rows("Tests").locator(".outcome")
        buy(screen, oms, "Test 1 of 2")
        choices = screen.form("Answer").get_by_role("option")
        expect(choices).to_have_count(len(answers.WORDS["status"]) + 1)
        assert tuple(each.get_attribute("value") for each in choices.all()[1:]) == answers.WORDS["status"]
        answer(screen, "four")
        expect(screen.form("Answer").get_by_role("alert")).to_contain_text("cum_qty is a number")
        answer(screen, "5")
        expect(outcomes).to_have_text(["Failed", "Running"])
        screen.click("Skip")
        expect(screen.panel("Now")).to_contain_text("The tests are over")

        screen.rows("Tests").first.click()
        expect(screen.panel("Test")).to_contain_text("The OMS miscounts fills")
        screen.click("Retry this test")
        buy(screen, oms, "Test 1 of 2, attempt 2")
        answer(screen, "4")
        expect(outcomes).to_have_text(["Passed", "Not done"])
        screen.click("Retry all not passed (1)")
        buy(screen, oms, "Test 2 of 2, attempt 2")
        screen.click("Finish")
        assert run.wait(TIMEOUT) == 0

        expect(screen.connection).to_contain_text("The run has ended")
        expect(screen.page.frame_locator("iframe").locator("body")).to_contain_text("2 passed")
        assert "2 passed" in saved_report(screen)


def test_the_report_is_kept_when_the_run_ends_by_itself_behind_another_view(tmp_path, screen):
    with certify(screen, write_plan(tmp_path, one=BUY)) as (run, oms):
        expect(screen.panel("Now")).to_contain_text("Buy 10")
        screen.press("2")
        oms.buy()
        assert run.wait(TIMEOUT) == 0
        screen.press("5")
        expect(screen.panel("Now")).to_contain_text("The run has ended")
        assert "1 passed" in saved_report(screen)
