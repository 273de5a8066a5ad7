name: Market orders trade first at the opening, then by price, then by time
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open}
steps:
  - quote: {ask: 1.00, ask_size: 35}
  - send: {MsgType: NewOrderSingle, ClOrdID: EARLY, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: LATE, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: HIGHER, Side: buy, OrdType: limit, Price: 1.05, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: MARKET, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - expect: {ClOrdID: MARKET, ExecType: trade, LastPx: 1.00, LastQty: 10}
  - expect: {ClOrdID: HIGHER, ExecType: trade, LastPx: 1.00, LastQty: 10}
  - expect: {ClOrdID: EARLY, ExecType: trade, LastPx: 1.00, LastQty: 10}
  - expect: {ClOrdID: LATE, ExecType: trade, LastPx: 1.00, LastQty: 5}
---
name: What is left of an at-the-opening order is cancelled
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open}
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      TimeInForce: at_the_opening
  - expect: {ExecType: new}
  - open
  - expect: {ExecType: trade, LastQty: 4}
  - expect: {ExecType: cancelled, CumQty: 4, Text: {contains: UNFILLED_AT_OPENING}}
---
name: An at-the-opening market sell with no bid is cancelled, and not converted
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10, TimeInForce: at_the_opening}
  - expect: {ExecType: new}
  - open
  - expect: {ExecType: cancelled, OrdType: market, Text: {contains: UNFILLED_AT_OPENING}}
---
name: An at-the-opening order is rejected once the class is open
rule: "Ours: the opening"
tags: [opening]
steps:
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      TimeInForce: at_the_opening
  - expect: {ExecType: rejected, OrdRejReason: 4, Text: {contains: OPENING_OVER}}
---
name: An immediate order is rejected before the opening
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open}
cases:
  - {case: IOC, time_in_force: ioc}
  - {case: FOK, time_in_force: fok}
steps:
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      TimeInForce: ${time_in_force}
  - expect: {ExecType: rejected, OrdRejReason: 0, Text: {contains: NOT_OPEN}}
---
name: The opening takes its set time
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open, opening: {seconds: 10}}
steps:
  - quote: {ask: 1.00}
  - open
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - advance: {seconds: 9.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ExecType: trade, TransactTime: "20300107-15:00:10.000"}
