name: A market sell with no bid is rejected in either state, and not converted
rule: Phlx 1047(f)(ii)
tags: [luld]
profiles: [phlx-2018, nom-2018, bx-2018, phlx-2013]
steps:
  - quote: {ask: 0.20}
  - luld: {state: limit}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, OrdType: market, OrdRejReason: 0, Text: {contains: LULD_LIMIT_STATE}}
  - luld: {state: straddle}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, OrdType: market, OrdRejReason: 0, Text: {contains: LULD_STRADDLE_STATE}}
  - luld: {state: normal}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - quote: {bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
---
name: Before 2013 the bands reject nothing and pause nothing
rule: Phlx 1047(f)
tags: [luld]
profiles: [phlx-2008, phlx-2006, phlx-2005]
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 9.40, ask: 9.50}
  - advance: {seconds: 15}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: 1.10}
---
name: A limit order trades as usual, but cannot be replaced by a market order
rule: Phlx 1047(f)(ii)
tags: [luld]
cases:
  - {case: Limit State, state: limit, reason: LULD_LIMIT_STATE}
  - {case: Straddle State, state: straddle, reason: LULD_STRADDLE_STATE}
steps:
  - quote: {ask: 1.10, ask_size: 4}
  - luld: {state: "${state}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: 1.10, LastQty: 4}
  - send: {MsgType: OrderCancelReplaceRequest, ClOrdID: A2, OrigClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {MsgType: OrderCancelReject, OrdStatus: partially_filled, CxlRejReason: 2, Text: {contains: "${reason}"}}
---
name: A market order that is already in the system is handled as usual
rule: Phlx 1047(f)(ii)
tags: [luld]
venue: {extends: phlx-2006, rules: {luld: true}}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new, OrderID: {capture: order}, Text: {contains: MANUAL_HANDLING}}
  - luld: {state: limit}
  - fill: {order_id: "${order}", price: 0.05}
  - expect: {ExecType: trade, OrdType: market, OrdStatus: filled}
---
name: A stop is accepted, and cancelled back when it is elected
rule: Phlx 1047(f)(iii)
tags: [luld]
cases:
  - {case: a buy in a Limit State, side: buy, stop: 1.00, state: limit, reason: LULD_LIMIT_STATE}
  - {case: a sell in a Straddle State, side: sell, stop: 1.10, state: straddle, reason: LULD_STRADDLE_STATE}
  - {case: under the 2013 rules, profile: phlx-2013, side: buy, stop: 1.00, state: limit, reason: LULD_LIMIT_STATE}
steps:
  - luld: {state: "${state}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: "${side}", OrdType: stop, StopPx: "${stop}", OrderQty: 10}
  - expect: {ExecType: new, WorkingIndicator: N}
  - quote: {bid: 1.00, ask: 1.10}
  - expect: {ExecType: cancelled, CumQty: 0, Text: {contains: "${reason}"}}
---
name: A stop-limit is elected as usual
rule: Phlx 1047(f)(iii)
tags: [luld]
steps:
  - luld: {state: limit}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: stop_limit, StopPx: 1.00, Price: 1.10, OrderQty: 10}
  - expect: {ExecType: new}
  - quote: {bid: 1.00, ask: 1.10}
  - expect: {ExecType: restated, Text: {contains: STOP_ELECTED}}
  - expect: {ExecType: trade, LastPx: 1.10, OrdStatus: filled}
