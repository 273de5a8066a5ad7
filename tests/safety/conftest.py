from tests.support.harness import harness, start

__all__ = ["harness", "start"]
