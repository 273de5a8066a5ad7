# Nasdaq BX Options after SR-BX-2018-033.
rules:
  # Chapter VI, Section 6(a)(3): a market sell becomes a limit order at the minimum increment when no
  # exchange bids. While another exchange bids, the order is routed there.
  zero_bid:
    bid: nbbo
    max_spread: none
    price: none
    otherwise: route
  # Market orders are rejected in a Limit State or a Straddle State.
  luld: true
  stops: false
  complex_orders: false
  price_improvement: true
  market_exhaust: false
  # Chapter V, Section 3 governs halts.
  market_orders_in_halt: reject
