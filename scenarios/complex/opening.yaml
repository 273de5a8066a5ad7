name: A strategy opens after its class, with market orders first and no COLA
rule: "Ours: complex orders"
tags: [complex]
venue: {start: pre_open, opening: {strategy_seconds: 5}}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: LIMIT, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: LIMIT, ExecType: new}
  - send: {MsgType: AB, ClOrdID: MARKET, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: MARKET, ExecType: new}
  - quote: {ask: 2.20, ask_size: 14}
  - quote: {series: XYZ351221C00055000, bid: 1.00}
  - open
  - advance: {seconds: 4.999}
  - send:
      MsgType: AB
      ClOrdID: IOC
      Side: buy
      OrdType: limit
      Price: 1.20
      OrderQty: 1
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: IOC, ExecType: rejected, OrdRejReason: 0, Text: {contains: NOT_OPEN}}
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: MARKET, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
  - expect: {ClOrdID: LIMIT, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 4, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 4, LastPx: 1.00}
---
name: A halt stops a strategy's opening, which starts again after it
rule: "Ours: complex orders"
tags: [complex]
venue: {start: pre_open, opening: {strategy_seconds: 5}}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - open
  - advance: {seconds: 4}
  - halt
  - advance: {seconds: 10}
  - resume
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - advance: {seconds: 4.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
---
name: In a halt, limit spreads wait even if they cross, and market and IOC spreads are rejected
rule: Phlx 1047(g)
tags: [complex]
sessions: [CLIENT, OTHER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - halt
  - send: {MsgType: AB, ClOrdID: M, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: M, ExecType: rejected, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
  - send:
      MsgType: AB
      ClOrdID: I
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: I, ExecType: rejected, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - session: OTHER
    send: {MsgType: AB, ClOrdID: B, Side: sell, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - {session: OTHER, expect: {ClOrdID: B, ExecType: new}}
  - advance: {seconds: 5}
  - expect_nothing
  - resume
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.00}
  - expect: {MultiLegReportingType: 2, LastQty: 10}
  - expect: {MultiLegReportingType: 2, LastQty: 10}
  - {session: OTHER, expect: {ClOrdID: B, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.00}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 10}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 10}}
