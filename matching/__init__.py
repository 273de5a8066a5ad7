"""The exchange: commands and time in, events out. It knows no FIX, socket, file, log or clock."""
