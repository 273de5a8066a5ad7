name: A do-not-route order that reaches a better away quote is cancelled
rule: "Ours: routing"
tags: [routing]
cases:
  - {case: it would lock it, price: 1.05}
  - {case: it would cross it, price: 1.10}
  - {case: it would trade through it, price: 1.20}
steps:
  - quote: {ask: 1.20}
  - away_quote: {ask: 1.05}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: ${price}
      OrderQty: 10
      ExDestination: DNR
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, CumQty: 0, Text: {contains: AWAY_MARKET_BETTER}}
---
name: A do-not-route order trades here at the away price, and the rest is cancelled
rule: "Ours: routing"
tags: [routing]
steps:
  - quote: {bid: 1.00, bid_size: 4}
  - away_quote: {bid: 1.00}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      ExDestination: DNR
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: 1.00, LastQty: 4, LastLiquidityInd: 2}
  - expect: {ExecType: cancelled, CumQty: 4, Text: {contains: AWAY_MARKET_BETTER}}
---
name: A FIX session can be do-not-route, and an order can override that
rule: "Ours: routing"
tags: [routing]
venue: {session_defaults: {do_not_route: true}}
steps:
  - away_quote: {ask: 1.05}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, Text: {contains: AWAY_MARKET_BETTER}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: market, OrderQty: 10, ExDestination: ROUTE}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastMkt: AWAY}
