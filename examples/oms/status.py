"""The trading status of one series, or of the trading session, by subscription."""

from typing import Self

from examples.oms.feature import Feature, Json
from examples.oms.orders import Fields

# SecurityTradingStatus(326) and TradSesStatus(340)
OF_A_SECURITY = {"2": "halted", "3": "open", "17": "open", "18": "closed", "21": "pre_open"}
OF_THE_SESSION = {"1": "halted", "2": "open", "3": "closed", "4": "pre_open"}


class Status(Feature):
    request: Fields | None = None  # The latest request. Answers to an earlier one are ignored.
    trading_status = "unknown"

    def do_subscribe_security(self, prompt: Json) -> None:
        self._subscribe({35: "e", 324: self.blotter.next_id(), 55: prompt["series"]})

    def do_subscribe_trading_session(self, prompt: Json) -> None:
        self._subscribe({35: "g", 335: self.blotter.next_id()})

    def do_unsubscribe_status(self, prompt: Json) -> None:
        assert self.request
        self.engine.send(self.request | {263: "2"})

    def show_security(self, prompt: Json) -> Self:
        return self

    show_trading_session = show_security

    def receive(self, message: Fields) -> None:
        request = self.request or {}
        if message[35] == "f" and message.get(324) == request.get(324):
            self.trading_status = OF_A_SECURITY.get(message[326], self.trading_status)
        elif message[35] == "h" and message.get(335) == request.get(335):
            self.trading_status = OF_THE_SESSION.get(message[340], self.trading_status)

    def _subscribe(self, request: Fields) -> None:
        self.request, self.trading_status = request, "unknown"
        self.engine.send(request | {263: "1"})
