name: A circuit breaker halts every class for 15 minutes
rule: "Ours: circuit breakers"
tags: [halts]
venue: {classes: [{underlying: XYZ}, {underlying: ABC}]}
cases:
  - {case: level 1, level: 1}
  - {case: level 2, level: 2}
steps:
  - circuit_breaker: {level: "${level}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: ABC351221C00050000, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - advance: {seconds: 899.999}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - advance: {seconds: 0.001}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: Level 3 lasts until the next pre-open
rule: "Ours: circuit breakers"
tags: [halts]
steps:
  - circuit_breaker: {level: 3}
  - advance: {seconds: 18000}
  - resume: {}
    refused: 409
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - pre_open
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect_nothing
  - open
  - expect: {ExecType: restated, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
