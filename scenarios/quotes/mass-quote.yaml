name: A mass quote takes all its entries or none
rule: "Ours: quotes"
tags: [quotes]
variables:
  first: {QuoteEntryID: E1, Symbol: "${series}", OfferPx: 2.20, OfferSize: 10}
  second: {QuoteEntryID: E2, Symbol: XYZ351221C00055000, BidPx: 1.00, BidSize: 10}
  bad: {QuoteEntryID: E2, Symbol: XYZ351221C00055000, BidPx: 1.01, BidSize: 10}
sessions: [CLIENT, MAKER]
steps:
  - session: MAKER
    send:
      MsgType: MassQuote
      QuoteID: M1
      NoQuoteSets:
        - {QuoteSetID: S, UnderlyingSymbol: XYZ, TotNoQuoteEntries: 2, NoQuoteEntries: ["${first}", "${bad}"]}
  - session: MAKER
    expect:
      MsgType: MassQuoteAcknowledgement
      QuoteID: M1
      QuoteStatus: rejected
      QuoteRejectReason: 8
      Text: {contains: INVALID_PRICE}
      NoQuoteSets:
        - QuoteSetID: S
          UnderlyingSymbol: XYZ
          TotNoQuoteEntries: 1
          NoQuoteEntries: [{QuoteEntryID: E2, QuoteEntryRejectReason: 8}]
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: cancelled, Text: {contains: NO_OFFER}}
  - session: MAKER
    send:
      MsgType: MassQuote
      QuoteID: M2
      NoQuoteSets:
        - {QuoteSetID: S, UnderlyingSymbol: XYZ, TotNoQuoteEntries: 2, NoQuoteEntries: ["${first}", "${second}"]}
  - {session: MAKER, expect: {MsgType: MassQuoteAcknowledgement, QuoteID: M2, QuoteStatus: accepted}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: market, OrderQty: 1}
  - expect: {ClOrdID: B, ExecType: new}
  - expect: {ClOrdID: B, ExecType: trade, LastQty: 1, LastPx: 2.20}
  - {session: MAKER, expect: {ClOrdID: E1, ExecType: trade, LastQty: 1, LastPx: 2.20}}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: sell, OrdType: market, OrderQty: 1, Symbol: XYZ351221C00055000}
  - expect: {ClOrdID: C, ExecType: new}
  - expect: {ClOrdID: C, ExecType: trade, LastQty: 1, LastPx: 1.00}
  - {session: MAKER, expect: {ClOrdID: E2, ExecType: trade, LastQty: 1, LastPx: 1.00}}
