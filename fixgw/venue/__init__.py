"""Ties the FIX sessions, the dialect, the exchange and the store together. It does no I/O but the store's."""
