name: An order that is done for the day trades no more, and cannot be cancelled
rule: Done for the day
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - expect: {ExecType: trade}
  - done_for_day: {order_id: "${order}"}
  - expect: {ExecType: done_for_day, OrdStatus: done_for_day, CumQty: 4, LeavesQty: 0}
  - quote: {ask: 1.00}
  - send: {MsgType: OrderCancelRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, OrderQty: 10}
  - expect: {MsgType: OrderCancelReject, CxlRejReason: 0, OrdStatus: done_for_day}
  - {done_for_day: {order_id: "${order}"}, refused: 409}
