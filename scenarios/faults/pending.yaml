name: A held cancel is pending until it is released
rule: "Faults: pending requests"
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {ExecType: new, OrderID: {capture: order}}
  - fault: {session: CLIENT, kind: hold}
  - send: 35=F|11=B|41=A|54=buy
  - expect: {ExecType: pending_cancel, OrdStatus: pending_cancel, ClOrdID: B, OrigClOrdID: A, LeavesQty: 10}
  - fill: {order_id: "${order}", quantity: 4}
  - expect: {ExecType: trade, OrdStatus: pending_cancel, ClOrdID: A, LeavesQty: 6}
  - expect_nothing
  - fault: {session: CLIENT, kind: release}
  - expect: {ExecType: cancelled, OrdStatus: cancelled, ClOrdID: B, OrigClOrdID: A, CumQty: 4, LeavesQty: 0}
---
name: A fill overtakes a held cancel, which is then too late
rule: "Faults: pending requests"
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {ExecType: new, OrderID: {capture: order}}
  - fault: {session: CLIENT, kind: hold}
  - send: 35=F|11=B|41=A|54=buy
  - expect: {ExecType: pending_cancel}
  - fill: {order_id: "${order}"}
  - expect: {ExecType: trade, OrdStatus: pending_cancel, ClOrdID: A, LeavesQty: 0}
  - fault: {session: CLIENT, kind: release}
  - expect: {MsgType: OrderCancelReject, ClOrdID: B, OrigClOrdID: A, OrdStatus: filled, CxlRejReason: 0}
---
name: An order trades on its old terms while a replace is held
rule: "Faults: pending requests"
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {ExecType: new}
  - fault: {session: CLIENT, kind: hold}
  - send: 35=G|11=B|41=A|54=buy|40=limit|38=20|44=0.90
  - expect: {ExecType: pending_replace, OrdStatus: pending_replace, ClOrdID: B, OrigClOrdID: A, OrderQty: 10, Price: 1.00}
  - quote: {ask: 1.00, ask_size: 3}
  - expect: {ExecType: trade, OrdStatus: pending_replace, ClOrdID: A, LastPx: 1.00, LeavesQty: 7}
  - fault: {session: CLIENT, kind: release}
  - expect: {ExecType: replaced, OrdStatus: partially_filled, ClOrdID: B, Price: 0.90, LeavesQty: 17}
