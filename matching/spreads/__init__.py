"""Complex orders: Phlx 1080.08, and 1047(f) in a Limit or Straddle State (SR-Phlx-2013-20)."""
