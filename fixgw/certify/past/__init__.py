"""Grades an OMS from the log of a past FIX session, with any venue."""
