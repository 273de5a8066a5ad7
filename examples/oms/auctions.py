"""Price-improvement auctions: the OMS starts one with a cross, or responds to one that an IOI announces."""

from functools import cached_property
from typing import NamedTuple

from examples.oms.feature import Feature, Json, terms
from examples.oms.orders import Fields

OTHER_SIDE = {"1": "2", "2": "1"}


class Auction(NamedTuple):
    id: str | None = None
    quantity: str | None = None
    price: str | None = None


class Auctions(Feature):
    @cached_property
    def running(self) -> dict[str, Auction]:
        """The latest auction in each series."""
        return {}

    def do_new_cross(self, prompt: Json) -> None:
        shared = {55: prompt["series"], **terms(prompt)}
        agency = self.enter(prompt["order"], shared | {528: "A"})
        contra = self.enter(prompt["contra_order"], shared | {54: OTHER_SIDE[shared[54]], 528: "P"})
        sides = [{tag: side[tag] for tag in (54, 11, 38, 528)} for side in (agency, contra)]
        # CrossType(549)=1 is all or none, and CrossPrioritization(550) names the agency side.
        cross = {35: "s", 548: self.blotter.next_id(), 549: "1", 550: agency[54], 552: sides}
        self.engine.send(cross | {tag: shared[tag] for tag in (55, 40, 44)})

    def do_respond(self, prompt: Json) -> None:
        response = {55: prompt["series"], 23: self.show_auction(prompt).id, **terms(prompt)}
        self.engine.send(self.enter(prompt["order"], response))

    def show_auction(self, prompt: Json) -> Auction:
        return self.running.get(prompt["series"], Auction())

    def receive(self, message: Fields) -> None:
        if message[35] != "6":
            return
        if message[28] == "N":
            self.running[message[55]] = Auction(message[23], message[38], message.get(44))
        elif self.running.get(message[55], Auction()).id == message[26]:
            del self.running[message[55]]
