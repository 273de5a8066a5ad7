"""A US options exchange simulator that speaks FIX 4.4."""
