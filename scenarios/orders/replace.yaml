name: A replace to a marketable price is confirmed, and then trades
rule: Replace
steps:
  - quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, OrdType: limit, OrderQty: 15,
           Price: 1.10}
  - expect: {ExecType: replaced, OrdStatus: new, OrderID: "${order}", ClOrdID: B, OrigClOrdID: A, OrderQty: 15,
             Price: 1.10, LeavesQty: 15}
  - expect: {ExecType: trade, OrdStatus: filled, OrderID: "${order}", ClOrdID: B, LastQty: 15, LastPx: 1.10}
---
name: The quantity of a replace is the new total, which must be above what is filled
rule: Replace
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, CumQty: 4}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, OrdType: limit, OrderQty: 4,
           Price: 1.00}
  - expect: {MsgType: OrderCancelReject, OrdStatus: partially_filled, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: C, OrigClOrdID: A, Side: buy, OrdType: limit, OrderQty: 5,
           Price: 1.00}
  - expect: {ExecType: replaced, OrdStatus: partially_filled, OrderQty: 5, CumQty: 4, LeavesQty: 1}
---
name: Nothing carries over in a replace, so one without TimeInForce makes a Day order
rule: Replace
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00, TimeInForce: gtc}
  - expect: {ExecType: new, TimeInForce: gtc}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10,
           Price: 1.00}
  - expect: {ExecType: replaced, TimeInForce: day}
  - close
  - expect: {ExecType: expired, ClOrdID: B}
---
name: A replace of an unknown order is refused
rule: Replace
steps:
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10,
           Price: 1.00}
  - expect: {MsgType: OrderCancelReject, OrderID: NONE, OrigClOrdID: A, CxlRejResponseTo: order_cancel_replace_request,
             CxlRejReason: unknown_order}
