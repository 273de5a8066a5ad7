name: A status request gives the order as it stands
rule: Order status
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - expect: {ExecType: trade}
  - send: {MsgType: OrderStatusRequest, ClOrdID: A, Side: buy, OrdStatusReqID: Q1}
  - expect: {ExecType: order_status, ExecID: 0, OrdStatusReqID: Q1, OrdStatus: partially_filled, CumQty: 4,
             LeavesQty: 6, AvgPx: 1.00}
---
name: A status request for an unknown order is answered too
rule: Order status
steps:
  - send: {MsgType: OrderStatusRequest, ClOrdID: A, Side: buy}
  - expect: {ExecType: order_status, OrderID: NONE, OrdStatus: rejected, OrdRejReason: unknown_order}
---
name: A mass status request reports each working order, and marks the last
rule: Order status
steps:
  - send: {MsgType: OrderMassStatusRequest, MassStatusReqID: Q1, MassStatusReqType: status_for_all_orders}
  - expect: {ExecType: order_status, MassStatusReqID: Q1, OrderID: NONE, TotNumReports: 0}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderMassStatusRequest, MassStatusReqID: Q2, MassStatusReqType: status_for_all_orders}
  - expect: {ExecType: order_status, MassStatusReqID: Q2, ClOrdID: A, TotNumReports: 2, LastRptRequested: N}
  - expect: {ExecType: order_status, MassStatusReqID: Q2, ClOrdID: B, TotNumReports: 2, LastRptRequested: Y}
