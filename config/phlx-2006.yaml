# The Philadelphia Stock Exchange after SR-Phlx-2006-32.
rules:
  # Phlx 1080(i): a market sell becomes a limit order at $0.05 only if no exchange bids and this
  # exchange's spread is at most $0.25. Any other that finds no bid here is handled manually.
  zero_bid:
    bid: nbbo
    max_spread: 0.25
    price: 0.05
    otherwise: manual
  luld: false
  stops: true
  complex_orders: false
  price_improvement: false
  market_exhaust: false
  market_orders_in_halt: reject
