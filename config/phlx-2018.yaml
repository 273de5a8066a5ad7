# Nasdaq PHLX after SR-Phlx-2018-35.
rules:
  # Phlx 1035: a market sell with no bid on this exchange becomes a limit order at the
  # minimum increment, whatever the spread and the NBBO.
  zero_bid:
    bid: own
    max_spread: none
    price: none
  # Phlx 1047(f): market orders are rejected in a Limit State or a Straddle State.
  luld: true
  stops: true
  complex_orders: true
  price_improvement: true
  market_exhaust: false
  market_orders_in_halt: reject
