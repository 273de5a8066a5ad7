name: A COLA is announced, and at its end responses and legs trade by price
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
sessions: [CLIENT, WATCHER, MAKER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
needs: IOI.NoLegs
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - session: WATCHER
    expect:
      MsgType: IOI
      IOITransType: new
      Text: COLA
      IOIID: {capture: auction}
      Side: buy
      OrderQty: 10
      Price: 1.20
      ValidUntilTime: 20300107-15:00:01.000
      NoLegs:
        - {LegSide: 1, LegIOIQty: M}
        - {LegSide: 2, LegIOIQty: M}
  - session: MAKER
    send:
      MsgType: AB
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.15
      OrderQty: 4
      NoLegs: "${spread}"
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R, ExecType: new}}
  - session: MAKER
    send:
      MsgType: AB
      ClOrdID: WORSE
      Side: sell
      OrdType: limit
      Price: 1.25
      OrderQty: 4
      NoLegs: "${spread}"
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: WORSE, ExecType: new}}
  - advance: {seconds: 0.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 1.15}
  - expect: {MultiLegReportingType: 2, LastQty: 4}
  - expect: {MultiLegReportingType: 2, LastQty: 4}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 6, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 6, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 6, LastPx: 1.00}
  - {session: MAKER, expect: {ClOrdID: R, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 1.15}}
  - {session: MAKER, expect: {MultiLegReportingType: 2, LastQty: 4}}
  - {session: MAKER, expect: {MultiLegReportingType: 2, LastQty: 4}}
  - {session: MAKER, expect: {ClOrdID: WORSE, ExecType: cancelled, Text: {contains: AUCTION_OVER}}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: Only an order that improves its side's best net price starts a COLA
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, WATCHER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
needs: IOI.NoLegs
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send: {MsgType: AB, ClOrdID: JOINS_LEGS, Side: buy, OrdType: limit, Price: 0.90, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: JOINS_LEGS, ExecType: new}
  - send:
      MsgType: AB
      ClOrdID: IOC
      Side: buy
      OrdType: limit
      Price: 0.95
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: IOC, ExecType: new}
  - expect: {ClOrdID: IOC, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}}
  - {session: WATCHER, expect_nothing: {}}
  - send: {MsgType: AB, ClOrdID: IMPROVES, Side: buy, OrdType: limit, Price: 0.91, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: IMPROVES, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: COLA, IOIID: {capture: auction}}}
  - advance: {seconds: 1}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
  - send: {MsgType: AB, ClOrdID: JOINS_BOOK, Side: buy, OrdType: limit, Price: 0.91, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: JOINS_BOOK, ExecType: new}
  - {session: WATCHER, expect_nothing: {}}
  - send:
      MsgType: AC
      ClOrdID: RAISED
      Side: buy
      OrdType: limit
      Price: 0.92
      OrderQty: 10
      NoLegs: "${spread}"
      OrigClOrdID: JOINS_BOOK
  - expect: {ClOrdID: RAISED, ExecType: replaced}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: COLA, IOIID: {capture: second}, Price: 0.92}}
---
name: What is left of a market order after its COLA is cancelled
rule: "Ours: auctions"
tags: [auctions]
venue: {auctions: {cola_seconds: 3}}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - respond: {price: 1.15, quantity: 4}
  - advance: {seconds: 2.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 4, LastPx: 1.15}
  - expect: {MultiLegReportingType: 2, LastQty: 4}
  - expect: {MultiLegReportingType: 2, LastQty: 4}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}, CumQty: 4}
---
name: An order in a COLA cannot be replaced, and its cancel ends the auction
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
sessions: [CLIENT, WATCHER, MAKER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
needs: IOI.NoLegs
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: COLA, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: AB
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: "${spread}"
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R, ExecType: new}}
  - send:
      MsgType: AC
      ClOrdID: A2
      Side: buy
      OrdType: limit
      Price: 1.05
      OrderQty: 10
      NoLegs: "${spread}"
      OrigClOrdID: A
  - expect: {MsgType: OrderCancelReject, Text: {contains: IN_AUCTION}, CxlRejReason: 2}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A3, OrigClOrdID: A, Side: buy, Symbol: XYZ}
  - expect: {ClOrdID: A3, ExecType: cancelled, CumQty: 0}
  - {session: MAKER, expect: {ClOrdID: R, ExecType: cancelled, Text: {contains: AUCTION_OVER}}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: A response to a COLA must be the other side of the same strategy
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
sessions: [CLIENT, WATCHER, MAKER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
needs: IOI.NoLegs
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: COLA, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: AB
      ClOrdID: SAME_SIDE
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: "${spread}"
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: SAME_SIDE, ExecType: rejected, Text: {contains: INVALID_RESPONSE}}}
  - session: MAKER
    send:
      MsgType: AB
      ClOrdID: OTHER
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs:
        - {LegSymbol: "${series}", LegSide: 1}
        - {LegSymbol: XYZ351221P00050000, LegSide: 2}
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: OTHER, ExecType: rejected, Text: {contains: INVALID_RESPONSE}}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: SIMPLE
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: SIMPLE, ExecType: rejected, Text: {contains: INVALID_RESPONSE}}}
---
name: A halt ends a COLA with no trade, and its order waits for the reopening
rule: Phlx 1047(g)
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
sessions: [CLIENT, WATCHER, MAKER]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
needs: IOI.NoLegs
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: COLA, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: AB
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.15
      OrderQty: 10
      NoLegs: "${spread}"
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R, ExecType: new}}
  - halt
  - {session: MAKER, expect: {ClOrdID: R, ExecType: cancelled, Text: {contains: AUCTION_OVER}, CumQty: 0}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
  - advance: {seconds: 5}
  - resume
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - expect: {ClOrdID: A, ExecType: trade, MultiLegReportingType: 3, LastQty: 10, LastPx: 1.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 2.20}
  - expect: {MultiLegReportingType: 2, LastQty: 10, LastPx: 1.00}
