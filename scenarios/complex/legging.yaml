name: A spread trades against its legs' books, and each leg is reported
rule: "Ours: complex orders"
tags: [complex]
profiles: [phlx-2018, phlx-2013, phlx-2008]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send:
      MsgType: AB
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.25
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: A, ExecType: new}
  - expect:
      ClOrdID: A
      ExecType: trade
      LastQty: 10
      LastPx: 1.20
      MultiLegReportingType: 3
      OrdStatus: filled
      AvgPx: 1.20
  - expect: {MultiLegReportingType: 2, Symbol: "${series}", Side: buy, LastQty: 10, LastPx: 2.20, LeavesQty: 0}
  - expect: {MultiLegReportingType: 2, Symbol: XYZ351221C00055000, Side: sell, LastQty: 10, LastPx: 1.00}
---
name: Selling a strategy reverses each leg, and legs may be named by their parts
rule: "Ours: complex orders"
tags: [complex]
variables:
  spread:
    - {LegSymbol: XYZ, LegCFICode: OCXXXX, LegMaturityDate: 20351221, LegStrikePrice: 55, LegSide: 2}
    - {LegSymbol: XYZ, LegCFICode: OCXXXX, LegMaturityDate: 20351221, LegStrikePrice: 50, LegSide: 1}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send:
      MsgType: AB
      ClOrdID: A
      Side: C
      OrdType: limit
      Price: 0.90
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 10, LastPx: 0.90, MultiLegReportingType: 3}
  - expect: {MultiLegReportingType: 2, Symbol: XYZ, StrikePrice: 55, Side: buy, LastPx: 1.10}
  - expect: {MultiLegReportingType: 2, Symbol: XYZ, StrikePrice: 50, Side: sell, LastPx: 2.00}
---
name: Legs trade in ratio, in whole units
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegRatioQty: 3, LegSide: 2}]}
steps:
  - quote: {ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, bid_size: 14}
  - send:
      MsgType: AB
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: -0.80
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 4, LastPx: -0.80, MultiLegReportingType: 3, LeavesQty: 6}
  - expect: {Symbol: "${series}", LastQty: 4, LastPx: 2.20, OrderQty: 10, CumQty: 4, LeavesQty: 6}
  - expect: {Symbol: XYZ351221C00055000, LastQty: 12, LastPx: 1.00, OrderQty: 30, CumQty: 12, LeavesQty: 18, AvgPx: 1.00}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}, CumQty: 4}
---
name: No leg trades unless all can
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {ask: 2.20}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}", TimeInForce: ioc}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}, CumQty: 0}
  - quote: {series: XYZ351221C00055000, bid: 1.00, bid_size: 9}
  - send:
      MsgType: AB
      ClOrdID: B
      Side: buy
      OrdType: limit
      Price: 1.20
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: fok
  - expect: {ClOrdID: B, ExecType: new}
  - expect: {ClOrdID: B, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}, CumQty: 0}
  - send:
      MsgType: AB
      ClOrdID: C
      Side: buy
      OrdType: limit
      Price: 1.20
      OrderQty: 9
      NoLegs: "${spread}"
      TimeInForce: fok
  - expect: {ClOrdID: C, ExecType: new}
  - expect: {ClOrdID: C, ExecType: trade, MultiLegReportingType: 3, LastQty: 9, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 9, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 9, LastPx: 1.00}
---
name: A leg never trades through an away quote, and is never routed
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - away_quote: {ask: 2.15}
  - send:
      MsgType: AB
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.20
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}, CumQty: 0}
---
name: A resting spread trades when a leg's market moves to it
rule: "Ours: complex orders"
tags: [complex]
sessions: [CLIENT, OTHER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 0.90, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - quote: {bid: 1.80, ask: 2.00}
  - expect_nothing
  - {session: OTHER, send: {MsgType: NewOrderSingle, ClOrdID: S, Side: sell, OrdType: limit, Price: 1.90, OrderQty: 4}}
  - {session: OTHER, expect: {ClOrdID: S, ExecType: new}}
  - session: OTHER
    expect:
      ClOrdID: S
      ExecType: trade
      LastQty: 4
      LastPx: 1.90
      OrdStatus: filled
      MultiLegReportingType: {absent: true}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 0.90}
  - expect: {MultiLegReportingType: 2, LastQty: 4, LastPx: 1.90}
  - expect: {MultiLegReportingType: 2, LastQty: 4, LastPx: 1.00}
  - quote: {bid: 1.80, ask: 1.90}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 6, LastPx: 0.90}
  - expect: {MultiLegReportingType: 2, LastQty: 6, LastPx: 1.90}
  - expect: {MultiLegReportingType: 2, LastQty: 6, LastPx: 1.00}
