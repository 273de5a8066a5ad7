name: An order that would trade where no market maker quotes is held, and then takes the best prices
rule: "Phlx 1082"
tags: [auctions]
venue:
  extends: phlx-2008
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: MAKER}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, MAKER, WATCHER]
steps:
  - session: MAKER
    send: {MsgType: NewOrderSingle, ClOrdID: RESTING, Side: sell, OrdType: limit, Price: 1.10, OrderQty: 10}
  - {session: MAKER, expect: {ClOrdID: RESTING, ExecType: new}}
  - away_quote: {ask: 1.05, ask_size: 3}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - session: WATCHER
    expect:
      MsgType: IOI
      IOITransType: new
      Text: MARKET_EXHAUST
      IOIID: {capture: auction}
      Side: buy
      OrderQty: 10
      Price: {absent: true}
  - session: MAKER
    send:
      MsgType: NewOrderSingle
      ClOrdID: R
      Side: sell
      OrdType: limit
      Price: 1.00
      OrderQty: 2
      IOIID: "${auction}"
  - {session: MAKER, expect: {ClOrdID: R, ExecType: new}}
  - advance: {seconds: 0.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 2, LastPx: 1.00}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 3, LastPx: 1.05, LastMkt: AWAY}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 5, LastPx: 1.10, OrdStatus: filled}
  - {session: MAKER, expect: {ClOrdID: R, ExecType: trade, LastQty: 2, LastPx: 1.00}}
  - {session: MAKER, expect: {ClOrdID: RESTING, ExecType: trade, LastQty: 5, LastPx: 1.10}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
---
name: A provisional auction follows, nothing trades outside the quote range, and the rest is cancelled
rule: "Phlx 1082"
tags: [auctions]
venue:
  extends: phlx-2008
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: MAKER}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, MAKER, WATCHER]
steps:
  - session: MAKER
    send: {MsgType: NewOrderSingle, ClOrdID: BEST, Side: sell, OrdType: limit, Price: 1.00, OrderQty: 2}
  - {session: MAKER, expect: {ClOrdID: BEST, ExecType: new}}
  - session: MAKER
    send: {MsgType: NewOrderSingle, ClOrdID: EDGE, Side: sell, OrdType: limit, Price: 1.50, OrderQty: 3}
  - {session: MAKER, expect: {ClOrdID: EDGE, ExecType: new}}
  - session: MAKER
    send: {MsgType: NewOrderSingle, ClOrdID: BEYOND, Side: sell, OrdType: limit, Price: 1.55, OrderQty: 10}
  - {session: MAKER, expect: {ClOrdID: BEYOND, ExecType: new}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 2.00, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: MARKET_EXHAUST, IOIID: {capture: auction}}}
  - advance: {seconds: 1}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 2, LastPx: 1.00}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 3, LastPx: 1.50}
  - {session: MAKER, expect: {ClOrdID: BEST, ExecType: trade, LastQty: 2, LastPx: 1.00}}
  - {session: MAKER, expect: {ClOrdID: EDGE, ExecType: trade, LastQty: 3, LastPx: 1.50}}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
  - session: WATCHER
    expect: {MsgType: IOI, IOITransType: new, Text: PROVISIONAL_AUCTION, IOIID: {capture: provisional}, OrderQty: 5}
  - respond: {price: 1.20, quantity: 1}
  - advance: {seconds: 1}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 1, LastPx: 1.20}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: MARKET_EXHAUST}, CumQty: 6}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${provisional}"}}
