name: Each correction refers to the one before it, and so does a bust
rule: Busts and corrections
steps:
  - quote: {ask: 1.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - expect: {ExecType: trade, ExecID: {capture: fill}}
  - correct: {exec_id: "${fill}", price: 0.95}
  - expect: {ExecType: trade_correct, ExecRefID: "${fill}", ExecID: {capture: first}, LastQty: 10, LastPx: 0.95,
             OrdStatus: filled, CumQty: 10, AvgPx: 0.95}
  - correct: {exec_id: "${first}", quantity: 7}
  - expect: {ExecType: trade_correct, ExecRefID: "${first}", ExecID: {capture: second}, LastQty: 7, LastPx: 0.95,
             OrdStatus: canceled, CumQty: 7, LeavesQty: 0}
  - bust: {exec_id: "${fill}"}
  - expect: {ExecType: trade_cancel, ExecRefID: "${second}", LastQty: 7, LastPx: 0.95, CumQty: 0}
---
name: A larger quantity comes out of what is left, and cannot overfill the order
rule: Busts and corrections
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, OrderID: {capture: order}}
  - expect: {ExecType: trade, ExecID: {capture: fill}}
  - correct: {exec_id: "${fill}", quantity: 6}
  - expect: {ExecType: trade_correct, OrdStatus: partially_filled, OrderQty: 10, CumQty: 6, LeavesQty: 4}
  - {correct: {exec_id: "${fill}", quantity: 11}, refused: 422}
  - correct: {exec_id: "${fill}", quantity: 10}
  - expect: {ExecType: trade_correct, OrdStatus: filled, CumQty: 10, LeavesQty: 0}
  - quote: {ask: 1.00}
