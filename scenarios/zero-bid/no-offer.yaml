name: A market buy with no offer here or away is cancelled at once
rule: Phlx 1082
tags: [zero-bid]
profiles: [phlx-2018, nom-2018, phlx-2006]
steps:
  - quote: {bid: 1.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, CumQty: 0, Text: {contains: NO_OFFER}}
---
name: What is left of a market buy that took the last offer is cancelled
rule: Phlx 1082
tags: [zero-bid]
steps:
  - quote: {ask: 1.10, ask_size: 4}
  - away_quote: {ask: 1.20, ask_size: 3}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: 1.10, LastQty: 4}
  - expect: {ExecType: trade, LastPx: 1.20, LastQty: 3, LastMkt: AWAY}
  - expect: {ExecType: cancelled, CumQty: 7, LeavesQty: 0, Text: {contains: NO_OFFER}}
