name: PossResend enters an order that is new, and is ignored for one that is known
rule: Duplicate ClOrdID
steps:
  - send: {MsgType: NewOrderSingle, PossResend: Y, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, PossResend: Y, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect_nothing
---
name: A cancel needs a ClOrdID of its own
rule: Duplicate ClOrdID
needs: duplicates_answered
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderCancelRequest, ClOrdID: A, OrigClOrdID: A, Side: buy}
  - expect: {MsgType: OrderCancelReject, OrdStatus: new, CxlRejReason: duplicate_clordid}
