name: The better price trades first, and at one price the earlier order
rule: Price-time priority
sessions: [BUYER, SELLER]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: EARLY, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: LATE, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: BEST, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.05}
  - expect: {ExecType: new}
  - session: SELLER
    send: {MsgType: NewOrderSingle, ClOrdID: S, Side: sell, OrdType: limit, OrderQty: 25, Price: 1.00}
  - expect: {ClOrdID: BEST, ExecType: trade, LastQty: 10, LastPx: 1.05, LastLiquidityInd: added_liquidity}
  - expect: {ClOrdID: EARLY, ExecType: trade, LastQty: 10, LastPx: 1.00}
  - expect: {ClOrdID: LATE, ExecType: trade, LastQty: 5, LastPx: 1.00, LeavesQty: 5}
  - session: SELLER
    expect: {ExecType: new}
  - session: SELLER
    expect: {ExecType: trade, CumQty: 10, AvgPx: 1.05, LastLiquidityInd: removed_liquidity}
  - session: SELLER
    expect: {ExecType: trade, CumQty: 20, AvgPx: 1.025}
  - session: SELLER
    expect: {ExecType: trade, CumQty: 25, AvgPx: 1.02, OrdStatus: filled}
---
name: The lowest offer trades first, at its own price
rule: Price-time priority
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: HIGH, Side: sell, OrdType: limit, OrderQty: 10, Price: 1.05}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: LOW, Side: sell, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - quote: {bid: 1.10, bid_size: 15}
  - expect: {ClOrdID: LOW, ExecType: trade, LastQty: 10, LastPx: 1.00}
  - expect: {ClOrdID: HIGH, ExecType: trade, LastQty: 5, LastPx: 1.05}
---
name: What a limit order cannot fill rests at its limit
rule: Price-time priority
steps:
  - quote: {ask: 0.90, ask_size: 1}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 3, Price: 1.00}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastQty: 1, LastPx: 0.90, LastLiquidityInd: removed_liquidity}
  - quote: {ask: 1.05}
  - expect_nothing
  - quote: {ask: 0.95}
  # 2.90 for three contracts, rounded at eight decimals.
  - expect: {ExecType: trade, LastQty: 2, LastPx: 1.00, LastLiquidityInd: added_liquidity, AvgPx: 0.96666667}
---
name: A partly filled order keeps its place
rule: Price-time priority
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FIRST, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SECOND, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - quote: {ask: 1.00, ask_size: 4}
  - expect: {ClOrdID: FIRST, ExecType: trade, LeavesQty: 6}
  - quote: {ask: 1.00, ask_size: 6}
  - expect: {ClOrdID: FIRST, ExecType: trade, OrdStatus: filled}
---
name: A replace keeps its place only if it just lowers the quantity
rule: Price-time priority
cases:
  - {case: a lower quantity keeps it, was: 1.00, quantity: 9, trades: REPLACED, needs: size_cut_keeps_priority}
  - {case: a higher quantity loses it, was: 1.00, quantity: 11, trades: SECOND}
  - {case: a new price loses it, was: 1.05, quantity: 9, trades: SECOND}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: FIRST, Side: buy, OrdType: limit, OrderQty: 10, Price: "${was}"}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SECOND, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: REPLACED, OrigClOrdID: FIRST, Side: buy, OrdType: limit,
           OrderQty: "${quantity}", Price: 1.00}
  - expect: {ExecType: replaced}
  - quote: {ask: 1.00, ask_size: 1}
  - expect: {ClOrdID: "${trades}", ExecType: trade, LastQty: 1}
