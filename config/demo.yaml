# The venue that `fixgw serve` runs with no --config. It answers any CompID pair and lists any
# option on first use. Its house market maker quotes each new series and replenishes what trades.
extends: phlx-2018
house:
  default: {bid: 1.00, ask: 1.10}
  quotes:
    XYZ351221C00050000: {bid: 1.00, ask: 1.10}
    XYZ351221C00200000: {ask: 0.10}  # no bid, so a market sell meets the zero-bid rule
