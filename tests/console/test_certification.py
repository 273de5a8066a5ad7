"""Each run is a real `fixgw certify`, whose port closes at the end. The page is opened at the address it prints."""

import re
import subprocess
from contextlib import closing, contextmanager

from playwright.sync_api import expect

from fixgw.certify import answers
from tests.certify.bench import BUY, FILL_AND_ASK, BareOms, write_plan
from tests.support.process import FIXGW, READY, TIMEOUT, environment


@contextmanager
def certify(screen, *arguments):
    screen.failing_requests = ["status of 422", "net::ERR_"]
    command = [*FIXGW, "certify", *arguments, "--port", "0", "--control-port", "0"]
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=environment(),
    ) as run:
        try:
            ready = READY.fullmatch(run.stdout.readline())
            screen.page.goto(re.fullmatch(r"The console is at (\S+)\n", run.stderr.readline())[1])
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
        buy(screen, oms, "Test 1 of 2")
        choices = screen.form("Answer").get_by_role("option")
        expect(choices).to_have_count(len(answers.WORDS["status"]) + 1)
        assert tuple(each.get_attribute("value") for each in choices.all()[1:]) == answers.WORDS["status"]
        answer(screen, "four")
        expect(screen.form("Answer").get_by_role("alert")).to_contain_text("cum_qty is a number")
        answer(screen, "5")
        expect(outcomes(screen)).to_have_text(["Failed", "Running"])
        screen.click("Skip")
        expect(screen.panel("Now")).to_contain_text("The tests are over")

        screen.rows("Tests").first.click()
        expect(screen.panel("Test")).to_contain_text("The OMS miscounts fills")
        screen.click("Retry this test")
        buy(screen, oms, "Test 1 of 2, attempt 2")
        answer(screen, "4")
        expect(outcomes(screen)).to_have_text(["Passed", "Not done"])
        screen.click("Retry all not passed (1)")
        buy(screen, oms, "Test 2 of 2, attempt 2")
        screen.click("Finish")
        assert run.wait(TIMEOUT) == 0

        expect(screen.connection).to_contain_text("The run has ended")
        expect(report(screen)).to_contain_text("2 passed")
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


def outcomes(screen):
    return screen.rows("Tests").locator(".outcome")


def report(screen):
    return screen.page.frame_locator("iframe").locator("body")


def slow_double_click(screen, name, meanwhile):
    """The venue acts on the first click, and the page shows what is next, before the second."""
    button = screen.page.get_by_role("button", name=name, exact=True)
    button.click()
    meanwhile()
    button.hover()
    screen.page.mouse.down(click_count=2)
    screen.page.mouse.up(click_count=2)


def test_a_reload_keeps_the_final_report_after_the_process_has_gone(tmp_path, screen):
    with certify(screen, write_plan(tmp_path, one=BUY), "--review") as (run, oms):
        buy(screen, oms, "Test 1 of 1")
        screen.click("Finish")
        assert run.wait(TIMEOUT) == 0
    final = saved_report(screen)
    for _ in range(2):
        screen.page.reload()
        expect(screen.connection).to_contain_text("The run has ended")
        expect(report(screen)).to_contain_text("1 passed")
        assert saved_report(screen) == final
    assert "The venue stopped" not in final
    screen.press("1", "2", "3", "4", "5")
    expect(outcomes(screen)).to_have_text(["Passed"])


def test_the_browser_asks_before_a_reload_that_would_lose_the_only_report(tmp_path, screen):
    screen.page.add_init_script("delete Navigator.prototype.serviceWorker")  # As on another host, over plain HTTP.
    with certify(screen, write_plan(tmp_path, one=BUY), "--review") as (_, oms):
        buy(screen, oms, "Test 1 of 1")
        screen.click("Finish")
        expect(screen.panel("Now")).to_contain_text("The run has ended")
    with screen.page.expect_event("dialog") as asked:
        screen.page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    assert "1 passed" in saved_report(screen)


def test_the_report_of_a_killed_process_has_every_outcome_or_names_those_it_lacks(tmp_path, screen):
    with certify(screen, write_plan(tmp_path, one=BUY, two=BUY, three=BUY)) as (run, oms):
        expect(screen.panel("Now")).to_contain_text("Buy 10")
        with screen.page.expect_event("requestfinished", lambda request: request.url.endswith("/report")):
            oms.buy()
        screen.page.route("**/certification/report", lambda route: route.abort())
        buy(screen, oms, "Test 2 of 3")
        expect(outcomes(screen)).to_have_text(["Passed", "Passed", "Running"])
        run.kill()
        expect(screen.panel("Now")).to_contain_text("The venue stopped before the run ended.")
    expect(screen.panel("Report")).to_contain_text("These came after it: two: passed.")
    saved = saved_report(screen)
    assert "1 passed" in saved
    assert "These came after it: two: passed." in saved


