from tests.support.floor import floor, start

__all__ = ["floor", "start"]
