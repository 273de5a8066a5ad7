name: A bad response is rejected, and the auction goes on
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, WATCHER]
steps:
  - start_auction: {side: buy, quantity: 10, price: 1.05}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: limit, Price: 1.05, OrderQty: 10, IOIID: NO-SUCH}
  - expect: {ClOrdID: A, ExecType: rejected, Text: {contains: NO_AUCTION}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: B
      Side: buy
      OrdType: limit
      Price: 1.05
      OrderQty: 10
      IOIID: "${auction}"
  - expect: {ClOrdID: B, ExecType: rejected, Text: {contains: INVALID_RESPONSE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: sell, OrdType: market, OrderQty: 10, IOIID: "${auction}"}
  - expect: {ClOrdID: C, ExecType: rejected, Text: {contains: INVALID_RESPONSE}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: D
      Side: sell
      OrdType: limit
      Price: 1.05
      OrderQty: 10
      IOIID: "${auction}"
      Symbol: XYZ351221C00055000
  - expect: {ClOrdID: D, ExecType: rejected, Text: {contains: INVALID_RESPONSE}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: E
      Side: sell
      OrdType: limit
      Price: 1.06
      OrderQty: 10
      IOIID: "${auction}"
  - expect: {ClOrdID: E, ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: GOOD
      Side: sell
      OrdType: limit
      Price: 1.04
      OrderQty: 10
      IOIID: "${auction}"
  - expect: {ClOrdID: GOOD, ExecType: new}
  - advance: {seconds: 1}
  - expect: {ClOrdID: GOOD, ExecType: trade, LastQty: 10, LastPx: 1.04}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: LATE
      Side: sell
      OrdType: limit
      Price: 1.04
      OrderQty: 10
      IOIID: "${auction}"
  - expect: {ClOrdID: LATE, ExecType: rejected, Text: {contains: NO_AUCTION}}
---
name: A response is not on the book, and can be cancelled but not replaced
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
    - {comp_id: OTHER}
sessions: [CLIENT, WATCHER, OTHER]
steps:
  - start_auction: {side: buy, quantity: 10, price: 1.05}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      IOIID: "${auction}"
  - expect: {ClOrdID: R, ExecType: new}
  - session: OTHER
    send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, TimeInForce: ioc}
  - {session: OTHER, expect: {ClOrdID: B, ExecType: new}}
  - {session: OTHER, expect: {ClOrdID: B, ExecType: cancelled, Text: {contains: NO_LIQUIDITY}, CumQty: 0}}
  - send: {MsgType: G, ClOrdID: R2, Side: sell, OrdType: limit, Price: 1.00, OrderQty: 5, OrigClOrdID: R}
  - expect: {MsgType: OrderCancelReject, Text: {contains: IN_AUCTION}}
  - send: {MsgType: OrderCancelRequest, ClOrdID: R3, OrigClOrdID: R, Side: sell}
  - expect: {ClOrdID: R3, ExecType: cancelled}
  - advance: {seconds: 1}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: In a halt a response is rejected for the halt
rule: Phlx 1047(g); BX Chapter V, Section 3
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, WATCHER]
steps:
  - start_auction: {side: buy, quantity: 10, price: 1.05}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: auction}}}
  - halt
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.05
      OrderQty: 10
      IOIID: "${auction}"
  - expect: {ClOrdID: R, ExecType: rejected, OrdRejReason: 0, Text: {contains: TRADING_HALTED}}
---
name: Auctions run side by side, each with its own responses and timer
rule: "Ours: auctions"
tags: [auctions]
venue:
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, WATCHER]
steps:
  - start_auction: {side: buy, quantity: 10, price: 1.05}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: first}}}
  - advance: {seconds: 0.5}
  - start_auction: {side: buy, quantity: 5, price: 1.05}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: PRICE_IMPROVEMENT, IOIID: {capture: second}}}
  - send:
      MsgType: NewOrderSingle
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.04
      OrderQty: 5
      IOIID: "${second}"
  - expect: {ClOrdID: R, ExecType: new}
  - advance: {seconds: 0.5}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${first}"}}
  - expect_nothing
  - advance: {seconds: 0.5}
  - expect: {ClOrdID: R, ExecType: trade, LastQty: 5, LastPx: 1.04}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${second}"}}
