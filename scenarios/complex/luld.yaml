name: A complex market order is rejected in either state, and a limit order trades
rule: "Phlx 1047(f)"
tags: [complex]
cases:
  - {case: Limit State, state: limit, reason: LULD_LIMIT_STATE}
  - {case: Straddle State, state: straddle, reason: LULD_STRADDLE_STATE}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - luld: {state: "${state}"}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: rejected, OrdRejReason: 0, Text: {contains: "${reason}"}}
  - send: {MsgType: AB, ClOrdID: B, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: B, ExecType: new}
  - advance: {seconds: 1}
  - expect: {ClOrdID: B, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
---
name: A complex market order is cancelled if its COLA ends in either state
rule: "Phlx 1047(f)"
tags: [complex]
cases:
  - {case: Limit State, state: limit, reason: LULD_LIMIT_STATE}
  - {case: Straddle State, state: straddle, reason: LULD_STRADDLE_STATE}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - luld: {state: "${state}"}
  - expect_nothing
  - advance: {seconds: 1}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: "${reason}"}, CumQty: 0}
---
name: A complex market order trades if the state is over before its COLA is
rule: "Phlx 1047(f)"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - luld: {state: limit}
  - advance: {seconds: 0.5}
  - luld: {state: normal}
  - advance: {seconds: 0.5}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
---
name: A strategy's opening goes on in a Limit State, without its market orders
rule: "Phlx 1047(f)"
tags: [complex]
venue: {start: pre_open, opening: {strategy_seconds: 5}}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: MARKET, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: MARKET, ExecType: new}
  - send: {MsgType: AB, ClOrdID: LIMIT, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: LIMIT, ExecType: new}
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - open
  - luld: {state: limit}
  - advance: {seconds: 5}
  - expect: {ClOrdID: MARKET, ExecType: cancelled, Text: {contains: LULD_LIMIT_STATE}, CumQty: 0}
  - expect: {ClOrdID: LIMIT, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
