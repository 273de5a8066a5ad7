"""Own flow in this process, with an OMS whose every request a test chooses."""

import random
import threading
from contextlib import ExitStack, contextmanager

from fixgw.certify.certification import Certification
from fixgw.certify.flow.checks import flow_plan
from fixgw.certify.flow.runner import flow_settings
from fixgw.certify.loading import select
from fixgw.certify.progress import Progress
from fixgw.certify.running import certifying, settings_for
from fixgw.certify.scores import Scores
from fixgw.script.composing import now
from fixgw.server.ports import open_ports
from tests.certify.bench import BareOms, Follower
from tests.certify.flow.random_oms import Book
from tests.support.process import TIMEOUT


class BookingOms(BareOms):
    def __init__(self, port, bug=None):
        super().__init__(port)
        self.book = Book(bug)
        self.ignores_gaps = False
        self._heard = threading.Condition()

    def wait_for(self, msg_type):
        with self._heard:
            assert self._heard.wait_for(lambda: msg_type in [each.msg_type for each in self.received], TIMEOUT)

    def send_all(self, messages):
        for message in messages:
            self.send(message[35], {**{tag: value for tag, value in message.items() if tag != 35}, 60: now()})

    def request(self, *messages):
        """Send them together, and read all that answers them. Gives the last one's ClOrdID(11)."""
        self.send_all(messages)
        self.sync()
        return messages[-1][11]

    def order(self, changes=()):
        return self.request(self.book.order(changes))

    def sync(self):
        """A gap fill may take the place of the answer, and then it asks again."""
        while True:
            with self._heard:
                start, test_id = len(self.received), f"sync-{self.next_out}"
                self.send("1", {112: test_id})

                def news(start=start, test_id=test_id):
                    return [each for each in self.received[start:] if each.get(112) == test_id or each.msg_type in "24"]

                assert self._heard.wait_for(news, TIMEOUT)
                if news()[-1].msg_type == "0":
                    return

    def _on_message(self, message):
        with self._heard:
            if self.ignores_gaps:
                self.next_in = max(self.next_in, message.number(34))
            before = len(self.received)
            super()._on_message(message)
            if len(self.received) > before and message.msg_type in ("8", "9"):
                self.book.receive(dict(message.pairs))
            self._heard.notify_all()


class Flow(Follower):
    def __init__(self, ports, certification, oms):
        super().__init__(ports.control_url)
        self.certification, self.oms, self.book = certification, oms, oms.book

    def cover(self, seed=1):
        rng = random.Random(seed)
        for _ in range(1000):
            self.oms.request(self.book.random_request(rng))
            if any("blotter" in each for each in self.certification.wanted):
                return
        raise AssertionError(self.certification.wanted)

    def give(self, export=None):
        status, answer = self.request("POST", "/blotter", export or self.book.export())
        assert status == 200, answer
        return answer["blotter"]

    def finish(self):
        """Each check's result."""
        self.certification.finish()
        self.until(lambda state: state["state"] == "finished")
        return {case.id: case for case in self.certification.result().cases}


@contextmanager
def own_flow(*checks, bug=None, config=None, blotter=None, data_dir=None, oms=None, held_open=True, early=()):
    """With no checks named, all of them. The `early` requests follow the Logon before the venue has started."""
    settings = flow_settings(settings_for(config))
    scores = Scores(select(flow_plan(), [], list(checks)), settings.profile)
    certification = Certification(scores, held_open, own_flow=True, blotter_path=blotter)
    progress = data_dir and Progress(certification, data_dir, fresh=False)
    with ExitStack() as stack:
        ports = stack.enter_context(open_ports())
        oms = oms or BookingOms(0, bug)
        oms.port = ports.fix.getsockname()[1]
        stack.callback(oms.close)
        if early:
            oms.log_on().send_all(early)
        stack.enter_context(certifying(certification, settings, ports, progress=progress))
        stack.callback(certification.end_fetched.set)
        flow = Flow(ports, certification, oms)
        flow.until(lambda state: state["prompt"] or state["session"])
        (oms if early else oms.log_on()).sync()
        yield flow
