"""Programs that show fixgw in use."""
