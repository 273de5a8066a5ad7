"""The venue on the network: the FIX acceptor and the HTTP control API, in one event loop."""
