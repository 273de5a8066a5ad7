name: A market sell with no bid rests at the minimum increment
rule: Phlx 1035
tags: [zero-bid]
steps:
  - quote: {ask: 0.50}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrdType: market, Price: {absent: true}}
  - expect:
      ExecType: restated
      ExecRestatementReason: 3
      OrdType: limit
      Price: 0.05
      Text: {contains: ZERO_BID_CONVERTED}
  - quote: {bid: 0.05, bid_size: 4, ask: 0.50}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, LastQty: 4, LeavesQty: 6}
---
name: The zero-bid price is the class's lowest increment
rule: Phlx 1035
tags: [zero-bid]
venue: {classes: [{underlying: XYZ, increments: "${increments}"}]}
cases:
  - {case: penny, increments: penny}
  - {case: penny_all, increments: penny_all}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.01}
  - quote: {bid: 0.01}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.01, LastPx: 0.01, OrdStatus: filled}
---
name: On Phlx in 2018 only the exchange's own bid counts
rule: Phlx 1035
tags: [zero-bid]
description: Once converted, the order routes to the better away bid as any limit order does.
steps:
  - away_quote: {bid: 0.10, bid_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.05}
  - expect: {ExecType: trade, OrdType: limit, LastPx: 0.10, LastQty: 4, LastMkt: AWAY, LeavesQty: 6}
---
name: A market sell that finds the lowest possible bid trades, and is not converted
rule: Phlx 1035
tags: [zero-bid]
steps:
  - quote: {bid: 0.05, ask: 0.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdType: market, LastPx: 0.05, OrdStatus: filled}
---
name: What is left of a market sell that took the last bid is converted
rule: "Ours: zero bid"
tags: [zero-bid]
steps:
  - quote: {bid: 0.10, bid_size: 4, ask: 0.20}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdType: market, LastPx: 0.10, LastQty: 4}
  - expect: {ExecType: restated, OrdStatus: partially_filled, OrdType: limit, Price: 0.05, LeavesQty: 6}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: An elected sell stop that finds no bid is converted
rule: "Ours: zero bid"
tags: [zero-bid]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: stop, StopPx: 0.20, OrderQty: 10}
  - expect: {ExecType: new}
  - quote: {ask: 0.20}
  - expect: {ExecType: restated, Text: {contains: STOP_ELECTED}}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.05, Text: {contains: ZERO_BID_CONVERTED}}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: An immediate market sell with no bid is cancelled, and not converted
rule: "Ours: zero bid"
tags: [zero-bid]
cases:
  - {case: IOC, time_in_force: ioc}
  - {case: FOK, time_in_force: fok}
steps:
  - quote: {ask: 0.10}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: sell
      OrdType: market
      OrderQty: 10
      TimeInForce: ${time_in_force}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, OrdType: market, CumQty: 0, Text: {contains: NO_LIQUIDITY}}
---
name: The report of a conversion can be turned off
rule: "Ours: zero bid"
tags: [zero-bid]
venue: {rules: {zero_bid: {report: false}}}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrdType: market}
  - expect_nothing
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05}