def test_enter_in_a_half_filled_answer_goes_to_the_next_empty_field(tmp_path, screen):
    with certify(screen, write_plan(tmp_path, one=BUY + FILL_AND_ASK), "--review") as (_, oms):
        buy(screen, oms, "Test 1 of 1")
        form = screen.form("Answer")
        form.get_by_label("Filled quantity").fill("4")
        screen.click("Answer")
        expect(form.get_by_role("alert")).to_have_text("Choose the status first.")
        form.get_by_label("Status").select_option("partially_filled")
        form.get_by_label("Filled quantity").press("Enter")
        expect(form.get_by_label("Average price")).to_be_focused()
        screen.press("Enter", *"1.10", "Enter")
        expect(outcomes(screen)).to_have_text(["Passed"])


def test_a_double_click_acts_once_and_a_queued_retry_says_so(tmp_path, screen):
    with certify(screen, write_plan(tmp_path, one=BUY, two=BUY, three=BUY), "--review") as (_, oms):
        now = screen.panel("Now")
        expect(now).to_contain_text("Buy 10")
        slow_double_click(screen, "Skip", lambda: expect(now).to_contain_text(re.compile("Test 2 of 3.*Buy 10")))
        slow_double_click(screen, "Start again", lambda: expect(now).to_contain_text(re.compile("attempt 2.*Buy 10")))
        screen.rows("Tests").first.click()
        screen.page.get_by_role("button", name="Retry this test").dblclick()
        expect(outcomes(screen)).to_have_text(["Queued", "Running", "To do"])
        expect(now.get_by_role("status")).to_have_text("Queued to run after the test under way: Test one.")
        buy(screen, oms, "Test 2 of 3, attempt 2")
        buy(screen, oms, "Test 1 of 3, attempt 2")
        buy(screen, oms, "Test 3 of 3")
        expect(outcomes(screen)).to_have_text(["Passed"] * 3)


def test_a_waiver_is_shown_as_text(tmp_path, screen):
    plan = write_plan(tmp_path, one=BUY, two=BUY)
    plan.write_text(plan.read_text(encoding="utf-8") + "waivers: {two: <b>no</b> spreads}\n", encoding="utf-8")
    with certify(screen, plan):
        expect(outcomes(screen)).to_have_text(["Running", "Waived"])
        screen.rows("Tests").last.click()
        expect(screen.panel("Test")).to_contain_text("Waived: <b>no</b> spreads")


def test_own_flow_shows_what_is_wanted_and_takes_a_blotter_chosen_or_dropped(screen):
    with certify(screen, "--own-flow", "--group", "orders", "--group", "whole-flow") as (_, oms):
        wanted, blotter = screen.page.get_by_role("list", name="Still wanted"), screen.panel("Blotter")
        expect(screen.panel("Now")).to_contain_text("The OMS may send any orders.")
        expect(wanted).to_contain_text("A limit order that rests")
        oms.buy({11: "<i>1"})
        expect(screen.panel("Now")).to_contain_text("What does the OMS show for order <i>1?")
        expect(outcomes(screen).filter(has_text="Unconfirmed")).not_to_have_count(0)
        screen.click("Skip the question")
        expect(screen.form("Answer")).to_be_hidden()

        with screen.page.expect_file_chooser() as chooser:
            screen.click("Choose a file…")
        chooser.value.set_files({"name": "a.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"})
        expect(blotter.get_by_role("alert")).to_contain_text("is a PDF")

        dropped = screen.page.evaluate_handle(
            "text => { const data = new DataTransfer(); data.items.add(new File([text], '<b>.csv')); return data; }",
            "Client Order ID;Status;Filled\n<i>1;Filled;77\nZ;New;0\n",
        )
        blotter.dispatch_event("drop", {"dataTransfer": dropped})
        expect(blotter.get_by_role("status")).to_contain_text(re.compile(r"<b>\.csv: .*Wrong: 1"))
        expect(blotter.get_by_role("alert")).to_be_hidden()
        expect(screen.panel("Now")).to_contain_text(re.compile("Order <i>1: .*cum_qty is 77"))
        screen.rows("Tests").filter(has_text="1 warning").click()
        expect(screen.panel("Test")).to_contain_text(re.compile("Warning: .*Z"))
