name: A mass cancel of all orders leaves other FIX sessions alone
rule: Mass cancel
sessions: [CLIENT, OTHER]
steps:
  - session: OTHER
    send: {MsgType: NewOrderSingle, ClOrdID: X, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - session: OTHER
    expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderMassCancelRequest, ClOrdID: M, MassCancelRequestType: cancel_all_orders}
  - expect: {MsgType: OrderMassCancelReport, ClOrdID: M, MassCancelResponse: cancel_all_orders, TotalAffectedOrders: 1}
  - expect: {ClOrdID: A, ExecType: canceled, Text: {contains: MASS_CANCEL}}
---
name: A mass cancel can be narrowed
rule: Mass cancel
venue: {extends: phlx-2018, classes: [{underlying: XYZ}, {underlying: ABC}]}
cases:
  - {case: to a series, scope: 530=1|55=XYZ351221C00050000, spared: XYZ351221P00050000, side: buy}
  - {case: to an underlying, scope: 530=2|311=XYZ, spared: ABC351221C00050000, side: buy}
  - {case: to a side, scope: 530=7|54=1, spared: XYZ351221C00050000, side: sell}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, ClOrdID: SPARED, Symbol: "${spared}", Side: "${side}", OrdType: limit,
           OrderQty: 10, Price: 2.00}
  - expect: {ExecType: new}
  - send: 35=q|11=M|${scope}
  - expect: {MsgType: OrderMassCancelReport, TotalAffectedOrders: 1}
  - expect: {ClOrdID: A, ExecType: canceled}
---
name: A kind of mass cancel that is not offered is refused
rule: Mass cancel
steps:
  - send: {MsgType: OrderMassCancelRequest, ClOrdID: M, MassCancelRequestType: cancel_orders_for_a_product}
  - expect: {MsgType: OrderMassCancelReport, MassCancelResponse: cancel_request_rejected,
             MassCancelRejectReason: mass_cancel_not_supported}
