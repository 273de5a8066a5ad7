name: A series does not open until the state ends, and takes market orders meanwhile
rule: Phlx 1047(f)(i)
tags: [luld]
venue: {start: pre_open}
cases:
  - {case: Limit State, state: limit}
  - {case: Straddle State, state: straddle}
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - luld: {state: "${state}"}
  - open
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect_nothing
  - luld: {state: normal}
  - expect: {ExecType: trade, LastPx: 1.10, OrdStatus: filled}
---
name: An opening under way stops, and starts from the beginning
rule: Phlx 1047(f)(i)
tags: [luld]
venue: {start: pre_open, opening: {seconds: 10}}
steps:
  - quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - advance: {seconds: 9}
  - luld: {state: straddle}
  - advance: {seconds: 60}
  - luld: {state: normal}
  - advance: {seconds: 9.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ExecType: trade, LastPx: 1.10}
