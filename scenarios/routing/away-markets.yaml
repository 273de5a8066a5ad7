name: An order takes a better away price first, and then trades here
rule: "Ours: routing"
tags: [routing]
cases:
  - {case: buy, side: buy, away: 1.15, here: 1.20, average: 1.18}
  - {case: sell, side: sell, away: 1.05, here: 1.00, average: 1.02}
steps:
  - quote: {bid: 1.00, ask: 1.20}
  - away_quote: {market: CBOE, bid: 1.05, bid_size: 4, ask: 1.15, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: "${side}", OrdType: limit, Price: "${here}", OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: "${away}", LastQty: 4, LastMkt: CBOE, LastLiquidityInd: 3}
  - expect: {ExecType: trade, LastPx: "${here}", LastQty: 6, LastLiquidityInd: 2, AvgPx: "${average}"}
---
name: At the same price this exchange trades first
rule: "Ours: routing"
tags: [routing]
cases:
  - {case: buy, side: buy, price: 1.10}
  - {case: sell, side: sell, price: 1.00}
steps:
  - away_quote: {bid: 1.00, ask: 1.10}
  - quote: {bid: 1.00, bid_size: 4, ask: 1.10, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: "${side}", OrdType: limit, Price: "${price}", OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastQty: 4, LastLiquidityInd: 2}
  - expect: {ExecType: trade, LastQty: 6, LastLiquidityInd: 3, LastMkt: AWAY}
---
name: Away markets are taken best price first, and a fill uses up their size
rule: "Ours: routing"
tags: [routing]
steps:
  - away_quote: {market: CBOE, ask: 1.10, ask_size: 5}
  - away_quote: {market: ISE, ask: 1.05, ask_size: 3}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 6}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastMkt: ISE, LastPx: 1.05, LastQty: 3}
  - expect: {ExecType: trade, LastMkt: CBOE, LastPx: 1.10, LastQty: 3}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 6}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastMkt: CBOE, LastQty: 2, LeavesQty: 4}
---
name: An order that would lock an away quote is routed, and one short of it rests
rule: NOM Chapter VI, Section 6(b)
tags: [routing]
venue: nom-2018
steps:
  - away_quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: SHORT, Side: buy, OrdType: limit, Price: 1.05, OrderQty: 10}
  - expect: {ClOrdID: SHORT, ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: LOCKS, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ClOrdID: LOCKS, ExecType: new}
  - expect: {ClOrdID: LOCKS, ExecType: trade, LastPx: 1.10, LastMkt: AWAY}
---
name: A resting order does not trade through an away quote that came later
rule: "Ours: routing"
tags: [routing]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: BUY, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - away_quote: {ask: 1.05}
  - expect_nothing
  - send: {MsgType: NewOrderSingle, ClOrdID: SELL, Side: sell, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ClOrdID: SELL, ExecType: new}
  - expect: {ClOrdID: BUY, ExecType: trade, LastPx: 1.05, LastMkt: AWAY}
---
name: A singly listed class has no away market
rule: "Ours: routing"
tags: [routing]
venue: {classes: [{underlying: XYZ, multiply_listed: false}]}
steps:
  - away_quote: {ask: 1.05}
    refused: 422
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, Text: {contains: NO_OFFER}}
