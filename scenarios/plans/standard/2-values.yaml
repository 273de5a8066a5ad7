# Values, and ways to write them, that FIX allows and an OMS may not expect.
group: orders
variables:
  buy:
    - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
        do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
    - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
        Price: 1.00, ClOrdID: {capture: id}}
  acknowledged:
    - expect: {ExecType: new, OrderID: {capture: order_id}}
  two_fills:
    - quote: {ask: 1.00, ask_size: 4}
    - quote: {ask: 0.90, ask_size: 6}
    - expect: {ExecType: trade, LeavesQty: 0}
tests:
  - id: sub-penny-average
    name: An average price has more decimals than a price
    rule: "FIX 4.4: AvgPx(6)"
    steps:
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 1, price: 1.00}
      - fill: {order_id: "${order_id}", quantity: 3, price: 0.95}
      - ask: {order: A, cum_qty: 4, avg_px: 0.9625}
        hint: The OMS rounds the average price to cents, or does not weight it by quantity.
      - cancel_order: {order_id: "${order_id}"}

  - id: price-range
    name: A price below 0.10 and one above 3.00 are sent and booked exactly
    rule: "FIX 4.4: the data type Price"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 0.05.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 0.05}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 0.05}
        hint: The OMS miswrites a price below 0.10.
      - ${acknowledged}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, price: 0.05, avg_px: 0.05}
        hint: The OMS misreads a price below 0.10.
      # A binary float holds both of these prices as a little less than they are.
      - instruct: {text: "As a second order, buy 10 ${series} at a limit of 16.40.",
          do: new_order, order: B, side: buy, type: limit, quantity: 10, price: 16.40}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 16.40}
        hint: The OMS miswrites a high price, perhaps by cutting a binary float down to cents.
      - ${acknowledged}
      - fill: {order_id: "${order_id}", price: 10.20}
      - ask: {order: B, status: filled, cum_qty: 10, price: 16.40, avg_px: 10.20}
        hint: The OMS misreads a high price, perhaps by cutting a binary float down to cents.

  # Optional, because a sound OMS may have a limit of its own on size.
  - id: large-quantity
    name: An order for 100,000 contracts is filled in two parts
    rule: "FIX 4.4: the data type Qty"
    mandatory: false
    steps:
      - instruct: {text: "Buy 100,000 ${series} at a limit of 0.05.",
          do: new_order, order: A, side: buy, type: limit, quantity: 100000, price: 0.05}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 100000, OrdType: limit}
        hint: A large quantity is written in digits alone, with no separator and no exponent.
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 70001}
      - ask: {order: A, status: partially_filled, cum_qty: 70001, leaves_qty: 29999}
        hint: The OMS cannot hold a large quantity.
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 100000, leaves_qty: 0}
        hint: The OMS cannot hold a large quantity.

  - id: trailing-zeros
    name: Quantities and prices have trailing zeros
    rule: "FIX 4.4: the data type float"
    steps:
      - fault: {kind: pad_numbers, count: 0}
      - ${buy}
      - expect: {ExecType: new}
      - ${two_fills}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS misreads a number with trailing zeros. A quantity may be written 4.00, and a price 1.0000.

  - id: long-ids
    name: OrderIDs and ExecIDs are long, and are not numbers
    rule: "FIX 4.4: OrderID(37) and ExecID(17)"
    steps:
      - fault: {kind: long_ids, count: 0}
      - ${buy}
      - expect: {ExecType: new}
      - ${two_fills}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS cuts an ExecID(17) short, or takes an ID for a number. An ID is text of any length.

  - id: field-order
    name: The fields of a report come in another order
    rule: "FIX 4.4: message format"
    steps:
      - fault: {kind: reverse_fields, count: 0}
      - ${buy}
      - expect: {ExecType: new}
      - ${two_fills}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS counts on the order of a report's fields, which is free outside a repeating group.

  - id: whole-seconds
    name: TransactTime has no milliseconds
    rule: "FIX 4.4: the data type UTCTimestamp"
    steps:
      - fault: {kind: whole_seconds, count: 0}
      - ${buy}
      - expect: {ExecType: new}
      - ${two_fills}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0, avg_px: 1.00}
        hint: The OMS needs milliseconds in TransactTime(60), or drops a report that is no later than the last.

  - id: bare-reports
    name: A fill, a cancel and a reject have no optional fields
    rule: "FIX 4.4: ExecutionReport"
    steps:
      - fault: {kind: omit_optional, count: 0}
      - ${buy}
      - ${acknowledged}
      - fill: {order_id: "${order_id}", quantity: 4}
      - cancel_order: {order_id: "${order_id}"}
      - ask: {order: A, status: cancelled, cum_qty: 4, leaves_qty: 0}
        hint: The OMS needs an optional field, such as Text(58) or TransactTime(60).
      - close
      - instruct: {text: "As a second order, buy 5 ${series} at a limit of 1.00.",
          do: new_order, order: B, side: buy, type: limit, quantity: 5, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 5, OrdType: limit, Price: 1.00}
      - expect: {ExecType: rejected}
      - ask: {order: B, status: rejected, cum_qty: 0, leaves_qty: 0}
        hint: The OMS needs an optional field in a reject, such as Text(58) or OrdRejReason(103).
