"""A certification in this process, and a bare OMS that a test steers by hand."""

import socket
import textwrap
import threading
from contextlib import ExitStack, contextmanager, suppress

from fixgw.certify.certification import Certification
from fixgw.certify.loading import load_plan
from fixgw.certify.running import certifying, settings_for
from fixgw.certify.scores import Scores
from fixgw.script.composing import now
from fixgw.script.messages import Message, build, take_frame
from fixgw.server.ports import open_ports
from fixgw.wire.standard import FIX44
from tests.support.process import http_request

SERIES = "XYZ351221C00050000"
ROUTE = "/api/v1/certification"
BUY = """
- instruct: {text: "Buy 10 ${series}.", do: new_order, order: A, quantity: 10, price: 1.10}
- receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10}
  hint: Check the order ticket.
- expect: {ExecType: new, OrderID: {capture: order_id}}
"""
FILL_AND_ASK = """
- fill: {order_id: "${order_id}", quantity: 4}
- ask: {order: A, status: partially_filled, cum_qty: 4, avg_px: 1.10}
  hint: The OMS miscounts fills.
"""


def write_plan(folder, **tests):
    """Each test is its steps, or its other keys and its steps."""
    text = "name: A plan\ngroup: all\ntests:\n"
    for test_id, test in tests.items():
        keys, steps = test if isinstance(test, tuple) else ("", test)
        body = f"name: Test {test_id}\n{keys}\nsteps:\n{steps.strip()}\n"
        text += f"- id: {test_id}\n{textwrap.indent(body, '  ')}"
    (folder / "plan.yaml").write_text(text, encoding="utf-8")
    return folder / "plan.yaml"


class BareOms:
    """It answers TestRequest, ResendRequest and Logout, asks for what it missed, and keeps no books."""

    def __init__(self, port, name="OMS"):
        self.port, self.name = port, name
        self.dictionary, self.venue = FIX44, "VENUE"
        self.next_out = self.next_in = 1
        self.ignores = set()
        self.received = []
        self._orders = 0
        self._lock = threading.RLock()
        self._socket = self._reader = None

    def log_on(self, reset=False):
        self.close()
        if reset:
            self.next_out = self.next_in = 1
        self._socket = socket.create_connection(("127.0.0.1", self.port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self.send(
            "A", {98: "0", 108: "30", 141: "Y" if reset else None, 554: "hunter2" if self.dictionary is FIX44 else None}
        )
        return self

    def close(self):
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_WR)
            self._reader.join()
            self._socket.close()

    def send(self, msg_type, fields, seq=None):
        with self._lock:
            header = [(35, msg_type), (49, self.name), (56, self.venue), (34, str(seq or self.next_out)), (52, now())]
            self.next_out += seq is None
            self._socket.sendall(build(self.dictionary, [*header, *fields.items()]).raw)

    def buy(self, changes=()):
        self._orders += 1
        order = {11: f"O{self._orders}", 55: SERIES, 54: "1", 60: now(), 38: "10", 40: "2", 44: "1.10"}
        self.send("D", order | dict(changes))

    def _read(self):
        buffer = bytearray()
        with suppress(OSError):
            while data := self._socket.recv(65536):
                buffer += data
                while frame := take_frame(self.dictionary, buffer):
                    self._on_message(Message.parse(self.dictionary, frame))

    def _on_message(self, message):
        kind, seq = message.msg_type, message.number(34)
        if seq > self.next_in:
            self.send("2", {7: str(self.next_in), 16: "0"})
        if seq != self.next_in:
            return
        self.next_in = message.number(36) or seq + 1
        self.received.append(message)
        with self._lock:
            if kind == "1" and kind not in self.ignores:
                self.send("0", {112: message[112]})
            elif kind == "2" and kind not in self.ignores:
                self.send("4", {43: "Y", 122: "20200101-00:00:00", 123: "Y", 36: str(self.next_out)}, message.number(7))
            elif kind == "5" and kind not in self.ignores:
                self.send("5", {})


class Follower:
    """Takes part by HTTP."""

    def __init__(self, url):
        self.url = url
        self._last_prompt = 0

    def request(self, method, end="", body=None):
        return http_request(self.url, method, ROUTE + end, body)

    def post(self, end, **body):
        status, state = self.request("POST", end, body)
        assert status == 200, state
        return state

    def until(self, holds):
        state = self.request("GET")[1]
        while not holds(state):
            before, state = state, self.request("GET", f"?after={state['revision']}")[1]
            assert state != before, f"it is stuck at {state}"
        return state

    def prompt(self, test, do=None):
        """The test's next instruction with this `do`, or else its next question."""

        def is_it(state):
            prompt = state["prompt"]
            return prompt and prompt["id"] > self._last_prompt and (prompt["test"], prompt.get("do")) == (test, do)

        prompt = self.until(is_it)["prompt"]
        self._last_prompt = prompt["id"]
        return prompt

    def answer(self, test, **changes):
        right = {"status": "partially_filled", "cum_qty": 4, "avg_px": 1.1}
        return self.post("/answer", id=self.prompt(test)["id"], **right | changes)

    def outcomes(self):
        """Once the tests are over."""
        state = self.until(lambda state: state["state"] in ("review", "finished"))
        return {test["id"]: (test["outcome"], test["reason"]) for test in state["tests"]}


class Bench(Follower):
    def __init__(self, ports, certification):
        super().__init__(ports.control_url)
        self.certification = certification
        self.oms = BareOms(ports.fix.getsockname()[1])

    def buy(self, test, changes=()):
        prompt = self.prompt(test, "new_order")
        self.oms.buy(changes)
        return prompt


@contextmanager
def bench(folder, config=None, dialect=None, **tests):
    settings = settings_for(config, dialect=dialect)
    certification = Certification(
        Scores(load_plan(write_plan(folder, **tests), FIX44), settings.profile), held_open=True
    )
    with ExitStack() as stack:
        ports = stack.enter_context(open_ports())
        made = Bench(ports, certification)
        stack.callback(made.oms.close)
        stack.enter_context(certifying(certification, settings, ports))
        stack.callback(certification.end_fetched.set)
        yield made
