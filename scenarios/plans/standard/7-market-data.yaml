group: market_data
variables:
  subscribe:
    - quote: {bid: 1.00, bid_size: 10, ask: 1.10, ask_size: 20}
    - instruct: {text: "Subscribe to the bids and offers in ${series}, with incremental refreshes.", do: subscribe_book}
    - receive: {MsgType: MarketDataRequest, SubscriptionRequestType: 1, MDUpdateType: 1, Symbol: "${series}",
        MDReqID: {capture: request_id}}
      hint: A subscription with incremental refreshes has SubscriptionRequestType(263)=1 and MDUpdateType(265)=1.
    - ask: {about: book, bid: 1.00, bid_size: 10, ask: 1.10, ask_size: 20}
      hint: The OMS missed the snapshot with which a subscription starts.
  unsubscribe:
    - instruct: {text: "End the subscription.", do: unsubscribe_book}
    - receive: {MsgType: MarketDataRequest, SubscriptionRequestType: 2, MDReqID: "${request_id}"}
      hint: A subscription is ended with SubscriptionRequestType(263)=2 and its own MDReqID(262).
tests:
  - id: book-snapshot
    name: A snapshot of the book is read
    rule: Market data
    mandatory: false
    steps:
      - quote: {bid: 1.00, bid_size: 10, ask: 1.10, ask_size: 20}
      - instruct: {text: "Ask for one snapshot of the bids and offers in ${series}.", do: snapshot}
      - receive: {MsgType: MarketDataRequest, SubscriptionRequestType: 0, Symbol: "${series}"}
      - ask: {about: book, bid: 1.00, bid_size: 10, ask: 1.10, ask_size: 20}
        hint: The OMS misread a snapshot. MDEntryType(269) is 0 for a bid, and 1 for an offer.

  - id: book-incremental
    name: The book follows changes and deletes
    rule: Market data
    mandatory: false
    steps:
      - ${subscribe}
      - quote: {bid: 1.00, bid_size: 4, ask: 1.10, ask_size: 20}
      - ask: {about: book, bid: 1.00, bid_size: 4}
        hint: The OMS mishandled a change (279=1). MDEntrySize(271) is the level's new size, not a difference.
      - quote: {bid: 0.90, bid_size: 5, ask: 1.20, ask_size: 6}
      - ask: {about: book, bid: 0.90, bid_size: 5, ask: 1.20, ask_size: 6}
        hint: The OMS ignored a delete (279=2) in the incremental feed, and shows a price that is gone.
      - ${unsubscribe}

  - id: book-zero-bid
    name: The last bid goes, and another comes
    rule: Market data
    mandatory: false
    steps:
      - ${subscribe}
      - quote: {ask: 0.20, ask_size: 20}
      - ask: {about: book, bid: none, bid_size: none, ask: 0.20}
        hint: The OMS kept an old bid. A series with no bid is published with a bid of zero.
      - quote: {bid: 0.05, bid_size: 10, ask: 0.20, ask_size: 20}
      - ask: {about: book, bid: 0.05, bid_size: 10, ask: 0.20}
        hint: The OMS missed the bid that followed a bid of zero.
      - ${unsubscribe}
