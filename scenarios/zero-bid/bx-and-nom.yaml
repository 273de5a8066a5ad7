name: With no bid anywhere a market sell is converted, whatever the spread
rule: BX and NOM Chapter VI, Section 6(a)(3)
tags: [zero-bid]
venue: {classes: [{underlying: XYZ, increments: penny}]}
profiles: [nom-2018, bx-2018]
steps:
  - quote: {ask: 5.00}
  - away_quote: {ask: 5.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.01, Text: {contains: ZERO_BID_CONVERTED}}
  - quote: {bid: 0.01}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.01, LastPx: 0.01, OrdStatus: filled}
---
name: While another exchange bids, a market sell is routed and not converted
rule: BX and NOM Chapter VI, Section 6(a)(3)
tags: [zero-bid]
profiles: [nom-2018, bx-2018]
steps:
  - away_quote: {bid: 0.10, bid_size: 14}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdType: market, LastPx: 0.10, LastMkt: AWAY, OrdStatus: filled}
  # The next order takes the last of the away bid, and then the NBBO bid is zero.
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdType: market, LastQty: 4, LastMkt: AWAY}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.05, LeavesQty: 6}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: In a singly listed class the exchange's own bid decides
rule: BX and NOM Chapter VI, Section 6(a)(3)
tags: [zero-bid]
venue: {extends: nom-2018, classes: [{underlying: XYZ, multiply_listed: false}]}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
