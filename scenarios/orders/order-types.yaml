name: A limit order is acknowledged with its terms, and rests
rule: Order entry
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00, Account: ACCT-7,
           PositionEffect: open, OrderCapacity: agency}
  - expect:
      MsgType: ExecutionReport
      ClOrdID: A
      OrderID: {present: true}
      ExecID: {present: true}
      ExecType: new
      OrdStatus: new
      Symbol: ${series}
      Side: buy
      OrdType: limit
      Price: 1.00
      TimeInForce: day
      OrderQty: 10
      LeavesQty: 10
      CumQty: 0
      AvgPx: 0
      Account: ACCT-7
      PositionEffect: open
      OrderCapacity: agency
---
name: A market order is acknowledged as sent, and then takes the quote
rule: Order entry
cases:
  - {case: buy, side: buy, price: 1.10}
  - {case: sell, side: sell, price: 1.00}
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: "${side}", OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrdType: market, Price: {absent: true}, LeavesQty: 10, OrderID: {capture: order}}
  - expect: {ExecType: trade, OrdStatus: filled, OrderID: "${order}", LastPx: "${price}", LastQty: 10, CumQty: 10,
             LeavesQty: 0, LastLiquidityInd: removed_liquidity}
---
name: A stop order waits for its price, and then trades as a market order
rule: Order entry
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: stop, OrderQty: 10, StopPx: 1.20}
  - expect: {ExecType: new, OrdType: stop, StopPx: 1.20, WorkingIndicator: N}
  - expect_nothing
  - quote: {bid: 1.20, ask: 1.30}
  - expect: {ExecType: restated, ExecRestatementReason: market, WorkingIndicator: Y, Text: {contains: STOP_ELECTED}}
  - expect: {ExecType: trade, OrdStatus: filled, LastPx: 1.30}
---
name: The exchange can fill part of an order, and cancel the rest unasked
rule: Order entry
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - fill: {order_id: "${order}", quantity: 4}
  - expect: {ExecType: trade, OrdStatus: partially_filled, LastQty: 4, LastPx: 1.00, LeavesQty: 6}
  - cancel_order: {order_id: "${order}"}
  - expect: {ExecType: canceled, ClOrdID: A, OrigClOrdID: {absent: true}, CumQty: 4, LeavesQty: 0,
             Text: {contains: CANCELLED_BY_EXCHANGE}}
---
name: A message type that the venue does not serve gets a BusinessMessageReject
rule: Order entry
steps:
  - send: {MsgType: ListStatusRequest, ListID: L1}
  - expect: {MsgType: BusinessMessageReject, RefMsgType: M, BusinessRejectReason: unsupported_message_type}
---
name: A drop copy session gets a copy of each report, and cannot trade
rule: Order entry
venue:
  extends: phlx-2018
  sessions: [{comp_id: TRADER}, {comp_id: RISK, role: drop_copy}]
sessions: [TRADER, RISK]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, ExecID: {capture: execution}, CopyMsgIndicator: {absent: true}}
  - session: RISK
    expect: {ExecType: new, ClOrdID: A, ExecID: "${execution}", CopyMsgIndicator: Y}
  - session: RISK
    send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - session: RISK
    expect: {MsgType: BusinessMessageReject, BusinessRejectRefID: B, BusinessRejectReason: not_authorized}
