"""Stands in for the tester: reads each prompt of `fixgw certify` over HTTP, and acts on it or answers it."""

import json
import os
from collections.abc import Sequence
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from examples.oms.feature import Feature, Json


class Driver:
    """An instruction with `do: NAME` goes to a feature's method `do_NAME`, and a question to `show_NAME`.

    If no feature has that method, the test is skipped.
    """

    def __init__(self, control_url: str, features: Sequence[Feature]) -> None:
        self._url = f"{control_url}/api/v1/certification"
        self._opener = build_opener(ProxyHandler({}))
        self._features = features

    def run(self) -> None:
        state = self._call("")
        done = None
        while state and state["state"] != "finished":
            prompt = state["prompt"]
            if prompt and prompt["id"] != done:
                done = prompt["id"]
                self._follow(prompt)
            state = self._call(f"?after={state['revision']}")

    def _follow(self, prompt: Json) -> None:
        is_question = prompt["kind"] == "question"
        name = f"show_{prompt.get('session', prompt['about'])}" if is_question else f"do_{prompt.get('do')}"
        method = next((getattr(feature, name) for feature in self._features if hasattr(feature, name)), None)
        if method is None:
            self._call("/skip", {})
        elif is_question:
            shown = method(prompt)
            self._call("/answer", {"id": prompt["id"], **{field: getattr(shown, field) for field in prompt["fields"]}})
        else:
            method(prompt)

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
