name: A converted order queues by its time of receipt
rule: Phlx 1035
tags: [zero-bid]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FIRST, Side: sell, OrdType: limit, Price: 0.05, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SECOND, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - send: {MsgType: NewOrderSingle, ClOrdID: THIRD, Side: sell, OrdType: limit, Price: 0.05, OrderQty: 10}
  - expect: {ExecType: new}
  - quote: {bid: 0.05, bid_size: 30}
  - expect: {ClOrdID: FIRST, ExecType: trade}
  - expect: {ClOrdID: SECOND, ExecType: trade}
  - expect: {ClOrdID: THIRD, ExecType: trade}
---
name: A market sell that outlasts the opening is posted by its time of receipt
rule: Phlx 1035
tags: [zero-bid]
venue: {start: pre_open}
profiles: [phlx-2018, nom-2018, bx-2018]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FIRST, Side: sell, OrdType: limit, Price: 0.05, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SECOND, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrdType: market}
  - send: {MsgType: NewOrderSingle, ClOrdID: THIRD, Side: sell, OrdType: limit, Price: 0.05, OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - expect: {ClOrdID: SECOND, ExecType: restated, OrdType: limit, Price: 0.05}
  - quote: {bid: 0.05, bid_size: 30}
  - expect: {ClOrdID: FIRST, ExecType: trade}
  - expect: {ClOrdID: SECOND, ExecType: trade}
  - expect: {ClOrdID: THIRD, ExecType: trade}
---
name: A converted order can be replaced and cancelled
rule: Phlx 1035
tags: [zero-bid]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - send:
      MsgType: OrderCancelReplaceRequest
      ClOrdID: A2
      OrigClOrdID: A
      Side: sell
      OrdType: limit
      Price: 0.10
      OrderQty: 8
  - expect: {ExecType: replaced, OrdType: limit, Price: 0.10, LeavesQty: 8}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A3, OrigClOrdID: A2, Side: sell}
  - expect: {ExecType: cancelled, OrdType: limit, Price: 0.10, LeavesQty: 0}
---
name: A converted order outlasts a halt, and trades in a Limit State
rule: Phlx 1035
tags: [zero-bid]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - halt
  - resume
  - luld: {state: limit}
  - expect_nothing
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, LastPx: 0.05, OrdStatus: filled}
