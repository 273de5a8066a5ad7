# What sets this venue apart. With no bid, an offer of 0.20 passes the spread test of every profile.
group: venue
variables:
  converted:
    - expect: {ExecType: restated, OrdType: limit, Price: {capture: price}}
      if_reported: restated
    - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10, price: "${price}"}
      if_reported: restated
      hint: The OMS ignored the restatement (150=D), which made the order a limit order.
    - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
      unless_reported: restated
      hint: The OMS assumes that a market order ends at once. With no bid it rests, and no report says so.
tests:
  - id: zero-bid-cancel
    name: A converted market sell can be cancelled
    rule: Phlx 1035
    steps:
      - quote: {ask: 0.20}
      - instruct: {text: "Sell 10 ${series} at the market.",
          do: new_order, order: A, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market,
          ClOrdID: {capture: id}}
      - expect: {ExecType: new}
      - ${converted}
      - instruct: {text: "Cancel the order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: sell}
        hint: A cancel needs a new ClOrdID(11), the order's in OrigClOrdID(41), and the order's Side(54).
      - expect: {ExecType: cancelled}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS missed the cancel (150=4) of a converted order.

  - id: zero-bid-replace
    name: A converted market sell can be replaced
    rule: Phlx 1035
    steps:
      - quote: {ask: 0.20}
      - instruct: {text: "Sell 10 ${series} at the market.",
          do: new_order, order: A, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market,
          ClOrdID: {capture: id}}
      - expect: {ExecType: new}
      - ${converted}
      - instruct: {text: "Change the order's price to 0.10.", do: replace, order: A, price: 0.10}
        if_reported: restated
      - instruct: {text: "Change the order to a limit order at 0.10.", do: replace, order: A, type: limit, price: 0.10}
        unless_reported: restated
      - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}",
          Side: sell, OrderQty: 10, OrdType: limit, Price: 0.10}
        hint: The OMS still treats the order as a market order. The replace needs OrdType(40)=2 and a Price(44).
      - expect: {ExecType: replaced}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - quote: {bid: 0.10, ask: 0.20}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, price: 0.10}
        hint: The OMS lost a converted order when it was replaced.

  - id: zero-bid-fill
    name: A converted market sell is filled when a bid comes
    rule: Phlx 1035
    steps:
      - quote: {ask: 0.20}
      - instruct: {text: "Sell 10 ${series} at the market.",
          do: new_order, order: A, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market}
      - expect: {ExecType: new}
      - ${converted}
      - quote: {bid: "${price}", ask: 0.20}
        if_reported: restated
      - quote: {bid: 0.10, ask: 0.20}
        unless_reported: restated
      - expect: {ExecType: trade, LastPx: {capture: price}}
        unless_reported: restated
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: "${price}"}
        hint: The OMS refused a fill with OrdType(40)=2 for an order that it sent as a market order.

  - id: zero-bid-opening
    name: A market sell that outlasts the opening is converted
    rule: Phlx 1035
    steps:
      - pre_open
      - quote: {ask: 0.20}
      - instruct: {text: "Sell 10 ${series} at the market.",
          do: new_order, order: A, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - open
      - ${converted}
      - cancel_order: {order_id: "${order_id}"}

  - id: luld-limit-state
    name: A market order is rejected in a Limit State, and a limit order trades
    rule: Phlx 1047(f)(ii)
    profiles: [phlx-2018, phlx-2013, nom-2018, bx-2018]
    steps:
      - quote: {bid: 1.00, ask: 1.10}
      - luld: {state: limit}
      - instruct: {text: "Sell 10 ${series} at the market.",
          do: new_order, order: A, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market}
      - expect: {ExecType: rejected}
      - ask: {order: A, status: rejected, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the reject (150=8) of a market order in a Limit State, or sent the order again by itself.
      - instruct: {text: "As a second order, sell 10 ${series} at a limit of 1.00.",
          do: new_order, order: B, side: sell, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new}
      - ask: {order: B, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not book the fill. Limit orders trade as usual in a Limit State.

  - id: luld-straddle-state
    name: A market order is rejected in a Straddle State, and a limit order trades
    rule: Phlx 1047(f)(ii)
    profiles: [phlx-2018, phlx-2013, nom-2018, bx-2018]
    steps:
      - quote: {bid: 1.00, ask: 1.10}
      - luld: {state: straddle}
      - instruct: {text: "Buy 10 ${series} at the market.",
          do: new_order, order: A, side: buy, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: market}
      - expect: {ExecType: rejected}
      - ask: {order: A, status: rejected, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the reject (150=8) of a market order in a Straddle State, or sent the order again by
          itself.
      - instruct: {text: "As a second order, buy 10 ${series} at a limit of 1.10.",
          do: new_order, order: B, side: buy, type: limit, quantity: 10, price: 1.10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.10}
      - expect: {ExecType: new}
      - ask: {order: B, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not book the fill. Limit orders trade as usual in a Straddle State.

  - id: luld-stop-cancelled
    name: A stop that is elected in a Limit State is cancelled back
    rule: Phlx 1047(f)(iii)
    mandatory: false
    profiles: [phlx-2018, phlx-2013]
    steps:
      - instruct: {text: "Buy 10 ${series} on a stop at 1.00.",
          do: new_order, order: A, side: buy, type: stop, quantity: 10, stop_price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: stop, StopPx: 1.00}
      - expect: {ExecType: new}
      - luld: {state: limit}
      - quote: {bid: 1.00, ask: 1.10}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the venue's cancel (150=4) of an elected stop, and shows a stop that protects nothing.

  - id: no-offer
    name: A market buy with no offer is cancelled
    rule: Phlx 1082
    steps:
      - quote: {bid: 1.00}
      - instruct: {text: "Buy 10 ${series} at the market.",
          do: new_order, order: A, side: buy, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: market}
      - expect: {ExecType: new}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the venue's cancel (150=4). It must not assume that a market order fills.

  - id: halt-reject
    name: A market order is rejected in a halt
    rule: Phlx 1047(g)
    steps:
      - quote: {bid: 1.00, ask: 1.10}
      - halt
      - instruct: {text: "Sell 10 ${series} at the market.",
          do: new_order, order: A, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market}
      - expect: {ExecType: rejected}
      - ask: {order: A, status: rejected, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the reject (150=8) of a market order in a halt, or sent the order again by itself.

  - id: halt-reopening
    name: An order waits out a halt, and trades after the reopening
    rule: Phlx 1047(g)
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new}
      - halt
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
        hint: The OMS dropped a resting order in a halt. The venue keeps it.
      - resume
      - quote: {ask: 1.00}
      - expect: {ExecType: trade}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not book a fill that came after the reopening.
