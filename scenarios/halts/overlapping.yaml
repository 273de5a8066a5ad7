name: A class that resumes still waits for a circuit breaker to end
rule: "Ours: halts"
tags: [halts]
steps:
  - halt
  - circuit_breaker: {level: 1}
  - quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - resume
  - expect_nothing
  - advance: {seconds: 900}
  - expect: {ExecType: trade, LastPx: 1.10}
---
name: A class's own halt outlasts a trading pause and a circuit breaker
rule: "Ours: halts"
tags: [halts]
steps:
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 9.40, ask: 9.50}
  - advance: {seconds: 15}
  - halt
  - circuit_breaker: {level: 1}
  - quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - advance: {seconds: 900}
  - expect_nothing
  - resume
  - expect: {ExecType: trade, LastPx: 1.10}
