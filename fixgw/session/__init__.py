"""The FIX 4.4 session layer of an acceptor: bytes and time in, messages and bytes out."""
