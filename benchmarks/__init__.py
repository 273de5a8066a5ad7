"""Measures fixgw over TCP beside a minimal venue on QuickFIX C++. Run it with `python -m benchmarks`."""
