name: Both sides of a bad cross are rejected
rule: "Ours: auctions"
tags: [auctions]
variables: {price: 1.05, side: sell, size: 10}
cases:
  - {case: two buys, side: buy, reason: INVALID_CROSS}
  - {case: unequal sides, size: 9, reason: UNEQUAL_SIDES}
  - {case: above this exchange's offer, price: 1.11, reason: OUTSIDE_NBBO}
  - {case: below an away bid, price: 0.99, reason: OUTSIDE_NBBO}
  - {case: a fraction of a penny, price: 1.055, reason: INVALID_PRICE}
  - {case: under the NOM rules, profile: nom-2018, reason: UNSUPPORTED_ORDER}
  - {case: under the 2008 rules, profile: phlx-2008, reason: UNSUPPORTED_ORDER}
steps:
  - quote: {bid: 0.90, ask: 1.10}
  - away_quote: {bid: 1.00, ask: 1.20}
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: "${price}"
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: "${side}", ClOrdID: FIRM, OrderQty: "${size}"}
  - expect: {ClOrdID: AGENCY, ExecType: rejected, Text: {contains: "${reason}"}, CrossID: X}
  - expect: {ClOrdID: FIRM, ExecType: rejected, Text: {contains: "${reason}"}, CrossID: X}
  - advance: {seconds: 1}
---
name: A cross needs two sides
rule: "Ours: auctions"
tags: [auctions]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.05
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: rejected, Text: {contains: INVALID_CROSS}}
---
name: A stop price may be at the NBBO
rule: "Ours: auctions"
tags: [auctions]
steps:
  - away_quote: {bid: 1.00, ask: 1.10}
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.10
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
---
name: One used ClOrdID rejects both sides, and leaves its order alone
rule: "Ours: auctions"
tags: [auctions]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FIRM, Side: buy, OrdType: limit, Price: 0.50, OrderQty: 1}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.05
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect:
      ClOrdID: AGENCY
      ExecType: rejected
      OrdRejReason: 6
      Text: {contains: DUPLICATE_CLORDID}
      OrdStatus: rejected
  - expect: {ClOrdID: FIRM, ExecType: rejected, OrdRejReason: 6, Text: {contains: DUPLICATE_CLORDID}, OrdStatus: new}
  - advance: {seconds: 1}
  - send: {MsgType: OrderCancelRequest, ClOrdID: C, OrigClOrdID: FIRM, Side: buy}
  - expect: {ClOrdID: C, ExecType: cancelled, OrderQty: 1}
---
name: No auction starts in a halt
rule: Phlx 1047(g); BX Chapter V, Section 3
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
profiles: [phlx-2018, bx-2018]
sessions: [CLIENT, WATCHER]
steps:
  - halt
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.05
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: rejected, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
  - expect: {ClOrdID: FIRM, ExecType: rejected, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
  - {session: WATCHER, expect_nothing: {}}
---
name: No auction starts before the opening
rule: "Ours: auctions"
tags: [auctions]
venue: {start: pre_open}
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.05
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: rejected, OrdRejReason: 0, Text: {contains: NOT_OPEN}}
  - expect: {ClOrdID: FIRM, ExecType: rejected, OrdRejReason: 0, Text: {contains: NOT_OPEN}}
---
name: A cross cannot be in a strategy
rule: "Ours: auctions"
tags: [auctions]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.05
      Symbol: XYZ
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
      NoLegs: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]
  - expect: {ClOrdID: AGENCY, ExecType: rejected, Text: {contains: UNSUPPORTED_ORDER}}
  - expect: {ClOrdID: FIRM, ExecType: rejected, Text: {contains: UNSUPPORTED_ORDER}}
