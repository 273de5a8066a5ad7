# The Philadelphia Stock Exchange after SR-Phlx-2005-03, as SR-Phlx-2006-32 recounts it.
rules:
  # Phlx 1080(i): every market sell that arrives while this exchange's bid is zero becomes a limit
  # order at $0.05.
  zero_bid:
    bid: own
    max_spread: none
    price: 0.05
  luld: false
  stops: true
  complex_orders: false
  price_improvement: false
  market_exhaust: false
  market_orders_in_halt: reject
