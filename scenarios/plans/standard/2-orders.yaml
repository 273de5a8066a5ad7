# The life of an order. Each test leaves its orders finished, so that none lingers in the OMS.
group: orders
tests:
  - id: limit-order
    name: A limit order is acknowledged, and then filled
    rule: Order entry
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10, price: 1.00}
        hint: The OMS did not take in the acknowledgement (150=0).
      - quote: {ask: 1.00}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS did not book the fill, which is 150=F.

  - id: market-orders
    name: A market buy and a market sell are filled
    rule: Order entry
    steps:
      - quote: {bid: 1.00, ask: 1.10}
      - instruct: {text: "Buy 10 ${series} at the market.",
          do: new_order, order: A, side: buy, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: market}
      - expect: {ExecType: new}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.10}
        hint: The OMS missed a fill that came right behind the acknowledgement.
      - instruct: {text: "As a second order, sell 10 ${series} at the market.",
          do: new_order, order: B, side: sell, type: market, quantity: 10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: market}
      - expect: {ExecType: new}
      - ask: {order: B, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS mixed up two orders. Each request needs a ClOrdID(11) that the OMS has not used today.

  - id: partial-fills
    name: Partial fills add up
    rule: Order entry
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}", quantity: 4, price: 1.00}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS mishandled a partial fill. LastQty(32) is this fill, and CumQty(14) is all of them.
      - fill: {order_id: "${order_id}", quantity: 6, price: 0.90}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 0.94}
        hint: The OMS did not add up the fills, or did not weight their prices by quantity.

  - id: day-order
    name: A Day order expires at the close
    rule: Time in force
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, for the day.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: day}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, TimeInForce: day}
      - close
      - ask: {order: A, status: expired, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the expiry (150=C).

  - id: gtc-order
    name: A GTC order lasts into the next day
    rule: Time in force
    mandatory: false
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, good till cancelled.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: gtc}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, TimeInForce: gtc}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - close
      - pre_open
      - open
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS lost a GTC order at the close.

  - id: gtd-order
    name: A GTD order outlasts the close
    rule: Time in force
    mandatory: false
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, good till any date after today.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: gtd,
          expire_date: 20351221}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, TimeInForce: gtd}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - close
      - ask: {order: A, status: new, leaves_qty: 10}
        hint: The OMS ended a GTD order before its date.
      - cancel_order: {order_id: "${order_id}"}

  - id: ioc-order
    name: What is left of an IOC order is cancelled
    rule: Time in force
    mandatory: false
    steps:
      - quote: {ask: 1.00, ask_size: 4}
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, immediate or cancel.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: ioc}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, TimeInForce: ioc}
      - expect: {ExecType: new}
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS must keep the fill, and take the venue's cancel (150=4) of the rest.

  - id: fok-order
    name: A FOK order that cannot be filled in full is cancelled
    rule: Time in force
    mandatory: false
    steps:
      - quote: {ask: 1.00, ask_size: 4}
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, fill or kill.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: fok}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, TimeInForce: fok}
      - expect: {ExecType: new}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the venue's cancel (150=4) of a FOK order.

  - id: opening-order
    name: An at-the-opening order trades only at the opening
    rule: Time in force
    mandatory: false
    steps:
      - pre_open
      - quote: {ask: 1.00, ask_size: 4}
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, at the opening.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: opening}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, TimeInForce: at_the_opening}
      - expect: {ExecType: new}
      - open
      - expect: {ExecType: cancelled}
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS must keep the opening fill, and take the venue's cancel (150=4) of the rest.

  - id: stop-order
    name: A stop order is elected and filled
    rule: Phlx 1066(c)(1)
    mandatory: false
    profiles: [phlx-2018, phlx-2013, phlx-2008, phlx-2006, phlx-2005]
    steps:
      - instruct: {text: "Buy 10 ${series} on a stop at 1.00.",
          do: new_order, order: A, side: buy, type: stop, quantity: 10, stop_price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: stop, StopPx: 1.00}
      - expect: {ExecType: new}
      - quote: {bid: 1.00, ask: 1.10}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.10}
        hint: The OMS lost the order at its election, which is a restatement (150=D) in a dialect that reports it.

  - id: stop-limit-order
    name: A stop-limit order is elected, rests, and is filled
    rule: Phlx 1066(c)(1)
    mandatory: false
    profiles: [phlx-2018, phlx-2013, phlx-2008, phlx-2006, phlx-2005]
    steps:
      - instruct: {text: "Buy 10 ${series} on a stop at 1.00, with a limit of 1.05.",
          do: new_order, order: A, side: buy, type: stop_limit, quantity: 10, price: 1.05, stop_price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: stop_limit,
          Price: 1.05, StopPx: 1.00}
      - expect: {ExecType: new}
      - quote: {bid: 1.00, ask: 1.10}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10, price: 1.05}
        hint: The OMS took the election for a fill or a cancel. It is a restatement (150=D) in a dialect
          that reports it.
      - quote: {ask: 1.05}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not book the fill of an elected order.

  - id: cancel
    name: An order is cancelled
    rule: Cancel
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, ClOrdID: {capture: id}}
      - expect: {ExecType: new}
      - instruct: {text: "Cancel the order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
        hint: A cancel needs a new ClOrdID(11), the order's in OrigClOrdID(41), and the order's Side(54).
      - expect: {ExecType: cancelled}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS missed the cancel (150=4), which carries the request's ClOrdID(11), not the order's.

  - id: replace-chain
    name: An order is replaced twice, and then cancelled
    rule: Replace
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, ClOrdID: {capture: id}}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - instruct: {text: "Change the order's price to 1.05.", do: replace, order: A, price: 1.05}
      - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}", ClOrdID: {capture: second_id},
          Side: buy, OrderQty: 10, OrdType: limit, Price: 1.05}
        hint: A replace needs a new ClOrdID(11), the order's in OrigClOrdID(41), and all the order's terms.
      - expect: {ExecType: replaced}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6, price: 1.05}
        hint: The OMS missed the replace (150=5), or the fill that came under the new ClOrdID(11).
      - instruct: {text: "Raise the order's total quantity to 15, counting what is filled.",
          do: replace, order: A, quantity: 15}
      - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${second_id}", ClOrdID: {capture: third_id},
          Side: buy, OrderQty: 15, OrdType: limit, Price: 1.05}
        hint: OrderQty(38) is the new total, fills included, and OrigClOrdID(41) is the ClOrdID(11) of the first
          replace.
      - expect: {ExecType: replaced}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - ask: {order: A, quantity: 15, cum_qty: 4, leaves_qty: 11}
        hint: The OMS forgot the order's fills when it was replaced.
      - instruct: {text: "Cancel the order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${third_id}", Side: buy}
        hint: The OMS used a stale OrigClOrdID(41), which must be the ClOrdID(11) of the order's last accepted request.
      - expect: {ExecType: cancelled}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS missed the cancel (150=4) of a replaced order.

  - id: fill-overtakes-cancel
    name: A fill comes while a cancel is pending
    rule: Cancel
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, ClOrdID: {capture: id}}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: hold}
      - instruct: {text: "Cancel the order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
        hint: A cancel needs a new ClOrdID(11), the order's in OrigClOrdID(41), and the order's Side(54).
      - expect: {ExecType: pending_cancel}
      - ask: {order: A, status: {one_of: [pending_cancel, new]}, cum_qty: 0, leaves_qty: 10}
        hint: The OMS treated a pending cancel (150=6) as cancelled. The order can trade until 150=4 comes.
      - fill: {order_id: "${order_id}", quantity: 4}
      - fault: {kind: release}
      - expect: {ExecType: cancelled}
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS dropped a fill that came while its cancel was pending.

  - id: too-late-to-cancel
    name: A cancel is refused because the order has filled
    rule: Cancel
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, ClOrdID: {capture: id}}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: hold}
      - instruct: {text: "Cancel the order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
        hint: A cancel needs a new ClOrdID(11), the order's in OrigClOrdID(41), and the order's Side(54).
      - expect: {ExecType: pending_cancel}
      - fill: {order_id: "${order_id}"}
      - fault: {kind: release}
      - expect: {MsgType: OrderCancelReject, CxlRejReason: 0}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS took an OrderCancelReject for a cancel or a reject of the order, or left the cancel pending.

  - id: replace-refused
    name: A refused replace leaves the order as it was
    rule: Replace
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, ClOrdID: {capture: id}}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: hold}
      - instruct: {text: "Change the order's price to 1.05.", do: replace, order: A, price: 1.05}
      - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}",
          Side: buy, OrderQty: 10, OrdType: limit, Price: 1.05}
      - expect: {ExecType: pending_replace}
      - fill: {order_id: "${order_id}"}
      - fault: {kind: release}
      - expect: {MsgType: OrderCancelReject, CxlRejReason: 0}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, price: 1.00}
        hint: The OMS applied a replace that the venue refused. New terms hold only once 150=5 comes.

  - id: reject
    name: A rejected order is shown as rejected, and is not sent again
    rule: Order entry
    steps:
      - close
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: rejected, OrdRejReason: 2}
      - ask: {order: A, status: rejected, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the reject (150=8), or sent the rejected order again by itself.

  - id: unsolicited-cancel
    name: The venue cancels an order unasked
    rule: Cancel
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}", quantity: 4}
      - cancel_order: {order_id: "${order_id}"}
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS ignored an unsolicited cancel, which is 150=4 with the order's own ClOrdID(11) and no
          OrigClOrdID(41).

  - id: bust
    name: A trade is busted
    rule: "FIX 4.4: ExecType(150)=H, trade cancel"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}", quantity: 4, price: 1.00}
      - expect: {ExecType: trade, ExecID: {capture: exec_id}}
      - fill: {order_id: "${order_id}", quantity: 6, price: 0.90}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not add up two fills.
      - bust: {exec_id: "${exec_id}"}
      - ask: {order: A, status: {one_of: [filled, partially_filled, cancelled, done_for_day]},
          cum_qty: 6, leaves_qty: 0, avg_px: 0.90}
        hint: The OMS ignored the bust (150=H). It must take back the fill that ExecRefID(19) names; the contracts do
          not work again.

  - id: correction
    name: A trade is corrected
    rule: "FIX 4.4: ExecType(150)=G, trade correct"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}"}
      - expect: {ExecType: trade, ExecID: {capture: exec_id}}
      - correct: {exec_id: "${exec_id}", quantity: 8, price: 0.95}
      - ask: {order: A, status: {one_of: [filled, partially_filled, cancelled, done_for_day]},
          cum_qty: 8, leaves_qty: 0, avg_px: 0.95}
        hint: The OMS ignored the correction (150=G), or booked it as a new fill. It replaces the fill that
          ExecRefID(19) names.

  - id: done-for-day
    name: An order is done for the day
    rule: "FIX 4.4: ExecType(150)=3, done for day"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}", quantity: 4}
      - done_for_day: {order_id: "${order_id}"}
      - ask: {order: A, status: done_for_day, cum_qty: 4, leaves_qty: 0}
        hint: The OMS ignored done for day (150=3), after which nothing is left to trade.

  - id: order-status
    name: A status report is not a fill
    rule: Order status
    mandatory: false
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, ClOrdID: {capture: id}}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}", quantity: 4}
      - instruct: {text: "Ask the venue for the order's status.", do: status, order: A}
      - receive: {MsgType: OrderStatusRequest, ClOrdID: "${id}"}
      - expect: {ExecType: order_status}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS booked a status report (150=I) as a fill.
      - cancel_order: {order_id: "${order_id}"}

  - id: mass-cancel
    name: A mass cancel ends two orders
    rule: Mass cancel
    mandatory: false
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new}
      - instruct: {text: "As a second order, sell 10 ${series} at a limit of 1.10.",
          do: new_order, order: B, side: sell, type: limit, quantity: 10, price: 1.10}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 10, OrdType: limit, Price: 1.10}
      - expect: {ExecType: new}
      - instruct: {text: "Cancel all orders with one mass cancel.", do: mass_cancel}
      - receive: {MsgType: OrderMassCancelRequest}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS missed the cancel (150=4) that follows the OrderMassCancelReport.
      - ask: {order: B, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS took in only the first cancel of a mass cancel.
