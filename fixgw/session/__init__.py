"""The FIX session layer of an acceptor: bytes and time in, messages and bytes out."""
