import http.client
from contextlib import closing
from urllib.parse import urlsplit

from fixgw.server.embedded import EmbeddedVenue
from fixgw.settings.loading import load_settings
from tests.certify.bench import BUY, FILL_AND_ASK, ROUTE, Follower, bench


def test_a_plain_venue_has_no_certification():
    refusal = (404, {"error": "No certification is running here. Start one with `fixgw certify`."})
    with EmbeddedVenue(load_settings(None)) as venue:
        assert Follower(venue.control_url).request("GET") == refusal
        assert Follower(venue.control_url).request("POST", "/skip", {}) == refusal


def test_a_bad_request_is_refused_and_the_question_stays_open(tmp_path):
    with bench(tmp_path, one=BUY + FILL_AND_ASK, other=("profiles: nom-2018", BUY)) as run:
        run.oms.log_on()
        instruction = run.prompt("one", "new_order")
        assert run.request("POST", "/answer", {"id": instruction["id"]}) == (409, {"error": "No question is open."})
        run.oms.buy()
        right = {"id": run.prompt("one")["id"], "status": "partially_filled", "cum_qty": 4, "avg_px": "1.10"}
        for end, body, status, words in [
            ("/answer", {}, 422, "needs the 'id'"),
            ("/answer", right | {"id": 99}, 409, "not '99'"),
            ("/answer", {"id": right["id"], "status": "new"}, 422, "lacks cum_qty, avg_px"),
            ("/answer", right | {"cumqty": 4}, 422, "Did you mean 'cum_qty'?"),
            ("/answer", right | {"status": "filed"}, 422, "did you mean 'filled'?"),
            ("/answer", right | {"cum_qty": [4]}, 422, "cum_qty is a number or none"),
            ("/retry", {"test": "onr"}, 404, "Did you mean 'one'?"),
            ("/retry", {"test": "other"}, 409, "does not apply under phlx-2018"),
            ("/skip", {"group": "all"}, 422, "no argument 'group'"),
            ("/retry?test=one", {}, 422, "in a JSON body"),
        ]:
            got, answer = run.request("POST", end, body)
            assert (got, words in answer["error"]) == (status, True), answer
        assert run.request("GET", "?after=soon")[0] == 422
        run.post("/answer", **right, price=None)
        assert run.outcomes()["one"] == ("passed", None)
        assert run.request("POST", "/skip", {}) == (409, {"error": "No test is under way."})
        run.post("/finish")
        assert run.request("POST", "/retry", {"test": "one"}) == (409, {"error": "The run has ended."})


def test_neither_the_state_nor_the_report_gives_the_answer_away(tmp_path):
    with bench(tmp_path, one=BUY + "- ask: {order: A, avg_px: 7.654}") as run:
        run.oms.log_on()
        run.buy("one")
        run.prompt("one")
        with closing(http.client.HTTPConnection(urlsplit(run.url).netloc)) as connection:
            connection.request("GET", f"{ROUTE}/report")
            response = connection.getresponse()
            report = response.read().decode()
        assert response.getheader("Content-Type") == "text/html; charset=utf-8"
        assert "Test one" in report
        assert "7.654" not in report + str(run.request("GET"))


def test_a_skip_or_a_retry_that_is_sent_twice_acts_once(tmp_path):
    with bench(tmp_path, one=BUY, two=BUY) as run:
        run.oms.log_on()
        run.prompt("one", "new_order")
        run.post("/skip", test="one", attempt=1)
        run.prompt("two", "new_order")
        assert run.post("/skip", test="one", attempt=1)["prompt"]["test"] == "two"

        state = run.post("/retry", test="one", attempt=1)
        assert [test["queued"] for test in state["tests"]] == [True, False]
        run.post("/skip", test="two", attempt=1)
        assert run.prompt("one", "new_order")["attempt"] == 2
        state = run.post("/retry", test="one", attempt=1)
        assert (state["prompt"]["attempt"], [test["queued"] for test in state["tests"]]) == (2, [False, False])


def test_a_plan_takes_no_blotter(tmp_path):
    with bench(tmp_path, one=BUY) as run:
        assert run.request("POST", "/blotter", {}) == (
            409,
            {"error": "Only `fixgw certify --own-flow` takes a blotter."},
        )
