"""Price improvement, the COLA and Market Exhaust, on one auction mechanism."""
