# Reports that come late, twice or unasked, and those that change a trade.
group: orders
variables:
  buy:
    - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
        do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
    - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
        Price: 1.00, ClOrdID: {capture: id}}
  acknowledged:
    - expect: {ExecType: new, OrderID: {capture: order_id}}
  fill_4:
    - fill: {order_id: "${order_id}", quantity: 4}
    - expect: {ExecType: trade, ExecID: {capture: exec_id}}
  log_on_again:
    - instruct: {text: "Log on again, unless the OMS does so by itself.", do: log_on}
    - receive: {MsgType: Logon}
  restart:
    - instruct: {text: "Log out.", do: log_out}
    - receive: {MsgType: Logout}
    - expect: {MsgType: Logout}
    - instruct: {text: "Restart the OMS if you can, and log on again.", do: log_on}
    - receive: {MsgType: Logon}
    - sync
tests:
  - id: fill-without-ack
    name: An order is filled, and never acknowledged
    rule: "FIX 4.4: ExecutionReport"
    steps:
      - quote: {ask: 1.00}
      - fault: {kind: skip_ack}
      - ${buy}
      - expect: {ExecType: trade}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS dropped a fill that came without an acknowledgement. ClOrdID(11) names the order, and any report
          shows that the venue has it.

  - id: fill-before-ack
    name: A fill comes before the acknowledgement
    rule: "FIX 4.4: ExecutionReport, precedence of OrdStatus(39)"
    steps:
      - quote: {ask: 1.00, ask_size: 4}
      - fault: {kind: late_ack}
      - ${buy}
      - ${acknowledged}
      - ask: {order: A, status: {one_of: [partially_filled, new]}, cum_qty: 4, leaves_qty: 6}
        hint: The OMS dropped a fill that came before the acknowledgement (150=0), or let the acknowledgement erase it.
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS lost a fill that came before the acknowledgement.

  - id: fill-after-cancel
    name: A fill is reported after the order's cancel
    rule: "FIX 4.4: order state matrix J.1.b"
    steps:
      - ${buy}
      - ${acknowledged}
      - fault: {kind: late_fill}
      - fill: {order_id: "${order_id}", quantity: 4}
      - cancel_order: {order_id: "${order_id}"}
      - ask: {order: A, cum_qty: 4, leaves_qty: 0}
        hint: The OMS dropped a fill that came after the cancel (150=4), or opened the order again. The contracts have
          traded, and the rest stays cancelled.

  - id: pending-new
    name: Pending New comes before the acknowledgement
    rule: "FIX 4.4: ExecType(150)=A, pending new"
    steps:
      - fault: {kind: pending_new}
      - ${buy}
      - ${acknowledged}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
        hint: The OMS misread Pending New (150=A), which says only that the order has arrived, or missed the
          acknowledgement behind it.
      - cancel_order: {order_id: "${order_id}"}

  - id: unasked-status
    name: Status reports change nothing
    rule: "FIX 4.4: order state matrix G.1.c"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - report_status: {order_id: "${order_id}"}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS booked a status report (150=I) as a fill, or took it for a change.
      - fill: {order_id: "${order_id}"}
      - report_status: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS booked a status report (150=I) on a filled order as a fill.

  - id: quantity-restated
    name: The venue lowers an order's quantity unasked
    rule: "FIX 4.4: order state matrices E.1.c and E.1.d"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - reduce_order: {order_id: "${order_id}", quantity: 7}
      - expect: {ExecType: restated}
      - ask: {order: A, status: partially_filled, quantity: 7, cum_qty: 4, leaves_qty: 3}
        hint: The OMS ignored the new OrderQty(38) and LeavesQty(151) of a restatement (150=D).
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 7, leaves_qty: 0}
        hint: The OMS waits for the order's first quantity. It is filled at the restated one.

  - id: like-fills
    name: Two fills of one size and price are both booked
    rule: "FIX 4.4: ExecID(17)"
    steps:
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 5}
      - fill: {order_id: "${order_id}", quantity: 5}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS took two like fills for duplicates. Only the same ExecID(17) makes one.

  - id: old-fill-repeated
    name: An earlier fill is repeated with PossResend after a later one
    rule: "FIX session: PossResend(97)"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - fill: {order_id: "${order_id}", quantity: 3}
      - repeat_report: {exec_id: "${exec_id}"}
      - ask: {order: A, status: partially_filled, cum_qty: 7, leaves_qty: 3}
        hint: The OMS took an old report for news. It must remember every ExecID(17) of the day, and not only the last.
      - cancel_order: {order_id: "${order_id}"}

  - id: several-orders
    name: Three orders work at once, and each gets its own reports
    rule: "FIX 4.4: ClOrdID(11)"
    steps:
      - ${buy}
      - ${acknowledged}
      - instruct: {text: "As a second order, buy 7 ${series} at a limit of 0.95.",
          do: new_order, order: B, side: buy, type: limit, quantity: 7, price: 0.95}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 7, OrdType: limit, Price: 0.95}
      - expect: {ExecType: new, OrderID: {capture: second}}
      - instruct: {text: "As a third order, sell 5 ${series} at a limit of 1.20.",
          do: new_order, order: C, side: sell, type: limit, quantity: 5, price: 1.20}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: sell, OrderQty: 5, OrdType: limit, Price: 1.20}
      - expect: {ExecType: new, OrderID: {capture: third}}
      - fill: {order_id: "${third}", price: 1.25}
      - fill: {order_id: "${order_id}", quantity: 4}
      - instruct: {text: "Cancel the first order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
        hint: The OMS mixed up its working orders, and cancelled another.
      - expect: {ExecType: cancelled}
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS mixed up its working orders. Only ClOrdID(11) or OrderID(37) tells them apart.
      - ask: {order: B, status: new, cum_qty: 0, leaves_qty: 7}
        hint: The OMS mixed up its working orders. Only ClOrdID(11) or OrderID(37) tells them apart.
      - ask: {order: C, status: filled, cum_qty: 5, leaves_qty: 0, avg_px: 1.25}
        hint: The OMS mixed up its working orders, or refused a sell's fill above its limit.
      - cancel_order: {order_id: "${second}"}

  - id: gtc-part-filled
    name: A GTC order keeps its fills overnight, and is replaced the next day
    rule: "FIX 4.4: order state matrices H.1.a and H.1.c"
    mandatory: false
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00, good till cancelled.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00, time_in_force: gtc}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, TimeInForce: gtc, ClOrdID: {capture: id}}
      - ${acknowledged}
      - ${fill_4}
      - close
      - pre_open
      - open
      - instruct: {text: "Raise the order's total quantity to 15, counting what is filled.",
          do: replace, order: A, quantity: 15}
      - receive: {MsgType: OrderCancelReplaceRequest, OrigClOrdID: "${id}", Side: buy, OrderQty: 15, Price: 1.00}
      - expect: {ExecType: replaced, TimeInForce: gtc}
        hint: The replace left out TimeInForce(59), which makes a Day order. A replace repeats all the order's terms.
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 11}
        hint: The OMS lost the fills of a GTC order at the close.
      - cancel_order: {order_id: "${order_id}"}

  - id: bust-only-fill
    name: The only fill of a filled order is busted
    rule: "FIX 4.4: order state matrix J.1.a"
    steps:
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}"}
      - expect: {ExecType: trade, ExecID: {capture: exec_id}}
      - bust: {exec_id: "${exec_id}"}
      - ask: {order: A, cum_qty: 0, leaves_qty: 0, avg_px: none}
        hint: The OMS ignored the bust (150=H) of a filled order, or opened the order again. LeavesQty(151) stays 0.

  - id: bust-cancelled-order
    name: A fill of a cancelled order is busted
    rule: "FIX 4.4: order state matrix J.1.b"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - cancel_order: {order_id: "${order_id}"}
      - bust: {exec_id: "${exec_id}"}
      - ask: {order: A, status: cancelled, cum_qty: 0, leaves_qty: 0}
        hint: The OMS ignored the bust (150=H) of a cancelled order, or opened the order again.

  - id: bust-one-of-several
    name: The second of a working order's three fills is busted
    rule: "FIX 4.4: order state matrix J.1.a"
    steps:
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 2, price: 1.00}
      - fill: {order_id: "${order_id}", quantity: 2, price: 0.80}
      - expect: {ExecType: trade, CumQty: 4, ExecID: {capture: exec_id}}
      - fill: {order_id: "${order_id}", quantity: 2, price: 0.90}
      - bust: {exec_id: "${exec_id}"}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 4, avg_px: 0.95}
        hint: A bust (150=H) takes back the one fill that ExecRefID(19) names. The order works on, with the
          LeavesQty(151) of the report. This venue lowers OrderQty(38) in that report, where FIX's matrix opens the
          busted contracts again.
      - repeat_report: {exec_id: "${exec_id}"}
      - ask: {order: A, cum_qty: 4, leaves_qty: 4}
        hint: The OMS booked a busted fill again when it was repeated with PossResend(97). Its ExecID(17) is not new.
      - cancel_order: {order_id: "${order_id}"}

  - id: correction-chain
    name: A correction is corrected, and then busted
    rule: "FIX 4.4: order state matrix J.1.a"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - fill: {order_id: "${order_id}"}
      - correct: {exec_id: "${exec_id}", price: 0.90}
      - ask: {order: A, status: filled, cum_qty: 10, avg_px: 0.96}
        hint: The OMS ignored a correction (150=G) of the price alone, or applied it to another fill.
      - correct: {exec_id: "${exec_id}", price: 0.80}
      - ask: {order: A, status: filled, cum_qty: 10, avg_px: 0.92}
        hint: The OMS misread a correction of a correction. ExecRefID(19) names the earlier correction, not the fill.
      - bust: {exec_id: "${exec_id}"}
      - ask: {order: A, cum_qty: 6, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS misread the bust of a corrected fill. ExecRefID(19) names the last correction.

  - id: correction-after-end
    name: A fill is corrected to more contracts after the order is done for the day
    rule: "FIX 4.4: order state matrix J.1.d"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - done_for_day: {order_id: "${order_id}"}
      - correct: {exec_id: "${exec_id}", quantity: 5}
      - ask: {order: A, status: done_for_day, cum_qty: 5, leaves_qty: 0}
        hint: The OMS ignored a correction (150=G) that came after the order's end, or opened the order again.

  - id: order-outlives-connection
    name: A working order and its fills are remembered over a disconnect
    rule: "FIX session: a session outlasts its connections"
    steps:
      - ${buy}
      - ${acknowledged}
      - ${fill_4}
      - sync
      - disconnect
      - ${log_on_again}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS forgot or ended a working order when it reconnected. The venue still has it.
      - repeat_report: {exec_id: "${exec_id}"}
      - ask: {order: A, cum_qty: 4, leaves_qty: 6}
        hint: The OMS forgot its ExecIDs when it reconnected, and booked a fill with PossResend(97) twice.
      - fill: {order_id: "${order_id}", quantity: 1}
      - ask: {order: A, cum_qty: 5, leaves_qty: 5}
        hint: The OMS forgot the ClOrdID(11) of a working order when it reconnected, and dropped its next fill.
      - instruct: {text: "Cancel the order.", do: cancel, order: A}
      - receive: {MsgType: OrderCancelRequest, OrigClOrdID: "${id}", Side: buy}
        hint: After a reconnect the OMS must not send a working order again, and must still know its ClOrdID(11).
      - expect: {ExecType: cancelled}
        hint: Each request needs a ClOrdID(11) that the OMS has not used today.
      - ask: {order: A, status: cancelled, cum_qty: 5, leaves_qty: 0}
        hint: The OMS missed the cancel (150=4) of an order that it had entered before it reconnected.

  - id: ack-lost-in-disconnect
    name: An order whose acknowledgement is lost with the connection is not sent as a new one
    rule: "FIX 4.4: order state matrix F.1.b"
    steps:
      - fault: {kind: drop}
      - ${buy}
      - ${acknowledged}
      - disconnect
      - ${log_on_again}
      - ask: {order: A, status: new, cum_qty: 0, leaves_qty: 10}
        hint: The OMS gave up an order that had no answer when the connection ended, or sent it again as a new one. The
          answer comes by resend.
      - cancel_order: {order_id: "${order_id}"}

  - id: ids-after-restart
    name: No ClOrdID is used again after a restart
    rule: "FIX 4.4: order state matrix F.1.a"
    steps:
      - ${restart}
      - quote: {ask: 1.00, ask_size: 20}
      - ${buy}
      - expect: {ExecType: trade}
      - sync
      - ${restart}
      - instruct: {text: "As a second order, buy 5 ${series} at a limit of 1.00.",
          do: new_order, order: B, side: buy, type: limit, quantity: 5, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 5, OrdType: limit, Price: 1.00}
        hint: The OMS starts its ClOrdIDs again at each Logon or restart. They must be unique for the whole day.
      - ask: {order: B, status: filled, cum_qty: 5, leaves_qty: 0}
        hint: The OMS starts its ClOrdIDs again at each Logon or restart. They must be unique for the whole day.
