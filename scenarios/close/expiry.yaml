name: The close expires a Day order
rule: "Ours: the close"
tags: [close]
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastQty: 4}
  - close
  - expect: {ExecType: expired, OrdStatus: expired, CumQty: 4, LeavesQty: 0, Text: {contains: EXPIRED}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 2, Text: {contains: EXCHANGE_CLOSED}}
---
name: The close expires a converted order and a waiting stop
rule: "Ours: the close"
tags: [close]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: CONVERTED, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated}
  - send: {MsgType: NewOrderSingle, ClOrdID: STOP, Side: buy, OrdType: stop, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - close
  - expect: {ClOrdID: CONVERTED, ExecType: expired, OrdType: limit, Price: 0.05}
  - expect: {ClOrdID: STOP, ExecType: expired}
---
name: A GTD order expires at the close of its date
rule: "Ours: the close"
tags: [close]
venue: {start_time: "2030-01-07 10:00:00"}
steps:
  - send:
      MsgType: NewOrderSingle
      ClOrdID: MON
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 1
      TimeInForce: gtd
      ExpireDate: 20300107
  - expect: {ExecType: new}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: TUE
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 1
      TimeInForce: gtd
      ExpireDate: 20300108
  - expect: {ExecType: new}
  - close
  - expect: {ClOrdID: MON, ExecType: expired}
  - open
  - expect_nothing
  - close
  - expect: {ClOrdID: TUE, ExecType: expired}
---
name: The close of one class leaves the others trading
rule: "Ours: the close"
tags: [close]
venue: {classes: [{underlying: XYZ}, {underlying: ABC}]}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - close: {underlying: ABC}
  - quote: {ask: 1.00}
  - expect: {ExecType: trade, OrdStatus: filled}
