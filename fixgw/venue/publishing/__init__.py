"""Market data, the security list and trading status, answered once or kept up for subscribers."""