---
name: An order is not held if a market maker quotes, if it is IOC, or if it would not trade
rule: "Phlx 1082"
tags: [auctions]
venue:
  extends: phlx-2008
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: MAKER}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, MAKER, WATCHER]
steps:
  - away_quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: RESTS, Side: buy, OrdType: limit, Price: 0.50, OrderQty: 1}
  - expect: {ClOrdID: RESTS, ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: IOC, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 1, TimeInForce: ioc}
  - expect: {ClOrdID: IOC, ExecType: new}
  - expect: {ClOrdID: IOC, ExecType: trade, LastQty: 1, LastPx: 1.10}
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q, BidPx: 0.40, BidSize: 10, OfferPx: 1.50, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q, QuoteStatus: accepted}}
  - send: {MsgType: NewOrderSingle, ClOrdID: QUOTED, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 1}
  - expect: {ClOrdID: QUOTED, ExecType: new}
  - expect: {ClOrdID: QUOTED, ExecType: trade, LastQty: 1, LastPx: 1.10}
  - {session: WATCHER, expect_nothing: {}}
---
name: A held order cannot be replaced, and its cancel ends the auction
rule: "Phlx 1082"
tags: [auctions]
venue:
  extends: phlx-2008
  sessions:
    - {comp_id: CLIENT}
    - {comp_id: WATCHER, auction_notices: true}
sessions: [CLIENT, WATCHER]
steps:
  - away_quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: new, Text: MARKET_EXHAUST, IOIID: {capture: auction}}}
  - send: {MsgType: G, ClOrdID: A2, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 5, OrigClOrdID: A}
  - expect: {MsgType: OrderCancelReject, Text: {contains: IN_AUCTION}}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A3, OrigClOrdID: A, Side: buy}
  - expect: {ClOrdID: A3, ExecType: cancelled, CumQty: 0}
  - {session: WATCHER, expect: {MsgType: IOI, IOITransType: cancel, IOIRefID: "${auction}"}}
  - advance: {seconds: 2}
---
name: A halt ends Market Exhaust, and the order waits for the reopening
rule: Phlx 1047(g)
tags: [auctions]
venue: {extends: phlx-2008}
sessions: [CLIENT, MAKER]
steps:
  - {session: MAKER, send: {MsgType: NewOrderSingle, ClOrdID: S, Side: sell, OrdType: limit, Price: 1.10, OrderQty: 10}}
  - {session: MAKER, expect: {ClOrdID: S, ExecType: new}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - halt
  - advance: {seconds: 5}
  - expect_nothing
  - resume
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 10, LastPx: 1.10}
  - {session: MAKER, expect: {ClOrdID: S, ExecType: trade, LastQty: 10, LastPx: 1.10}}
---
name: The rest is re-entered once for a session that asks, and handled as a new order
rule: "Phlx 1082"
tags: [auctions]
venue: {extends: phlx-2008, session_defaults: {reenter_orders: true}}
steps:
  - away_quote: {market: CBOE, ask: 1.00, ask_size: 2}
  - away_quote: {market: ISE, ask: 2.00, ask_size: 3}
  - away_quote: {market: AMEX, ask: 3.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - advance: {seconds: 1}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 2, LastPx: 1.00}
  - advance: {seconds: 1}
  - expect: {ExecType: restated, ExecRestatementReason: 8, LeavesQty: 8, Text: {contains: ORDER_REENTERED}}
  - advance: {seconds: 1}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 3, LastPx: 2.00}
  - advance: {seconds: 1}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: MARKET_EXHAUST}, CumQty: 5}
---
name: A market order that is re-entered in a Limit State fails acceptance
rule: SR-Phlx-2013-20, note 14
tags: [auctions]
venue: {extends: phlx-2008, rules: {luld: true}, session_defaults: {reenter_orders: true}}
steps:
  - away_quote: {ask: 1.00, ask_size: 2}
  - send: {MsgType: NewOrderSingle, ClOrdID: FILLED, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ClOrdID: FILLED, ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: UNFILLED, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ClOrdID: UNFILLED, ExecType: new}
  - luld: {state: limit}
  - advance: {seconds: 2}
  - expect: {ClOrdID: FILLED, ExecType: trade, LastQty: 2, LastPx: 1.00}
  - expect: {ClOrdID: FILLED, ExecType: cancelled, Text: {contains: LULD_LIMIT_STATE}, CumQty: 2}
  - expect: {ClOrdID: UNFILLED, ExecType: rejected, OrdRejReason: 0, Text: {contains: LULD_LIMIT_STATE}}
