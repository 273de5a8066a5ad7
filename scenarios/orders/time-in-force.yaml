name: An immediate-or-cancel order takes what there is, and the rest is cancelled
rule: Time in force
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00, TimeInForce: ioc}
  - expect: {ExecType: new, TimeInForce: ioc}
  - expect: {ExecType: trade, OrdStatus: partially_filled, LastQty: 4, LeavesQty: 6}
  - expect: {ExecType: canceled, OrdStatus: canceled, CumQty: 4, LeavesQty: 0, Text: {contains: NO_LIQUIDITY}}
---
name: A fill-or-kill order trades in full or not at all
rule: Time in force
cases:
  - {case: just enough is offered, offered: 10, report: trade, filled: 10}
  - {case: one contract too few, offered: 9, report: canceled, filled: 0}
steps:
  - quote: {ask: 1.00, ask_size: "${offered}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00, TimeInForce: fok}
  - expect: {ExecType: new}
  - expect: {ExecType: "${report}", CumQty: "${filled}", LeavesQty: 0}
---
name: The close ends a Day order, and a good-till-cancel order trades the next day
rule: Time in force
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: DAY, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ClOrdID: DAY, ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: GTC, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00,
           TimeInForce: gtc}
  - expect: {ClOrdID: GTC, ExecType: new}
  - close
  - expect: {ClOrdID: DAY, ExecType: expired, OrdStatus: expired, LeavesQty: 0}
  - pre_open
  - open
  - quote: {ask: 1.00}
  - expect: {ClOrdID: GTC, ExecType: trade, OrdStatus: filled}
---
name: A good-till-date order expires at its ExpireTime, and not before
rule: Time in force
venue: {extends: phlx-2018, start_time: "2030-01-07T15:00:00Z"}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00, TimeInForce: gtd,
           ExpireTime: "20300107-15:01:00"}
  - expect: {ExecType: new}
  - advance: {seconds: 59.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ExecType: expired, TransactTime: "20300107-15:01:00.000"}
---
name: An at-the-opening order trades in the opening, and the rest is cancelled
rule: Time in force
venue: {extends: phlx-2018, classes: [{underlying: XYZ}], start: pre_open}
steps:
  - quote: {ask: 1.00, ask_size: 4}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00,
           TimeInForce: at_the_opening}
  - expect: {ExecType: new}
  - open
  - expect: {ExecType: trade, LastQty: 4, LastPx: 1.00}
  - expect: {ExecType: canceled, CumQty: 4, Text: {contains: UNFILLED_AT_OPENING}}
