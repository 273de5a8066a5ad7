name: This exchange's bid elects a buy stop, and its offer a sell stop
rule: "Ours: stops"
tags: [stops]
cases:
  - {case: a bid at the stop price, side: buy, stop: 1.05, bid: 1.05, ask: 1.20, fill: 1.20}
  - {case: a bid above it, side: buy, stop: 1.05, bid: 1.10, ask: 1.20, fill: 1.20}
  - {case: an offer at the stop price, side: sell, stop: 1.05, bid: 0.90, ask: 1.05, fill: 0.90}
  - {case: an offer below it, side: sell, stop: 1.05, bid: 0.90, ask: 1.00, fill: 0.90}
steps:
  # One increment short, on either side.
  - quote: {bid: 1.00, ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: "${side}", OrdType: stop, StopPx: "${stop}", OrderQty: 10}
  - expect: {ExecType: new}
  - expect_nothing
  - quote: {bid: "${bid}", ask: "${ask}"}
  - expect: {ExecType: restated, Text: {contains: STOP_ELECTED}}
  - expect: {ExecType: trade, LastPx: "${fill}"}
---
name: A trade at the stop price elects a stop
rule: "Ours: stops"
tags: [stops]
cases:
  - {case: buy, side: buy, price: 1.10}
  - {case: sell, side: sell, price: 1.00}
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: STOP, Side: "${side}", OrdType: stop, StopPx: "${price}", OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: TRADE, Side: "${side}", OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: TRADE, ExecType: new}
  - expect: {ClOrdID: TRADE, ExecType: trade, LastPx: "${price}"}
  - expect: {ClOrdID: STOP, ExecType: restated, Text: {contains: STOP_ELECTED}}
  - expect: {ClOrdID: STOP, ExecType: trade, LastPx: "${price}", LastQty: 10}
---
name: Away quotes and routed fills elect nothing
rule: "Ours: stops"
tags: [stops]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: STOP, Side: buy, OrdType: stop, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - away_quote: {bid: 1.05, ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: ROUTED, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: 1.10, LastMkt: AWAY}
  - expect_nothing
---
name: Stops are elected in order of receipt, whatever their stop prices
rule: "Ours: stops"
tags: [stops]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FIRST, Side: buy, OrdType: stop, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SECOND, Side: buy, OrdType: stop, StopPx: 0.90, OrderQty: 10}
  - expect: {ExecType: new}
  - quote: {bid: 1.00, ask: 1.10}
  - expect: {ClOrdID: FIRST, ExecType: restated}
  - expect: {ClOrdID: FIRST, ExecType: trade}
  - expect: {ClOrdID: SECOND, ExecType: restated}
  - expect: {ClOrdID: SECOND, ExecType: trade}
---
name: One stop's trade elects the next
rule: "Ours: stops"
tags: [stops]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FAR, Side: buy, OrdType: stop, StopPx: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: NEAR, Side: buy, OrdType: stop, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - quote: {bid: 1.00, ask: 1.10}
  - expect: {ClOrdID: NEAR, ExecType: restated}
  - expect: {ClOrdID: NEAR, ExecType: trade, LastPx: 1.10}
  - expect: {ClOrdID: FAR, ExecType: restated}
  - expect: {ClOrdID: FAR, ExecType: trade, LastPx: 1.10}
