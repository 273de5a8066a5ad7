"""Participants that the venue itself plays."""
