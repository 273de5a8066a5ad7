"""The peer: a minimal price-time venue on QuickFIX C++."""
