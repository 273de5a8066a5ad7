# Nasdaq PHLX after SR-Phlx-2013-20, which brought Limit Up-Limit Down.
rules:
  # Phlx 1080(i) as SR-Phlx-2006-32 wrote it: a market sell is converted only if no exchange bids and
  # this exchange's spread is at most $0.25. One that is not is routed, or else cancelled.
  zero_bid:
    bid: nbbo
    max_spread: 0.25
    price: none
    otherwise: route
  # Phlx 1047(f): market orders are rejected in a Limit State or a Straddle State.
  luld: true
  stops: true
  complex_orders: true
  price_improvement: true
  market_exhaust: false
  market_orders_in_halt: reject
