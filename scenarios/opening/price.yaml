name: The opening price is the one that trades the most contracts
rule: "Ours: the opening"
tags: [opening]
description: 10 contracts would trade at 1.00, and only 8 at 1.20, although the imbalance is less there.
venue: {start: pre_open}
steps:
  - quote: {ask: 1.00, ask_size: 10}
  - send: {MsgType: NewOrderSingle, ClOrdID: LOW, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 20}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: HIGH, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 8}
  - expect: {ExecType: new}
  - open
  - expect: {ClOrdID: HIGH, ExecType: trade, LastPx: 1.00, LastQty: 8}
  - expect: {ClOrdID: LOW, ExecType: trade, LastPx: 1.00, LastQty: 2}
---
name: Among prices that trade as much, the least imbalance wins
rule: "Ours: the opening"
tags: [opening]
description: 10 contracts would trade at either price. 1.00 leaves 5 over, and 1.20 none.
venue: {start: pre_open}
steps:
  - quote: {ask: 1.00, ask_size: 10}
  - send: {MsgType: NewOrderSingle, ClOrdID: LOW, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 5}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: HIGH, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - expect: {ClOrdID: HIGH, ExecType: trade, LastPx: 1.20, LastQty: 10}
---
name: Tied prices open at their midpoint, rounded up to the increment
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open, classes: [{underlying: XYZ, increments: "${increments}"}]}
cases:
  - {case: on the increment, increments: standard, sell: 1.00, buy: 1.20, price: 1.10}
  - {case: up to a nickel, increments: standard, sell: 1.00, buy: 1.15, price: 1.10}
  - {case: up to a dime, increments: standard, sell: 2.95, buy: 3.10, price: 3.10}
  - {case: up to a penny, increments: penny, sell: 1.00, buy: 1.15, price: 1.08}
steps:
  - quote: {ask: "${sell}", ask_size: 10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: "${buy}", OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - expect: {ExecType: trade, LastPx: "${price}", OrdStatus: filled}
---
name: The opening price is never through an away quote
rule: "Ours: the opening"
tags: [opening]
description: Without the away quote the series would open at 1.10.
venue: {start: pre_open}
cases:
  - {case: an away offer caps it, away_bid: 0, away_ask: 1.00, price: 1.00}
  - {case: an away bid lifts it, away_bid: 1.20, away_ask: 0, price: 1.20}
steps:
  - quote: {ask: 1.00, ask_size: 10}
  - away_quote: {bid: "${away_bid}", ask: "${away_ask}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.20, OrderQty: 10}
  - expect: {ExecType: new}
  - open
  - expect: {ExecType: trade, LastPx: "${price}", LastMkt: {absent: true}, OrdStatus: filled}
---
name: Market orders alone do not cross; the sell is converted, and then the buy takes it
rule: "Ours: the opening"
tags: [opening]
venue: {start: pre_open}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: BUY, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SELL, Side: sell, OrdType: market, OrderQty: 4}
  - expect: {ExecType: new}
  - open
  - expect: {ClOrdID: SELL, ExecType: restated, OrdType: limit, Price: 0.05}
  - expect: {ClOrdID: BUY, ExecType: trade, LastPx: 0.05, LastQty: 4}
  - expect: {ClOrdID: SELL, ExecType: trade, LastPx: 0.05, LastQty: 4}
  - expect: {ClOrdID: BUY, ExecType: cancelled, CumQty: 4, Text: {contains: NO_OFFER}}
