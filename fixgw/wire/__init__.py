"""FIX on the wire: framing, dictionaries, validation and encoding."""
