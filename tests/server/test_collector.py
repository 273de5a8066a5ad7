import subprocess
import sys

# The collector's settings belong to the whole process, so this runs in one of its own.
PROGRAM = """
import gc, weakref
from fixgw.server.collector import MANY_ORDERS, Collector

class Cycle:
    def __init__(self):
        self.itself = self

orders = []
Collector(orders.__len__).start()
cycle = Cycle()
gone = weakref.ref(cycle)
orders += ([] for _ in range(40 * MANY_ORDERS))
assert len(gc.get_objects()) < 10 * MANY_ORDERS, "the collector would walk the resting orders"
del cycle
orders.clear()
gc.collect()
gc.collect()
assert gone() is None, "a cycle stays frozen though the orders are gone"
"""


def test_many_orders_are_kept_from_the_collector_until_they_are_gone():
    result = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stderr) == (0, "")
