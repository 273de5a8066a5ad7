"""FIX 4.4 application messages to commands, and events to FIX 4.4 application messages."""
