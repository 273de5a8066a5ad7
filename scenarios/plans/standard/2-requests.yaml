# Requests that are refused, or that race a fill.
group: orders
variables:
  buy:
    - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
        do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
    - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
        Price: 1.00, ClOrdID: {capture: id}}
  acknowledged:
    - expect: {ExecType: new, OrderID: {capture: order_id}}
  cancel:
    - instruct: {text: "Cancel the order.", do: cancel, order: A}
    - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
      hint: OrigClOrdID(41) is the ClOrdID(11) of the order's last accepted request. A refused one does not count.
  reprice:
    - instruct: {text: "Change the order's price to 1.05.", do: replace, order: A, price: 1.05}
    - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}", Side: buy, OrderQty: 10, Price: 1.05}
      hint: OrigClOrdID(41) is the ClOrdID(11) of the order's last accepted request. A refused one does not count.
  cancel_at_last:
    - instruct: {text: "Now cancel the order.", do: cancel, order: A}
    - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
      hint: The OMS named the order by the ClOrdID(11) of a refused request. OrigClOrdID(41) is the last accepted one.
    - expect: {ExecType: cancelled}
      hint: Each request needs a ClOrdID(11) that the OMS has not used today.
    - ask: {order: A, status: cancelled, leaves_qty: 0}
      hint: The OMS missed a cancel (150=4) that followed a refused request.
  lower_to_6:
    - instruct: {text: "Lower the order's total quantity to 6, counting what is filled.",
        do: replace, order: A, quantity: 6}
    - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}", Side: buy, OrderQty: 6, Price: 1.00}
      hint: OrderQty(38) is the new total, fills included, and not what is to stay open.
