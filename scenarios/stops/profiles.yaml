name: An elected stop becomes a market order
rule: Phlx 1066(c)(1)
tags: [stops]
profiles: [phlx-2018, phlx-2013, phlx-2008, phlx-2006, phlx-2005]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: stop, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: new, WorkingIndicator: N}
  - quote: {bid: 1.00, ask: 1.50}
  - expect: {ExecType: restated, ExecRestatementReason: 8, WorkingIndicator: Y, Text: {contains: STOP_ELECTED}}
  - expect: {ExecType: trade, LastPx: 1.50, OrdStatus: filled}
---
name: BX and NOM take no stop or stop-limit orders
rule: "Ours: stops"
tags: [stops]
profiles: [nom-2018, bx-2018]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: stop, StopPx: 1.00, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 11, Text: {contains: UNSUPPORTED_ORDER}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: stop_limit, StopPx: 1.00, Price: 1.05, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 11, Text: {contains: UNSUPPORTED_ORDER}}
---
name: An elected stop-limit becomes a limit order
rule: Phlx 1066(c)(1)
tags: [stops]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: stop_limit, StopPx: 1.00, Price: 1.05, OrderQty: 10}
  - expect: {ExecType: new, WorkingIndicator: N}
  - quote: {bid: 1.00, ask: 1.10}
  - expect: {ExecType: restated, Text: {contains: STOP_ELECTED}}
  - expect_nothing
  - quote: {bid: 1.00, ask: 1.05}
  - expect: {ExecType: trade, LastPx: 1.05, OrdStatus: filled}
