name: A ClOrdID that is in use is rejected, with the status of the order that has it
rule: "Ours: acceptance"
tags: [acceptance]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.05, OrderQty: 5}
  - expect: {ClOrdID: A, ExecType: rejected, OrdStatus: new, OrdRejReason: 6, Text: {contains: DUPLICATE_CLORDID}}
  # With PossResend the repeat is ignored.
  - send: {MsgType: NewOrderSingle, PossResend: Y, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect_nothing
---
name: Two FIX sessions may use the same ClOrdID
rule: "Ours: acceptance"
tags: [acceptance]
sessions: [FIRST, SECOND]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - session: SECOND
    send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10}
  - session: SECOND
    expect: {ClOrdID: A, ExecType: new}
---
name: An order in a series that is not listed here is rejected, and not routed
rule: NOM Chapter VI, Section 6(b)
tags: [acceptance]
venue: {extends: nom-2018, classes: [{underlying: XYZ, series: [XYZ351221C00050000]}]}
cases:
  - {case: another strike, symbol: XYZ351221C00055000}
  - {case: another underlying, symbol: ABC351221C00050000}
steps:
  - away_quote: {bid: 1.00, ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: "${symbol}", Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, OrdStatus: rejected, OrdRejReason: 1, Text: {contains: UNKNOWN_SERIES}}