tests:
  - id: order-session-reject
    name: An order that gets a Reject is shown as rejected
    rule: "FIX session: Reject(3)"
    steps:
      - fault: {kind: session_reject, msg_type: NewOrderSingle}
      - ${buy}
      - expect: {MsgType: Reject}
      - ask: {order: A, status: {one_of: [rejected, cancelled]}, cum_qty: 0}
        hint: The OMS left an order pending after a Reject(3), whose RefSeqNum(45) names the order's message. No report
          will follow.

  - id: order-business-reject
    name: An order that gets a BusinessMessageReject is shown as rejected
    rule: "FIX 4.4: BusinessMessageReject"
    steps:
      - fault: {kind: business_reject, msg_type: NewOrderSingle}
      - ${buy}
      - expect: {MsgType: BusinessMessageReject}
      - ask: {order: A, status: {one_of: [rejected, cancelled]}, cum_qty: 0}
        hint: The OMS left an order pending after a BusinessMessageReject, which names it in RefSeqNum(45) and
          BusinessRejectRefID(379). No report will follow.

  - id: cancel-session-reject
    name: An order works on after its cancel gets a Reject
    rule: "FIX session: Reject(3)"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: session_reject, msg_type: OrderCancelRequest}
      - ${cancel}
      - expect: {MsgType: Reject}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
        hint: After a Reject(3) of its cancel, the OMS must show the order as it was. Only the
          request has failed, and nothing is pending.
      - ${cancel_at_last}

  - id: cancel-business-reject
    name: An order works on after its cancel gets a BusinessMessageReject
    rule: "FIX 4.4: BusinessMessageReject"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: business_reject, msg_type: OrderCancelRequest}
      - ${cancel}
      - expect: {MsgType: BusinessMessageReject}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
        hint: After a BusinessMessageReject of its cancel, the OMS must show the order as it was. Only the
          request has failed, and nothing is pending.
      - ${cancel_at_last}

  - id: cancel-rejected
    name: An order works on after its cancel gets an OrderCancelReject
    rule: "FIX 4.4: order state matrix B.1.a"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: refuse, msg_type: OrderCancelRequest}
      - ${cancel}
      - expect: {MsgType: OrderCancelReject}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
        hint: After an OrderCancelReject of its cancel, the OMS must show the order as it was. Only the
          request has failed, and nothing is pending.
      - ${cancel_at_last}

  - id: replace-session-reject
    name: An order works on after its replace gets a Reject
    rule: "FIX session: Reject(3)"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: session_reject, msg_type: OrderCancelReplaceRequest}
      - ${reprice}
      - expect: {MsgType: Reject}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10, price: 1.00}
        hint: After a Reject(3) of its replace, the OMS must show the order as it was. Only the
          request has failed, and nothing is pending.
      - ${cancel_at_last}

  - id: replace-business-reject
    name: An order works on after its replace gets a BusinessMessageReject
    rule: "FIX 4.4: BusinessMessageReject"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: business_reject, msg_type: OrderCancelReplaceRequest}
      - ${reprice}
      - expect: {MsgType: BusinessMessageReject}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10, price: 1.00}
        hint: After a BusinessMessageReject of its replace, the OMS must show the order as it was. Only the
          request has failed, and nothing is pending.
      - ${cancel_at_last}

  - id: replace-rejected
    name: An order works on after its replace gets an OrderCancelReject
    rule: "FIX 4.4: order state matrix D.1.b"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: refuse, msg_type: OrderCancelReplaceRequest}
      - ${reprice}
      - expect: {MsgType: OrderCancelReject}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10, price: 1.00}
        hint: After an OrderCancelReject of its replace, the OMS must show the order as it was. Only the
          request has failed, and nothing is pending.
      - ${cancel_at_last}

  - id: cancel-crosses-cancel
    name: A cancel is refused because the venue has cancelled the order
    rule: "FIX 4.4: order state matrix E.1.b"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: hold}
      - ${cancel}
      - expect: {ExecType: pending_cancel}
      - cancel_order: {order_id: "${order_id}"}
      - fault: {kind: release}
      - expect: {MsgType: OrderCancelReject}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS brought a finished order back to life. An OrderCancelReject has the true state in OrdStatus(39).

  - id: fill-during-replace
    name: A fill comes under the earlier ClOrdID while a replace is pending
    rule: "FIX 4.4: order state matrix C.1.b"
    steps:
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 1}
      - fault: {kind: hold}
      - instruct: {text: "Raise the order's total quantity to 12, counting what is filled.",
          do: replace, order: A, quantity: 12}
      - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}", Side: buy, OrderQty: 12, Price: 1.00}
        hint: OrderQty(38) is the new total, fills included, and not what is to stay open.
      - expect: {ExecType: pending_replace}
      - fill: {order_id: "${order_id}", quantity: 3}
      - ask: {order: A, status: {one_of: [pending_replace, partially_filled]}, cum_qty: 4, leaves_qty: 6}
        hint: The OMS dropped a fill that came under the earlier ClOrdID(11), or took a pending replace (150=E) for done.
      - fault: {kind: release}
      - expect: {ExecType: replaced}
      - ask: {order: A, status: partially_filled, quantity: 12, cum_qty: 4, leaves_qty: 8}
        hint: The OMS lost the fills of an order when it was replaced (150=5).
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 12, leaves_qty: 0}
        hint: The OMS did not book a fill beyond the order's first quantity.

  - id: replace-down
    name: A part-filled order is made smaller, and then filled
    rule: "FIX 4.4: order state matrix C.3.a"
    steps:
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 4}
      - sync
      - ${lower_to_6}
      - expect: {ExecType: replaced}
      - ask: {order: A, status: partially_filled, quantity: 6, cum_qty: 4, leaves_qty: 2}
        hint: The OMS took the new OrderQty(38) for the open quantity, or kept the old one.
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 6, leaves_qty: 0}
        hint: The OMS waits for the order's first quantity. It is filled at the new one.

  - id: replace-below-filled
    name: A pending replace is refused because more than its quantity has filled
    rule: "FIX 4.4: order state matrices C.3.c and D.1.c"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: hold}
      - ${lower_to_6}
      - expect: {ExecType: pending_replace}
      - fill: {order_id: "${order_id}", quantity: 7}
      - fault: {kind: release}
      - expect: {MsgType: OrderCancelReject}
      - ask: {order: A, status: partially_filled, quantity: 10, cum_qty: 7, leaves_qty: 3}
        hint: The OMS kept a replace that was pending and then refused. The order works on with its old terms.
      - ${cancel_at_last}

  - id: replace-and-fill
    name: A replaced order trades at once
    rule: "FIX 4.4: order state matrix C.1.a"
    steps:
      - quote: {ask: 1.05}
      - ${buy}
      - ${acknowledged}
      - ${reprice}
      - expect: {ExecType: replaced}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.05}
        hint: The OMS missed a fill that came under the new ClOrdID(11), right behind the replace (150=5).
