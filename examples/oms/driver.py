"""Stands in for the tester: reads each prompt of `fixgw certify` over HTTP, and acts on it or answers it."""

import json
import os
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from examples.oms.engine import Engine
from examples.oms.orders import Blotter, Fields, Order

Json = dict[str, Any]

TAGS = {"side": 54, "quantity": 38, "type": 40, "price": 44, "stop_price": 99, "time_in_force": 59, "expire_date": 432}
CODES = {
    "side": {"buy": "1", "sell": "2"},
    "type": {"market": "1", "limit": "2", "stop": "3", "stop_limit": "4"},
    "time_in_force": {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4", "gtd": "6"},
}


class Driver:
    """An instruction with `do: NAME` goes to the method `do_NAME`. With no such method, its test is skipped."""

    def __init__(self, control_url: str, blotter: Blotter, engine: Engine) -> None:
        self._url = f"{control_url}/api/v1/certification"
        self._opener = build_opener(ProxyHandler({}))
        self._blotter = blotter
        self._engine = engine
        self._orders: dict[str, Order] = {}  # By label. Each test enters its orders before it names them.

    def run(self) -> None:
        state = self._call("")
        done = None
        while state and state["state"] != "finished":
            prompt = state["prompt"]
            if prompt and prompt["id"] != done:
                done = prompt["id"]
                self._follow(prompt)
            state = self._call(f"?after={state['revision']}")

    def do_new_order(self, prompt: Json) -> None:
        self._orders[prompt["order"]], request = self._blotter.new_order({55: prompt["series"], **_terms(prompt)})
        self._engine.send(request)

    def do_cancel(self, prompt: Json) -> None:
        self._engine.send(self._blotter.cancel(self._orders[prompt["order"]]))

    def do_replace(self, prompt: Json) -> None:
        self._engine.send(self._blotter.replace(self._orders[prompt["order"]], _terms(prompt)))

    def do_status(self, prompt: Json) -> None:
        self._engine.send(self._blotter.status_request(self._orders[prompt["order"]]))

    def do_mass_cancel(self, prompt: Json) -> None:
        self._engine.send(self._blotter.mass_cancel())

    def do_log_on(self, prompt: Json) -> None:
        self._engine.session.logon()

    def do_log_out(self, prompt: Json) -> None:
        self._engine.session.logout()

    def do_wait(self, prompt: Json) -> None:
        """The engine does all that is needed."""

    def _follow(self, prompt: Json) -> None:
        if prompt["kind"] == "question":
            order = self._orders[prompt["order"]]
            self._call("/answer", {"id": prompt["id"], **{name: getattr(order, name) for name in prompt["fields"]}})
        elif action := getattr(self, f"do_{prompt.get('do')}", None):
            action(prompt)
        else:
            self._call("/skip", {})

    def _call(self, path: str, body: Json | None = None) -> Json | None:
        """None if the venue has gone, as it does after its last test, or no longer wants the answer."""
        request = Request(self._url + path, None if body is None else json.dumps(body, default=str).encode())
        if token := os.environ.get("FIXGW_TOKEN"):
            request.add_header("Authorization", f"Bearer {token}")
        try:
            with self._opener.open(request) as response:
                return dict(json.load(response))
        except HTTPError as error:
            if error.code not in (409, 503):
                raise RuntimeError(f"{request.full_url}: {error.read().decode()}") from None
        except (OSError, HTTPException):
            pass
        return None


def _terms(prompt: Json) -> Fields:
    given = {key: str(prompt[key]) for key in TAGS if key in prompt}
    return {TAGS[key]: CODES[key][value] if key in CODES else value for key, value in given.items()}
