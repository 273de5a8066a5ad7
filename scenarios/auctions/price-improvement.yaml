name: With no response, a cross trades at its stop price when the timer ends
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
profiles: [phlx-2018, phlx-2013, bx-2018]
sessions: [CLIENT, WATCHER]
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new, CrossID: X, Side: buy, Price: 1.07}
  - expect: {ClOrdID: FIRM, ExecType: new, CrossID: X, Side: sell, Price: 1.07}
  - session: WATCHER
    expect:
      MsgType: IOI
      IOITransType: new
      Text: PRICE_IMPROVEMENT
      IOIID: {capture: auction}
      Symbol: "${series}"
      Side: buy
      OrderQty: 10
      Price: 1.07
  - advance: {seconds: 0.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 10, LastPx: 1.07, CrossID: X}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 10, LastPx: 1.07, CrossID: X}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: The agency side is the prioritized one, or else the one with agency capacity
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
cases:
  - {case: by CrossPrioritization, priority: 2, buyer: A, seller: P}
  - {case: by OrderCapacity, priority: 0, buyer: P, seller: A}
sessions: [CLIENT, WATCHER]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: "${priority}"
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: FIRM, OrderQty: 10, OrderCapacity: "${buyer}"}
        - {Side: sell, ClOrdID: AGENCY, OrderQty: 10, OrderCapacity: "${seller}"}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - session: WATCHER
    expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}, Side: sell}
---
name: Better responses and resting orders trade first, each at its own price
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
sessions: [CLIENT, WATCHER, MAKER]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R1
      Side: sell
      OrdType: limit
      Price: 1.06
      OrderQty: 3
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R1, ExecType: new}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R2
      Side: sell
      OrdType: limit
      Price: 1.04
      OrderQty: 2
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R2, ExecType: new}}
  - session: MAKER
    send: {MsgType: NewOrderSingle, ClOrdID: RESTING, Side: sell, OrdType: limit, Price: 1.05, OrderQty: 1}
  - {session: MAKER, expect: {ClOrdID: RESTING, ExecType: new}}
  - advance: {seconds: 1}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 2, LastPx: 1.04}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 1, LastPx: 1.05}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 3, LastPx: 1.06}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 4, LastPx: 1.07, AvgPx: 1.059}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 4, LastPx: 1.07}
  - expect: {ClOrdID: FIRM, ExecType: cancelled, Text: {contains: AUCTION_OVER}, CumQty: 4}
  - {session: MAKER, expect: {ClOrdID: R2, ExecType: trade, LastQty: 2, LastPx: 1.04}}
  - {session: MAKER, expect: {ClOrdID: RESTING, ExecType: trade, LastQty: 1, LastPx: 1.05}}
  - {session: MAKER, expect: {ClOrdID: R1, ExecType: trade, LastQty: 3, LastPx: 1.06}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: At the stop price the initiator gets half against one competitor
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
sessions: [CLIENT, WATCHER, MAKER]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 11}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 11}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R1
      Side: sell
      OrdType: limit
      Price: 1.07
      OrderQty: 4
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R1, ExecType: new}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R2
      Side: sell
      OrdType: limit
      Price: 1.07
      OrderQty: 4
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R2, ExecType: new}}
  - advance: {seconds: 1}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 5, LastPx: 1.07}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 5, LastPx: 1.07}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 4, LastPx: 1.07}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 2, LastPx: 1.07, OrdStatus: filled}
  - expect: {ClOrdID: FIRM, ExecType: cancelled, Text: {contains: AUCTION_OVER}, CumQty: 5}
  - {session: MAKER, expect: {ClOrdID: R1, ExecType: trade, LastQty: 4, LastPx: 1.07}}
  - {session: MAKER, expect: {ClOrdID: R2, ExecType: trade, LastQty: 2, LastPx: 1.07}}
  - {session: MAKER, expect: {ClOrdID: R2, ExecType: cancelled, Text: {contains: AUCTION_OVER}}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: At the stop price the initiator gets 40% against several, and they follow by time
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
    - {comp_id: OTHER}
sessions: [CLIENT, WATCHER, MAKER, OTHER]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 12}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 12}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R1
      Side: sell
      OrdType: limit
      Price: 1.07
      OrderQty: 5
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R1, ExecType: new}}
  - session: OTHER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R2
      Side: sell
      OrdType: limit
      Price: 1.07
      OrderQty: 12
      IOIID: "${auction}"
  - {session: OTHER, expect: {ClOrdID: R2, ExecType: new}}
  - advance: {seconds: 1}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 4, LastPx: 1.07}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 4, LastPx: 1.07}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 5, LastPx: 1.07}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 3, LastPx: 1.07, OrdStatus: filled}
  - expect: {ClOrdID: FIRM, ExecType: cancelled, Text: {contains: AUCTION_OVER}, CumQty: 4}
  - {session: MAKER, expect: {ClOrdID: R1, ExecType: trade, LastQty: 5, LastPx: 1.07}}
  - {session: OTHER, expect: {ClOrdID: R2, ExecType: trade, LastQty: 3, LastPx: 1.07}}
  - {session: OTHER, expect: {ClOrdID: R2, ExecType: cancelled, Text: {contains: AUCTION_OVER}}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: A response never trades beyond the NBBO on the agency order's side
rule: "Ours: auctions"
tags: [auctions]
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - respond: {price: 0.90}
  - advance: {seconds: 1}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 10, LastPx: 1.00}
  - expect: {ClOrdID: FIRM, ExecType: cancelled, Text: {contains: AUCTION_OVER}, CumQty: 0}
