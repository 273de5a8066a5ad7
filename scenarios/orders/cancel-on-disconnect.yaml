name: With cancel on disconnect, a lost connection cancels even a good-till-cancel order
rule: Cancel on disconnect
venue: {extends: phlx-2018, session_defaults: {cancel_on_disconnect: true}}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00, TimeInForce: gtc}
  - expect: {ExecType: new}
  - hang_up
  - quote: {ask: 1.00}
  - log_on
  - expect: {ExecType: canceled, PossDupFlag: Y, CumQty: 0, Text: {contains: CANCEL_ON_DISCONNECT}}
---
name: With cancel on disconnect, an orderly Logout cancels too
rule: Cancel on disconnect
venue: {extends: phlx-2018, session_defaults: {cancel_on_disconnect: true}}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - log_out
  - log_on
  - expect: {ExecType: canceled, PossDupFlag: Y, Text: {contains: CANCEL_ON_DISCONNECT}}
---
name: Without cancel on disconnect, an order trades while its owner is away
rule: Cancel on disconnect
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - hang_up
  - quote: {ask: 1.00}
  - log_on
  - expect: {ExecType: trade, OrdStatus: filled, PossDupFlag: Y, OrigSendingTime: {present: true}}
