"""A small OMS on QuickFIX that takes part in `fixgw certify` unattended."""
