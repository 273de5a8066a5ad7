name: A GTC order keeps its priority into the next day
rule: "Ours: the close"
tags: [close]
steps:
  - send:
      MsgType: NewOrderSingle
      ClOrdID: OLD
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      TimeInForce: gtc
  - expect: {ExecType: new}
  - close
  - pre_open
  - send: {MsgType: NewOrderSingle, ClOrdID: NEW, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - quote: {ask: 1.00, ask_size: 15}
  - expect: {ClOrdID: OLD, ExecType: trade, LastQty: 10}
  - expect: {ClOrdID: NEW, ExecType: trade, LastQty: 5}
---
name: A new day frees every ClOrdID but those of working orders
rule: "Ours: the close"
tags: [close]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: DAY, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: GTC
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      TimeInForce: gtc
  - expect: {ExecType: new}
  - close
  - expect: {ClOrdID: DAY, ExecType: expired}
  - pre_open
  - send: {MsgType: NewOrderSingle, ClOrdID: DAY, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: GTC, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: DUPLICATE_CLORDID}}
---
name: The market maker's quote does not outlast the close
rule: "Ours: the close"
tags: [close]
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - close
  - open
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, Text: {contains: NO_OFFER}}
