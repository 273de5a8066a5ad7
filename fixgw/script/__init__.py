"""Scripted FIX conversations: the scenario language, its runner, and the client that plays them."""
