"""Certifies an OMS from its own order flow: the venue fits its checks to whatever orders come."""
