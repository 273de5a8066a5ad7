name: The first check that fails gives the reject
rule: "Ours: acceptance"
tags: [acceptance]
description: The first order has every fault, and each one after it mends one.
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, TimeInForce: gtc}
  - expect: {ExecType: new}
  - close
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Symbol: ABC351221C00050000
      Side: 5
      OrdType: limit
      Price: 0
      OrderQty: 0
  - expect: {ExecType: rejected, Text: {contains: DUPLICATE_CLORDID}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: B
      Symbol: ABC351221C00050000
      Side: 5
      OrdType: limit
      Price: 0
      OrderQty: 0
  - expect: {ExecType: rejected, Text: {contains: UNKNOWN_SERIES}}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: 5, OrdType: limit, Price: 0, OrderQty: 0}
  - expect: {ExecType: rejected, Text: {contains: UNSUPPORTED_ORDER}}
  - send: {MsgType: NewOrderSingle, ClOrdID: D, Side: buy, OrdType: limit, Price: 0, OrderQty: 0}
  - expect: {ExecType: rejected, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: NewOrderSingle, ClOrdID: E, Side: buy, OrdType: limit, Price: 0, OrderQty: 1000000}
  - expect: {ExecType: rejected, Text: {contains: QUANTITY_LIMIT}}
  - send: {MsgType: NewOrderSingle, ClOrdID: F, Side: buy, OrdType: limit, Price: 0, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: INVALID_PRICE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: G, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: EXCHANGE_CLOSED}}
---
name: The close comes before a halt, a halt before the pre-open, and the pre-open before a Limit State
rule: "Ours: acceptance"
tags: [acceptance]
steps:
  - luld: {state: limit}
  - halt
  - close
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10, TimeInForce: ioc}
  - expect: {ExecType: rejected, Text: {contains: EXCHANGE_CLOSED}}
  - pre_open
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 10, TimeInForce: ioc}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - resume
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: sell, OrdType: market, OrderQty: 10, TimeInForce: ioc}
  - expect: {ExecType: rejected, Text: {contains: NOT_OPEN}}
---
name: A replace passes the same checks, and a refused one leaves the order as it was
rule: "Ours: acceptance"
tags: [acceptance]
cases:
  - {case: off the increment, price: 1.02, quantity: 10, reason: INVALID_PRICE}
  - {case: too large, price: 1.05, quantity: 1000000, reason: QUANTITY_LIMIT}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send:
      MsgType: OrderCancelReplaceRequest
      ClOrdID: A2
      OrigClOrdID: A
      Side: buy
      OrdType: limit
      Price: ${price}
      OrderQty: ${quantity}
  - expect: {MsgType: OrderCancelReject, OrdStatus: new, CxlRejReason: 2, Text: {contains: "${reason}"}}
  - quote: {ask: 1.00}
  - expect: {ClOrdID: A, ExecType: trade, LastPx: 1.00, LastQty: 10, OrdStatus: filled}
