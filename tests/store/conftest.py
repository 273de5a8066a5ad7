from tests.support.floor import broker, floor, start

__all__ = ["broker", "floor", "start"]
