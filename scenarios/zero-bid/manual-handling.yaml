name: In 2006 a market sell that is not converted is handled manually
rule: Phlx 1080(i)
tags: [zero-bid]
venue: {extends: phlx-2006, classes: [{underlying: XYZ, increments: penny}]}
cases:
  - {case: a spread of 0.26, ask: 0.26, away_bid: 0}
  - {case: no offer, ask: 0, away_bid: 0}
  - {case: another exchange bids, ask: 0.25, away_bid: 0.05}
steps:
  - quote: {ask: "${ask}"}
  - away_quote: {bid: "${away_bid}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrdType: market, Text: {contains: MANUAL_HANDLING}}
---
name: An order in manual handling waits off the book for the exchange to fill or cancel it
rule: "Ours: manual handling"
tags: [zero-bid]
venue: phlx-2006
steps:
  - quote: {ask: 0.30}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrderID: {capture: order}, Text: {contains: MANUAL_HANDLING}}
  - quote: {bid: 0.10, ask: 0.30}
  - expect_nothing
  - fill: {order_id: "${order}", quantity: 4, price: 0.10}
  - expect: {ExecType: trade, LastPx: 0.10, LastQty: 4, LeavesQty: 6}
  - cancel_order: {order_id: "${order}"}
  - expect: {ExecType: cancelled, CumQty: 4, Text: {contains: CANCELLED_BY_EXCHANGE}}
---
name: Its owner can cancel an order in manual handling
rule: "Ours: manual handling"
tags: [zero-bid]
venue: phlx-2006
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, Text: {contains: MANUAL_HANDLING}}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A2, OrigClOrdID: A, Side: sell}
  - expect: {ExecType: cancelled, ClOrdID: A2, OrigClOrdID: A}