---
name: An away quote that moves during the auction does not undo the guarantee
rule: "Ours: auctions"
tags: [auctions]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - away_quote: {ask: 1.05}
  - advance: {seconds: 1}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 10, LastPx: 1.07, LastMkt: {absent: true}}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 10, LastPx: 1.07}
---
name: The sides of a cross can be neither cancelled nor replaced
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
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - send: {MsgType: OrderCancelRequest, ClOrdID: C1, OrigClOrdID: AGENCY, Side: buy}
  - expect: {MsgType: OrderCancelReject, Text: {contains: IN_AUCTION}, CxlRejReason: 2}
  - send: {MsgType: OrderCancelRequest, ClOrdID: C2, OrigClOrdID: FIRM, Side: sell}
  - expect: {MsgType: OrderCancelReject, Text: {contains: IN_AUCTION}}
  - send: {MsgType: G, ClOrdID: C3, Side: buy, OrdType: limit, Price: 1.05, OrderQty: 5, OrigClOrdID: AGENCY}
  - expect: {MsgType: OrderCancelReject, Text: {contains: IN_AUCTION}}
---
name: A halt or the close ends the auction at its stop price, against its initiator
rule: Phlx 1047(g)
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: MAKER}
cases: [{case: a halt, event: halt}, {case: the close, event: close}]
sessions: [CLIENT, WATCHER, MAKER]
steps:
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.05
      OrderQty: 10
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R, ExecType: new}}
  - ${event}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 10, LastPx: 1.07}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 10, LastPx: 1.07}
  - {session: MAKER, expect: {ClOrdID: R, ExecType: cancelled, Text: {contains: AUCTION_OVER}, CumQty: 0}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: A cross is a limit order, so it runs in a Limit State
rule: Phlx 1047(f)(ii)
tags: [auctions]
steps:
  - luld: {state: limit}
  - send:
      MsgType: NewOrderCross
      CrossID: X
      CrossType: 1
      CrossPrioritization: 0
      OrdType: limit
      Price: 1.07
      NoSides:
        - {Side: buy, ClOrdID: AGENCY, OrderQty: 10}
        - {Side: sell, ClOrdID: FIRM, OrderQty: 10}
  - expect: {ClOrdID: AGENCY, ExecType: new}
  - expect: {ClOrdID: FIRM, ExecType: new}
  - advance: {seconds: 1}
  - expect: {ClOrdID: AGENCY, ExecType: trade, LastQty: 10, LastPx: 1.07}
  - expect: {ClOrdID: FIRM, ExecType: trade, LastQty: 10, LastPx: 1.07}
