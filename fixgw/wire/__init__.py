"""FIX on the wire: framing, the FIX 4.4 dictionary, validation and encoding."""
