name: A strategy has one book, however its legs are ordered or signed
rule: "Ours: complex orders"
tags: [complex]
sessions: [CLIENT, OTHER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - advance: {seconds: 1}
  # Buying the reverse for a credit is selling the spread.
  - session: OTHER
    send:
      MsgType: AB
      ClOrdID: B
      Side: buy
      OrdType: limit
      Price: -0.95
      OrderQty: 4
      NoLegs:
        - {LegSymbol: XYZ351221C00055000, LegSide: 1}
        - {LegSymbol: "${series}", LegSide: 2}
      TimeInForce: ioc
  - {session: OTHER, expect: {ClOrdID: B, ExecType: new}}
  - {session: OTHER, expect: {ClOrdID: B, ExecType: trade, LastQty: 4, LastPx: -1.00, MultiLegReportingType: 3}}
  - {session: OTHER, expect: {Symbol: XYZ351221C00055000, Side: buy, LastPx: {capture: low, regex: '^1\.(0\d|10)$'}}}
  - {session: OTHER, expect: {Symbol: "${series}", Side: sell, LastPx: {capture: high, regex: '^2\.(0\d|10)$'}}}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 1.00}
  - expect: {MultiLegReportingType: 2, LastQty: 4, LastPx: "${high}"}
  - expect: {MultiLegReportingType: 2, LastQty: 4, LastPx: "${low}"}
---
name: The complex book goes by price, then time
rule: "Ours: complex orders"
tags: [complex]
sessions: [CLIENT, OTHER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 5, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - send: {MsgType: AB, ClOrdID: B, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 5, NoLegs: "${spread}"}
  - expect: {ClOrdID: B, ExecType: new}
  - send: {MsgType: AB, ClOrdID: C, Side: buy, OrdType: limit, Price: 1.01, OrderQty: 5, NoLegs: "${spread}"}
  - expect: {ClOrdID: C, ExecType: new}
  - advance: {seconds: 1}
  - session: OTHER
    send:
      MsgType: AB
      ClOrdID: S
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 12
      NoLegs: "${spread}"
      TimeInForce: ioc
  - {session: OTHER, expect: {ClOrdID: S, ExecType: new}}
  - {session: OTHER, expect: {ClOrdID: S, ExecType: trade, MultiLegReportingType: 3, LastQty: 5, LastPx: 1.01}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 5}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 5}}
  - {session: OTHER, expect: {ClOrdID: S, ExecType: trade, MultiLegReportingType: 3, LastQty: 5, LastPx: 1.00}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 5}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 5}}
  - {session: OTHER, expect: {ClOrdID: S, ExecType: trade, MultiLegReportingType: 3, LastQty: 2, LastPx: 1.00}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 2}}
  - {session: OTHER, expect: {MultiLegReportingType: 2, LastQty: 2}}
  - expect: {ClOrdID: C, ExecType: trade, MultiLegReportingType: 3, LastQty: 5, LastPx: 1.01}
  - expect: {MultiLegReportingType: 2, LastQty: 5}
  - expect: {MultiLegReportingType: 2, LastQty: 5}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 5, LastPx: 1.00}
  - expect: {MultiLegReportingType: 2, LastQty: 5}
  - expect: {MultiLegReportingType: 2, LastQty: 5}
  - expect: {ClOrdID: B, ExecType: trade, MultiLegReportingType: 3, LastQty: 2, LastPx: 1.00}
  - expect: {MultiLegReportingType: 2, LastQty: 2}
  - expect: {MultiLegReportingType: 2, LastQty: 2}
---
name: At the same net price the legs go before the complex book
rule: "Ours: complex orders"
tags: [complex]
sessions: [CLIENT, OTHER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - session: OTHER
    send: {MsgType: AB, ClOrdID: S, Side: sell, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - {session: OTHER, expect: {ClOrdID: S, ExecType: new}}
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
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
---
name: A resting spread can be replaced, asked after and cancelled
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 0.80, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - send:
      MsgType: AC
      ClOrdID: A2
      Side: buy
      OrdType: limit
      Price: 0.85
      OrderQty: 8
      NoLegs: "${spread}"
      OrigClOrdID: A
  - expect: {ExecType: replaced, ClOrdID: A2, OrigClOrdID: A, Price: 0.85, OrderQty: 8, MultiLegReportingType: 3}
  - send:
      MsgType: AC
      ClOrdID: A3
      Side: buy
      OrdType: limit
      Price: 0.85
      OrderQty: 8
      NoLegs:
        - {LegSymbol: "${series}", LegSide: 1}
        - {LegSymbol: XYZ351221P00050000, LegSide: 2}
      OrigClOrdID: A2
  - expect: {MsgType: OrderCancelReject, Text: {contains: ORDER_MISMATCH}, CxlRejResponseTo: 2}
  - send:
      MsgType: AC
      ClOrdID: A4
      Side: sell
      OrdType: limit
      Price: 0.85
      OrderQty: 8
      NoLegs: "${spread}"
      OrigClOrdID: A2
  - expect: {MsgType: OrderCancelReject, Text: {contains: ORDER_MISMATCH}}
  - send: {MsgType: OrderStatusRequest, ClOrdID: A, Side: buy, Symbol: XYZ}
  - expect: {ExecType: I, ClOrdID: A2, Price: 0.85, LeavesQty: 8, NoLegs: "${spread}"}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A5, OrigClOrdID: A2, Side: buy, Symbol: XYZ}
  - expect: {ClOrdID: A5, ExecType: cancelled, OrigClOrdID: A2, NoLegs: "${spread}"}
---
name: The close ends a Day spread and keeps a GTC one
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: DAY, Side: buy, OrdType: limit, Price: 0.90, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: DAY, ExecType: new}
  - send:
      MsgType: AB
      ClOrdID: GTC
      Side: buy
      OrdType: limit
      Price: 0.90
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: gtc
  - expect: {ClOrdID: GTC, ExecType: new}
  - close
  - expect: {ClOrdID: DAY, ExecType: expired}
  - open
  - quote: {series: XYZ351221C00055000, bid: 1.00}
  - quote: {ask: 1.90}
  - expect: {ClOrdID: GTC, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 0.90}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.90}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
---
name: The house takes the other side of a spread
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 0.90, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new, OrderID: {capture: order}}
  - take_spread: {order_id: "${order}", quantity: 4}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 0.90}
  - expect: {MultiLegReportingType: 2, LastQty: 4}
  - expect: {MultiLegReportingType: 2, LastQty: 4}
  - take_spread: {order_id: "${order}"}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 6, LastPx: 0.90}
  - expect: {MultiLegReportingType: 2, LastQty: 6}
  - expect: {MultiLegReportingType: 2, LastQty: 6}
