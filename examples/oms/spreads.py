"""Complex orders. The blotter books each leg's fills apart from the order's own."""

from examples.oms.feature import CODES, Feature, Json, terms
from examples.oms.orders import LEGS, Order


class Spreads(Feature):
    def do_new_spread(self, prompt: Json) -> None:
        legs = [{600: leg["series"], 623: str(leg["ratio"]), 624: CODES["side"][leg["side"]]} for leg in prompt["legs"]]
        request = self.enter(prompt["order"], {55: "[N/A]", LEGS: legs, **terms(prompt)})
        order = self.orders[prompt["order"]]
        for leg in prompt["legs"]:
            order.legs[leg["series"]] = Order(order.cl_ord_id, {38: str(prompt["quantity"] * leg["ratio"])})
        self.engine.send(request)

    def show_leg(self, prompt: Json) -> Order:
        return self.orders[prompt["order"]].legs[prompt["series"]]
