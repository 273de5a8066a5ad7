"""What a venue keeps, in SQLite."""
