name: A cancel takes what is left of an order off the book
rule: Cancel
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - expect: {ExecType: trade, LastQty: 4}
  - send: {MsgType: OrderCancelRequest, ClOrdID: B, OrigClOrdID: A, Side: buy}
  - expect: {ExecType: canceled, OrdStatus: canceled, OrderID: "${order}", ClOrdID: B, OrigClOrdID: A, CumQty: 4,
             LeavesQty: 0}
  - quote: {ask: 1.00}
  - expect_nothing
---
name: A cancel of a filled order is too late
rule: Cancel
steps:
  - quote: {ask: 1.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdStatus: filled}
  - send: {MsgType: OrderCancelRequest, ClOrdID: B, OrigClOrdID: A, Side: buy}
  - expect: {MsgType: OrderCancelReject, ClOrdID: B, OrigClOrdID: A, OrdStatus: filled,
             CxlRejResponseTo: order_cancel_request, CxlRejReason: too_late_to_cancel}
---
name: One FIX session cannot cancel another's order
rule: Cancel
sessions: [OWNER, OTHER]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - session: OTHER
    send: {MsgType: OrderCancelRequest, ClOrdID: B, OrigClOrdID: A, Side: buy}
  - session: OTHER
    expect: {MsgType: OrderCancelReject, OrderID: NONE, OrdStatus: rejected, CxlRejReason: unknown_order}
---
name: A cancel must describe the order that it names
rule: Cancel
cases:
  - {case: the other side, side: sell, symbol: XYZ351221C00050000}
  - {case: another series, side: buy, symbol: XYZ351221P00050000}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderCancelRequest, ClOrdID: B, OrigClOrdID: A, Side: "${side}", Symbol: "${symbol}"}
  - expect: {MsgType: OrderCancelReject, OrdStatus: new, CxlRejReason: broker, Text: {contains: ORDER_MISMATCH}}
---
name: After a replace, a cancel must name the new ClOrdID
rule: Cancel
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, OrdType: limit, OrderQty: 5,
           Price: 1.00}
  - expect: {ExecType: replaced}
  - send: {MsgType: OrderCancelRequest, ClOrdID: C, OrigClOrdID: A, Side: buy}
  - expect: {MsgType: OrderCancelReject, OrigClOrdID: B, Text: {contains: STALE_ORIGCLORDID}}
  - send: {MsgType: OrderCancelRequest, ClOrdID: D, OrigClOrdID: B, Side: buy}
  - expect: {ExecType: canceled, ClOrdID: D, OrigClOrdID: B}
