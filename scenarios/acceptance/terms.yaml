name: An order that the venue does not offer is rejected
rule: "Ours: acceptance"
tags: [acceptance]
variables: {side: buy, type: limit, time_in_force: day}
cases:
  - {case: a short sale, side: 5}
  - {case: a pegged order, type: P}
  - {case: good till crossing, time_in_force: 5}
steps:
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: ${side}
      OrdType: ${type}
      TimeInForce: ${time_in_force}
      Price: 1.00
      OrderQty: 10
  - expect: {ExecType: rejected, OrdRejReason: 11, Text: {contains: UNSUPPORTED_ORDER}}
---
name: A quantity is a whole number above zero
rule: "Ours: acceptance"
tags: [acceptance]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: MISSING, Side: buy, OrdType: limit, Price: 1.00}
  - expect: {ExecType: rejected, OrdRejReason: 13, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: NewOrderSingle, ClOrdID: ZERO, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 0}
  - expect: {ExecType: rejected, OrdRejReason: 13, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: NewOrderSingle, ClOrdID: NEGATIVE, Side: buy, OrdType: limit, Price: 1.00, OrderQty: -1}
  - expect: {ExecType: rejected, OrdRejReason: 13, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: NewOrderSingle, ClOrdID: FRACTION, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10.5}
  - expect: {ExecType: rejected, OrdRejReason: 13, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: NewOrderSingle, ClOrdID: ONE, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 1}
  - expect: {ExecType: new, LeavesQty: 1}
  - send: {MsgType: NewOrderSingle, ClOrdID: TEN, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10.0}
  - expect: {ExecType: new, LeavesQty: 10}
---
name: A quantity may reach the limit of 999,999, and not pass it
rule: "Ours: acceptance"
tags: [acceptance]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 999999}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 1000000}
  - expect: {ExecType: rejected, OrdRejReason: 3, Text: {contains: QUANTITY_LIMIT}}
---
name: A limit price is there, and above zero
rule: "Ours: acceptance"
tags: [acceptance]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: MISSING, Side: sell, OrdType: limit, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: ZERO, Side: sell, OrdType: limit, Price: 0, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: NEGATIVE, Side: sell, OrdType: limit, Price: -0.05, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
---
name: A stop price is checked as a limit price is
rule: "Ours: acceptance"
tags: [acceptance]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: MISSING, Side: buy, OrdType: stop, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: ZERO, Side: buy, OrdType: stop, StopPx: 0, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: OFF-INCREMENT
      Side: buy
      OrdType: stop_limit
      StopPx: 1.02
      Price: 1.05
      OrderQty: 10
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: NO-LIMIT, Side: buy, OrdType: stop_limit, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
