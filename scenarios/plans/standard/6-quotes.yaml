# A market maker's quotes. The OMS may send either a Quote or a MassQuote.
group: quotes
variables:
  send_a_quote:
    - instruct: {text: "Quote ${series} 1.00 bid, at 1.10, 10 by 10.",
        do: quote, bid: 1.00, bid_size: 10, ask: 1.10, ask_size: 10}
    - receive: {MsgType: {one_of: [Quote, MassQuote]}, BidPx: 1.00, BidSize: 10, OfferPx: 1.10, OfferSize: 10}
tests:
  - id: quote-fill
    name: A quote trades, and is then cancelled
    rule: Quotes
    mandatory: false
    steps:
      - ${send_a_quote}
      - quote: {bid: 1.10, bid_size: 4}
      - expect: {ExecType: trade, Side: sell, LastQty: 4}
      - ask: {about: quote, bid: 1.00, bid_size: 10, ask: 1.10, ask_size: 6}
        hint: The OMS missed a quote's fill, which has the QuoteID(117) or QuoteEntryID(299) in ClOrdID(11).
      - instruct: {text: "Cancel the quote.", do: cancel_quote}
      - receive: {MsgType: QuoteCancel}
      - ask: {about: quote, bid: none, ask: none}
        hint: The OMS missed the answer to its QuoteCancel.

  - id: quote-purged
    name: A halt purges a quote
    rule: Quotes
    mandatory: false
    steps:
      - ${send_a_quote}
      - ask: {about: quote, bid: 1.00, ask: 1.10}
        hint: The OMS missed the acknowledgement of its quote.
      - halt
      - resume
      - ask: {about: quote, bid: none, ask: none}
        hint: The OMS ignored a purge, which it did not ask for. It is a QuoteStatusReport with QuoteStatus(297)=6, or in
          FIX 4.2 a QuoteAcknowledgement that cancels the quote.

  - id: quote-rejected
    name: A rejected quote is not shown as live
    rule: Quotes
    mandatory: false
    steps:
      - close
      - ${send_a_quote}
      - ask: {about: quote, bid: none, ask: none}
        hint: The OMS ignored the reject of its quote, which has QuoteStatus(297)=5.
