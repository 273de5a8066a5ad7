from tests.support.harness import broker, harness, start

__all__ = ["broker", "harness", "start"]
