"""Faults that a tester asks for: lost, late and garbled messages, and requests that stay pending."""
