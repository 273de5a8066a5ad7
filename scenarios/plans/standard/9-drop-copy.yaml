# The first `sync` asks for the drop copy's Logon, unless it is logged on.
group: drop_copy
variables:
  buy_with_a_drop_copy:
    - {session: drop_copy, sync: {}}
    - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
        do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
    - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
    - expect: {ExecType: new, OrderID: {capture: order_id}}
tests:
  - id: drop-copy-fills
    name: The drop copy shows the fills, and the OMS books each once
    rule: Drop copy
    mandatory: false
    steps:
      - ${buy_with_a_drop_copy}
      - fill: {order_id: "${order_id}", quantity: 4, price: 1.00}
      - fill: {order_id: "${order_id}", quantity: 6, price: 0.90}
      - session: drop_copy
        ask: {order: A, status: filled, cum_qty: 10, avg_px: 0.94}
        hint: The drop copy did not book the reports on an order that another session entered.
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS booked a fill and its copy, though they have the same ExecID(17).

  - id: drop-copy-recovery
    name: The drop copy recovers a fill that it missed
    rule: Drop copy
    mandatory: false
    steps:
      - ${buy_with_a_drop_copy}
      - {session: drop_copy, fault: {kind: drop}}
      - fill: {order_id: "${order_id}"}
      - session: drop_copy
        ask: {order: A, status: filled, cum_qty: 10}
        hint: The drop copy did not recover a lost fill. It must notice the gap in MsgSeqNum(34), and ask for a resend.
