"""The session and simple orders: all that the mandatory tests need."""

from examples.oms.feature import Feature, Json, terms
from examples.oms.orders import Order


class Basics(Feature):
    def do_new_order(self, prompt: Json) -> None:
        self.engine.send(self.enter(prompt["order"], {55: prompt["series"], **terms(prompt)}))

    def do_cancel(self, prompt: Json) -> None:
        self.engine.send(self.blotter.cancel(self.orders[prompt["order"]]))

    def do_replace(self, prompt: Json) -> None:
        self.engine.send(self.blotter.replace(self.orders[prompt["order"]], terms(prompt)))

    def do_status(self, prompt: Json) -> None:
        self.engine.send(self.blotter.status_request(self.orders[prompt["order"]]))

    def do_mass_cancel(self, prompt: Json) -> None:
        self.engine.send(self.blotter.mass_cancel())

    def do_log_on(self, prompt: Json) -> None:
        self.engine.session.logon()

    def do_log_out(self, prompt: Json) -> None:
        self.engine.session.logout()

    def do_wait(self, prompt: Json) -> None:
        """The engine does all that is needed."""

    def show_order(self, prompt: Json) -> Order:
        return self.orders[prompt["order"]]
