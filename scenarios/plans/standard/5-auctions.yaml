# Price-improvement auctions. One lasts until the test moves the clock on.
group: auctions
variables:
  # The first question lets an OMS that takes no IOI skip the test before it is sent one.
  see_an_auction:
    - quote: {bid: 1.00, ask: 1.10}
    - ask: {about: auction, quantity: none}
    - start_auction: {side: buy, quantity: 10, price: 1.05}
    - expect: {MsgType: 6, IOITransType: N, IOIID: {capture: auction_id}}
    - ask: {about: auction, quantity: 10, price: 1.05}
      hint: The OMS missed the IOI that announces an auction.
tests:
  - id: cross
    name: The agency side of a cross gets a better price
    rule: Price improvement
    mandatory: false
    profiles: [phlx-2018, phlx-2013, bx-2018]
    steps:
      - quote: {bid: 1.00, ask: 1.10}
      - instruct: {text: "Cross 10 ${series} at 1.05. Order A is the agency buy, and order B is your own sell.",
          do: new_cross, order: A, contra_order: B, side: buy, type: limit, quantity: 10, price: 1.05}
      - receive: {MsgType: NewOrderCross, Symbol: "${series}", NoSides: 2, OrderQty: 10, OrdType: limit, Price: 1.05}
      - expect: {ExecType: new, Side: buy}
      - respond: {price: 1.03, quantity: 4}
        hint: The buy must be the agency side. Name it in CrossPrioritization(550), or with OrderCapacity(528)=A.
      - advance: {seconds: 600}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.042}
        hint: The OMS took the cross for done at its own price. The agency side can trade with others, and better.
      - ask: {order: B, status: cancelled, cum_qty: 6, leaves_qty: 0, avg_px: 1.05}
        hint: The OMS took the two sides of a cross to fill alike. The venue cancels what the initiator has left.

  - id: auction-response
    name: A response with a better price wins an auction
    rule: Price improvement
    mandatory: false
    profiles: [phlx-2018, phlx-2013, bx-2018]
    auction_notices: true
    steps:
      - ${see_an_auction}
      - instruct: {text: "Respond to the auction: sell 10 at 1.04.",
          do: respond, order: A, side: sell, type: limit, quantity: 10, price: 1.04}
      - receive: {MsgType: NewOrderSingle, IOIID: "${auction_id}", Symbol: "${series}", Side: sell, OrderQty: 10,
          OrdType: limit, Price: 1.04}
        hint: A response is a limit order with the auction's IOIID(23).
      - expect: {ExecType: new}
      - advance: {seconds: 600}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.04}
        hint: The OMS did not book the fill of a response.

  - id: auction-end
    name: What is left of a response is cancelled when its auction ends
    rule: Price improvement
    mandatory: false
    profiles: [phlx-2018, phlx-2013, bx-2018]
    auction_notices: true
    steps:
      - ${see_an_auction}
      - instruct: {text: "Respond to the auction: sell 10 at 1.05.",
          do: respond, order: A, side: sell, type: limit, quantity: 10, price: 1.05}
      - receive: {MsgType: NewOrderSingle, IOIID: "${auction_id}", Side: sell, OrderQty: 10, Price: 1.05}
        hint: A response is a limit order with the auction's IOIID(23).
      - expect: {ExecType: new}
      - advance: {seconds: 600}
      # Against one competitor at the stop price, the initiator keeps half.
      - ask: {order: A, status: cancelled, cum_qty: 5, leaves_qty: 0}
        hint: The OMS must keep the fill, and take the venue's cancel (150=4) of the rest.
      - ask: {about: auction, quantity: none}
        hint: The OMS missed the end of the auction, which is an IOI with IOITransType(28)=C and IOIRefID(26).
