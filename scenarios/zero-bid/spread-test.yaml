name: A spread of exactly 0.25 passes the test
rule: Phlx 1080(i)
tags: [zero-bid]
venue: {classes: [{underlying: XYZ, increments: penny}]}
cases:
  - {case: 2006 converts to 0.05, profile: phlx-2006, price: 0.05}
  - {case: 2008 converts to the increment, profile: phlx-2008, price: 0.01}
  - {case: 2013 converts to the increment, profile: phlx-2013, price: 0.01}
steps:
  - quote: {ask: 0.25}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, OrdType: limit, Price: "${price}", Text: {contains: ZERO_BID_CONVERTED}}
  - quote: {bid: "${price}"}
  - expect: {ExecType: trade, OrdType: limit, Price: "${price}", LastPx: "${price}", OrdStatus: filled}
---
name: A market sell that fails the spread test is cancelled
rule: "Ours: zero bid"
tags: [zero-bid]
venue: {classes: [{underlying: XYZ, increments: penny}]}
profiles: [phlx-2008, phlx-2013]
cases:
  - {case: a spread of 0.26, ask: 0.26}
  - {case: no offer and so no spread, ask: 0}
steps:
  - quote: {ask: "${ask}"}
  # Only this exchange's spread counts.
  - away_quote: {ask: 0.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, OrdType: market, Text: {contains: ZERO_BID_NOT_CONVERTED}}
---
name: A narrow spread does not convert a market sell while another exchange bids
rule: Phlx 1080(i)
tags: [zero-bid]
profiles: [phlx-2008, phlx-2013]
steps:
  - quote: {ask: 0.20}
  - away_quote: {bid: 0.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdType: market, LastPx: 0.10, LastMkt: AWAY, OrdStatus: filled}
---
name: In 2005 a market sell is converted to 0.05, whatever the spread, the increment and the NBBO
rule: Phlx 1080(i)
tags: [zero-bid]
venue: {extends: phlx-2005, classes: [{underlying: XYZ, increments: penny}]}
steps:
  - quote: {ask: 5.00}
  - away_quote: {bid: 0.04}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, OrdType: limit, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: A venue file can set its own spread test and price
rule: "Ours: zero bid"
tags: [zero-bid]
venue: {rules: {zero_bid: {max_spread: 0.50, price: 0.10}}}
steps:
  - quote: {ask: 0.55}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: cancelled, Text: {contains: ZERO_BID_NOT_CONVERTED}}
  - quote: {ask: 0.50}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.10}
  - quote: {bid: 0.10}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.10, LastPx: 0.10, OrdStatus: filled}
