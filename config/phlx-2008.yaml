# The PHLX XL system of 2008, before Limit Up-Limit Down, as SR-Phlx-2018-35 recounts it.
rules:
  # Phlx 1080(i): the test of SR-Phlx-2006-32, with the minimum increment as the price.
  # A market sell that is not converted is routed, or else cancelled.
  zero_bid:
    bid: nbbo
    max_spread: 0.25
    price: none
    otherwise: route
  luld: false
  stops: true
  complex_orders: true
  price_improvement: false
  market_exhaust: true
  market_orders_in_halt: reject
