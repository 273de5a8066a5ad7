# Complex orders. Each starts a COLA, which lasts until the test moves the clock on.
group: complex
variables:
  buy_a_spread:
    - instruct: {text: "Buy 10 spreads at a net debit of 0.50: first leg, buy 1 ${series}; second leg, sell 1
          ${other_series}.", do: new_spread, order: A, side: buy, type: limit, quantity: 10, price: 0.50,
        legs: [{series: "${series}", side: buy}, {series: "${other_series}", side: sell}]}
    - receive: {MsgType: NewOrderMultileg, Side: {one_of: [1, B]}, NoLegs: 2, OrderQty: 10, OrdType: limit,
        Price: 0.50, ClOrdID: {capture: id}}
      hint: Price(44) is the net price. Where a spread has a Side(54), 1 or B buys it as its legs are given.
    - expect: {ExecType: new, OrderID: {capture: order_id}}
    - advance: {seconds: 600}
tests:
  - id: spread-fills
    name: A spread's fills are counted apart from its legs' fills
    rule: Complex orders
    mandatory: false
    profiles: [phlx-2018, phlx-2013, phlx-2008]
    steps:
      - ${buy_a_spread}
      - take_spread: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6, avg_px: 0.50}
        hint: The OMS added the legs' fills (442=2) to each other, or to the order's own (442=3) where the dialect has
          those. They tell of the same execution.
      - take_spread: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 0.50}
        hint: The OMS did not add up the fills of a spread.

  - id: spread-legging
    name: A ratio spread for a credit trades with the legs' books
    rule: Complex orders
    mandatory: false
    profiles: [phlx-2018, phlx-2013, phlx-2008]
    steps:
      - quote: {bid: 1.00, ask: 1.10}
      - quote: {series: "${other_series}", bid: 0.60, ask: 0.70}
      - instruct: {text: "Buy 10 spreads at a net credit of 0.10: first leg, buy 1 ${series}; second leg, sell 2
            ${other_series}.", do: new_spread, order: A, side: buy, type: limit, quantity: 10, price: -0.10,
          legs: [{series: "${series}", side: buy}, {series: "${other_series}", side: sell, ratio: 2}]}
      - receive: {MsgType: NewOrderMultileg, Side: {one_of: [1, B]}, NoLegs: 2, OrderQty: 10, OrdType: limit,
          Price: -0.10}
        hint: A credit is a negative Price(44).
      - expect: {ExecType: new}
      - advance: {seconds: 600}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: -0.10}
        hint: The OMS lost the sign of a credit, or sent the wrong legs, sides or ratios.
      - ask: {about: leg, order: A, cum_qty: 10, avg_px: 1.10}
        hint: The OMS did not book a leg's fill (442=2), which names the leg's own series.
      - ask: {about: leg, order: A, series: "${other_series}", cum_qty: 20, avg_px: 0.60}
        hint: A leg's LastQty(32) is in contracts, with the ratio already in it.

  - id: spread-replace
    name: A spread is replaced, and then cancelled
    rule: Complex orders
    mandatory: false
    profiles: [phlx-2018, phlx-2013, phlx-2008]
    steps:
      - ${buy_a_spread}
      - instruct: {text: "Change the spread's net price to 0.45.", do: replace, order: A, price: 0.45}
      - receive: {MsgType: MultilegOrderCancelReplace, OrigClOrdID: "${id}", ClOrdID: {capture: second_id},
          NoLegs: 2, OrderQty: 10, Price: 0.45}
        hint: A spread is replaced with a MultilegOrderCancelReplace that repeats its legs and its side.
      - expect: {ExecType: replaced}
      - ask: {order: A, status: new, leaves_qty: 10, price: 0.45}
        hint: The OMS missed the replace (150=5) of a spread.
      - instruct: {text: "Cancel the spread.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${second_id}"}
      - expect: {ExecType: cancelled}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS missed the cancel (150=4) of a spread.
