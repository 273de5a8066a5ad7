"""What each feature of the OMS has to work with, and how a prompt's words become FIX."""

from typing import Any

from examples.oms.engine import Engine
from examples.oms.orders import Blotter, Fields, Order

Json = dict[str, Any]

TAGS = {"side": 54, "quantity": 38, "type": 40, "price": 44, "stop_price": 99, "time_in_force": 59, "expire_date": 432}
CODES = {
    "side": {"buy": "1", "sell": "2"},
    "type": {"market": "1", "limit": "2", "stop": "3", "stop_limit": "4"},
    "time_in_force": {"day": "0", "gtc": "1", "opening": "2", "ioc": "3", "fok": "4", "gtd": "6"},
}


class Feature:
    """A method `do_NAME` follows an instruction, and `show_NAME` gives what a question is about."""

    def __init__(self, blotter: Blotter, engine: Engine, orders: dict[str, Order]) -> None:
        self.blotter = blotter
        self.engine = engine
        self.orders = orders  # By label. Each test enters its orders before it names them.

    def receive(self, message: Fields) -> None:
        """Takes each application message. The blotter has dealt with the reports on orders."""

    def enter(self, label: str, terms: Fields) -> Fields:
        self.orders[label], request = self.blotter.new_order(terms)
        return request


def terms(prompt: Json) -> Fields:
    given = {key: str(prompt[key]) for key in TAGS if key in prompt}
    return {TAGS[key]: CODES[key][value] if key in CODES else value for key, value in given.items()}
