name: A quote replaces the last, and its fills carry its QuoteID
rule: "Ours: quotes"
tags: [quotes]
sessions: [CLIENT, MAKER]
steps:
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q1, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q1, QuoteStatus: accepted}}
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q2, BidPx: 1.05, BidSize: 10, OfferPx: 1.15, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q2, QuoteStatus: accepted}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 12}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 10, LastPx: 1.15}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_OFFER}}
  - session: MAKER
    expect:
      ClOrdID: Q2
      ExecType: trade
      LastQty: 10
      LastPx: 1.15
      Side: sell
      Symbol: "${series}"
      LastLiquidityInd: 1
---
name: A quote makes the exchange's bid, until that side is withdrawn
rule: Phlx 1035
tags: [quotes]
sessions: [CLIENT, MAKER]
steps:
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q1, BidPx: 0.10, BidSize: 10, OfferPx: 0.20, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q1, QuoteStatus: accepted}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 4}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 4, LastPx: 0.10}
  - {session: MAKER, expect: {ClOrdID: Q1, ExecType: trade, LastQty: 4, LastPx: 0.10, Side: buy, LeavesQty: 6}}
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q2, BidPx: 0.10, BidSize: 0, OfferPx: 0.20, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q2, QuoteStatus: accepted}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 4}
  - expect: {ClOrdID: B, ExecType: new}
  - expect: {ExecType: restated, Price: 0.05, Text: {contains: ZERO_BID_CONVERTED}}
---
name: A quote trades with a resting order, and is not routed
rule: "Ours: quotes"
tags: [quotes]
sessions: [CLIENT, MAKER]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: limit, Price: 1.00, OrderQty: 4}
  - expect: {ClOrdID: A, ExecType: new}
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q1, BidPx: 1.05, BidSize: 10, OfferPx: 1.20, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q1, QuoteStatus: accepted}}
  - {session: MAKER, expect: {ClOrdID: Q1, ExecType: trade, LastQty: 4, LastPx: 1.00}}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 4, LastPx: 1.00}
  - away_quote: {ask: 1.10}
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q2, BidPx: 1.10, BidSize: 10, OfferPx: 1.20, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q2, QuoteStatus: accepted}}
---
name: A bad quote is rejected, and leaves the last one standing
rule: "Ours: quotes"
tags: [quotes]
variables: {symbol: "${series}", bid: 1.05, size: 10}
cases:
  - {case: not listed, symbol: ABC351221C00050000, reason: UNKNOWN_SERIES}
  - {case: off the increment, bid: 1.01, reason: INVALID_PRICE}
  - {case: a fractional size, size: 1.5, reason: INVALID_QUANTITY}
  - {case: too large, size: 1000000, reason: QUANTITY_LIMIT}
  - {case: crossed, bid: 1.25, reason: CROSSED_QUOTE}
sessions: [CLIENT, MAKER]
steps:
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q1, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q1, QuoteStatus: accepted}}
  - session: MAKER
    send:
      MsgType: Quote
      QuoteID: Q2
      BidPx: "${bid}"
      BidSize: "${size}"
      OfferPx: 1.20
      OfferSize: "${size}"
      Symbol: "${symbol}"
  - session: MAKER
    expect: {MsgType: QuoteStatusReport, QuoteID: Q2, QuoteStatus: rejected, Text: {contains: "${reason}"}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 1, LastPx: 1.10}
  - {session: MAKER, expect: {ClOrdID: Q1, ExecType: trade, LastQty: 1, LastPx: 1.10}}
---
name: QuoteResponseLevel silences acknowledgements
rule: "Ours: quotes"
tags: [quotes]
steps:
  - send:
      MsgType: Quote
      QuoteID: GOOD0
      BidPx: 1.00
      BidSize: 10
      OfferPx: 1.10
      OfferSize: 10
      QuoteResponseLevel: 0
  - send: {MsgType: Quote, QuoteID: BAD0, BidPx: 1.01, BidSize: 10, OfferPx: 1.10, OfferSize: 10, QuoteResponseLevel: 0}
  - send:
      MsgType: Quote
      QuoteID: GOOD1
      BidPx: 1.00
      BidSize: 10
      OfferPx: 1.10
      OfferSize: 10
      QuoteResponseLevel: 1
  - send: {MsgType: Quote, QuoteID: BAD1, BidPx: 1.01, BidSize: 10, OfferPx: 1.10, OfferSize: 10, QuoteResponseLevel: 1}
  - expect: {QuoteID: BAD1, QuoteStatus: rejected}
