"""Findings: what a client does that would hurt it at a real exchange."""
