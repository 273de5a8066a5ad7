name: A bust mends CumQty and AvgPx, and does not put its contracts back on the book
rule: Busts and corrections
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - fill: {order_id: "${order}", quantity: 4, price: 0.90}
  - expect: {ExecType: trade, ExecID: {capture: fill}}
  - fill: {order_id: "${order}", quantity: 1}
  - expect: {ExecType: trade, CumQty: 5, AvgPx: 0.92}
  - bust: {exec_id: "${fill}"}
  - expect: {ExecType: trade_cancel, ExecRefID: "${fill}", LastQty: 4, LastPx: 0.90, OrdStatus: partially_filled,
             OrderQty: 6, CumQty: 1, LeavesQty: 5, AvgPx: 1.00}
  - {bust: {exec_id: "${fill}"}, refused: 409}
  - quote: {ask: 1.00}
  - expect: {ExecType: trade, LastQty: 5, OrdStatus: filled}
---
name: A bust reaches both sides, and a filled order becomes cancelled
rule: Busts and corrections
sessions: [BUYER, SELLER]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - {session: SELLER, send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 4}}
  - {session: SELLER, expect: {ExecType: new}}
  - {session: SELLER, expect: {ExecType: trade, OrdStatus: filled, ExecID: {capture: sold}}}
  - expect: {ExecType: trade, ExecID: {capture: bought}}
  - bust: {exec_id: "${sold}"}
  - expect: {ExecType: trade_cancel, ExecRefID: "${bought}", OrdStatus: new, OrderQty: 6, CumQty: 0, LeavesQty: 6}
  - session: SELLER
    expect: {ExecType: trade_cancel, ExecRefID: "${sold}", OrdStatus: canceled, CumQty: 0, LeavesQty: 0, AvgPx: 0}
---
name: A routed fill can be busted after the close, and its order stays expired
rule: Busts and corrections
steps:
  - away_quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - expect: {ExecType: trade, LastMkt: AWAY, ExecID: {capture: fill}}
  - close
  - expect: {ExecType: expired}
  - bust: {exec_id: "${fill}"}
  - expect: {ExecType: trade_cancel, LastMkt: AWAY, OrdStatus: expired, OrderQty: 10, CumQty: 0, LeavesQty: 0}
