"""One module a measure, found by its name.

Each has `measure(venue, messages) -> Readings`, which makes one run: it starts the venue, and checks what it answered.
One that sets `WITH_PEER = False` is not run on the QuickFIX peer.
"""
