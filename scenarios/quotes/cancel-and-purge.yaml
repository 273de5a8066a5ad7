name: QuoteCancel takes a series, an underlying or all
rule: "Ours: quotes"
tags: [quotes]
venue: {extends: phlx-2018}
sessions: [CLIENT, MAKER]
steps:
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q1, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q1, QuoteStatus: accepted}}
  - session: MAKER
    send: {MsgType: Quote, QuoteID: Q2, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10, Symbol: XYZ351221C00055000}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q2, QuoteStatus: accepted}}
  - session: MAKER
    send:
      MsgType: Quote
      QuoteID: Q3
      BidPx: 1.00
      BidSize: 10
      OfferPx: 1.10
      OfferSize: 10
      Symbol: ABC351221C00050000
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q3, QuoteStatus: accepted}}
  - session: MAKER
    send: {MsgType: QuoteCancel, QuoteID: C1, QuoteCancelType: 1, NoQuoteEntries: [{Symbol: "${series}"}]}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: C1, QuoteStatus: 1}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_OFFER}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: market, OrderQty: 1, Symbol: XYZ351221C00055000}
  - expect: {ClOrdID: B, ExecType: new}
  - expect: {ClOrdID: B, ExecType: trade, LastQty: 1, LastPx: 1.10}
  - {session: MAKER, expect: {ClOrdID: Q2, ExecType: trade, LastQty: 1, LastPx: 1.10}}
  - {session: MAKER, send: {MsgType: QuoteCancel, QuoteID: C2, QuoteCancelType: 3, NoQuoteEntries: [{Symbol: XYZ}]}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: C2, QuoteStatus: 3}}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: buy, OrdType: market, OrderQty: 1, Symbol: XYZ351221C00055000}
  - expect: {ClOrdID: C, ExecType: new}
  - expect: {ClOrdID: C, ExecType: cancelled, Text: {contains: NO_OFFER}}
  - send: {MsgType: NewOrderSingle, ClOrdID: D, Side: buy, OrdType: market, OrderQty: 1, Symbol: ABC351221C00050000}
  - expect: {ClOrdID: D, ExecType: new}
  - expect: {ClOrdID: D, ExecType: trade, LastQty: 1, LastPx: 1.10}
  - {session: MAKER, expect: {ClOrdID: Q3, ExecType: trade, LastQty: 1, LastPx: 1.10}}
  - {session: MAKER, send: {MsgType: QuoteCancel, QuoteID: C3, QuoteCancelType: 4}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: C3, QuoteStatus: 4}}
  - send: {MsgType: NewOrderSingle, ClOrdID: E, Side: buy, OrdType: market, OrderQty: 1, Symbol: ABC351221C00050000}
  - expect: {ClOrdID: E, ExecType: new}
  - expect: {ClOrdID: E, ExecType: cancelled, Text: {contains: NO_OFFER}}
---
name: A QuoteCancel with a bad scope is rejected, and none touches another's quote
rule: "Ours: quotes"
tags: [quotes]
sessions: [CLIENT, MAKER]
steps:
  - {session: MAKER, send: {MsgType: Quote, QuoteID: Q, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}}
  - {session: MAKER, expect: {MsgType: QuoteStatusReport, QuoteID: Q, QuoteStatus: accepted}}
  - send: {MsgType: QuoteCancel, QuoteID: C1, QuoteCancelType: 2}
  - expect: {QuoteID: C1, QuoteStatus: rejected}
  - send: {MsgType: QuoteCancel, QuoteID: C2, QuoteCancelType: 1}
  - expect: {QuoteID: C2, QuoteStatus: rejected}
  - send: {MsgType: QuoteCancel, QuoteID: C3, QuoteCancelType: 4}
  - expect: {QuoteID: C3, QuoteStatus: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, LastQty: 1, LastPx: 1.10}
  - {session: MAKER, expect: {ClOrdID: Q, ExecType: trade, LastQty: 1, LastPx: 1.10}}
---
name: A halt purges quotes
rule: Phlx 1047(g)
tags: [quotes]
steps:
  - send: {MsgType: Quote, QuoteID: Q, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}
  - expect: {MsgType: QuoteStatusReport, QuoteID: Q, QuoteStatus: accepted}
  - halt
  - expect: {QuoteStatus: removed_from_market, Symbol: "${series}", Text: {contains: QUOTE_PURGED}}
  - resume
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_OFFER}}
---
name: The close purges quotes, and none is taken after it
rule: "Ours: quotes"
tags: [quotes]
steps:
  - send: {MsgType: Quote, QuoteID: Q1, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}
  - expect: {MsgType: QuoteStatusReport, QuoteID: Q1, QuoteStatus: accepted}
  - close
  - expect: {QuoteStatus: removed_from_market, Text: {contains: QUOTE_PURGED}}
  - send: {MsgType: Quote, QuoteID: Q2, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}
  - expect: {QuoteID: Q2, QuoteStatus: rejected, Text: {contains: EXCHANGE_CLOSED}}
---
name: Cancel on disconnect purges quotes
rule: "Ours: quotes"
tags: [quotes]
venue: {session_defaults: {cancel_on_disconnect: true}}
steps:
  - send: {MsgType: Quote, QuoteID: Q, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}
  - expect: {MsgType: QuoteStatusReport, QuoteID: Q, QuoteStatus: accepted}
  - hang_up
  - log_on
  - expect: {QuoteStatus: removed_from_market, PossDupFlag: Y, Text: {contains: QUOTE_PURGED}}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_OFFER}}
