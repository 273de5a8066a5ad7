name: A market sell in a halt is rejected, and not converted
rule: Phlx 1047(g)
tags: [halts]
steps:
  - halt
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, OrdType: market, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
---
name: Nothing trades in a halt, and orders that cross wait for the reopening
rule: BX and NOM Chapter V, Section 3
tags: [halts]
profiles: [nom-2018, bx-2018]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: BUY, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - halt
  - send: {MsgType: NewOrderSingle, ClOrdID: MARKET, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - send: {MsgType: NewOrderSingle, ClOrdID: SELL, Side: sell, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - expect_nothing
  # The reopening is an opening: it trades at the midpoint, and not at the resting order's price.
  - resume
  - expect: {ClOrdID: SELL, ExecType: trade, LastPx: 1.05}
  - expect: {ClOrdID: BUY, ExecType: trade, LastPx: 1.05}
---
name: A halt covers every series of one class, and no other
rule: Phlx 1047(g)
tags: [halts]
venue: {classes: [{underlying: XYZ}, {underlying: ABC}]}
steps:
  - halt: {underlying: XYZ}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: XYZ351221P00045000, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Symbol: ABC351221C00050000, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - quote: {series: ABC351221C00050000, bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: An immediate order is rejected in a halt
rule: "Ours: halts"
tags: [halts]
cases:
  - {case: IOC, time_in_force: ioc}
  - {case: FOK, time_in_force: fok}
steps:
  - halt
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      TimeInForce: ${time_in_force}
  - expect: {ExecType: rejected, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
---
name: An order can be replaced and cancelled in a halt
rule: "Ours: halts"
tags: [halts]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - halt
  - send:
      MsgType: OrderCancelReplaceRequest
      ClOrdID: A2
      OrigClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.05
      OrderQty: 10
  - expect: {ExecType: replaced, Price: 1.05}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A3, OrigClOrdID: A2, Side: buy}
  - expect: {ExecType: cancelled}
---
name: A halt purges the market maker's quote
rule: "Ours: halts"
tags: [halts]
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - halt
  - resume
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, Text: {contains: NO_OFFER}}
---
name: A stop is accepted in a halt, and is not elected until the reopening
rule: "Ours: halts"
tags: [halts]
steps:
  - halt
  - send: {MsgType: NewOrderSingle, ClOrdID: BID, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: STOP
      Side: buy
      OrdType: stop_limit
      StopPx: 1.00
      Price: 1.05
      OrderQty: 10
  - expect: {ExecType: new, WorkingIndicator: N}
  - expect_nothing
  - resume
  - expect: {ClOrdID: STOP, ExecType: restated, Text: {contains: STOP_ELECTED}}
  - quote: {ask: 1.05}
  - expect: {ClOrdID: STOP, ExecType: trade, LastPx: 1.05, OrdStatus: filled}
---
name: A setting queues market orders for the reopening
rule: "Ours: halts"
tags: [halts]
venue: {rules: {market_orders_in_halt: queue}}
steps:
  - halt
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrdType: market}
  - expect_nothing
  - resume
  - expect: {ExecType: restated, OrdType: limit, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: A reopening takes as long as an opening
rule: "Ours: halts"
tags: [halts]
venue: {opening: {seconds: 5}}
steps:
  - halt
  - resume
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - advance: {seconds: 4.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ExecType: restated, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
