"""FIX logs as people have them: reading, decoding and replaying."""
