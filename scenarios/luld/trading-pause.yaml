name: A Limit State that lasts 15 seconds halts the options for 5 minutes
rule: Phlx 1047(e)
tags: [luld]
profiles: [phlx-2018, phlx-2013, nom-2018, bx-2018]
steps:
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 9.40, ask: 9.50}
  - advance: {seconds: 14.999}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: LULD_LIMIT_STATE}}
  - advance: {seconds: 0.001}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  - advance: {seconds: 299.999}
  - send: {MsgType: NewOrderSingle, ClOrdID: C, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: TRADING_HALTED}}
  # After the pause the state is normal until the stock's next quote.
  - advance: {seconds: 0.001}
  - quote: {ask: 1.10}
  - send: {MsgType: NewOrderSingle, ClOrdID: D, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade}
---
name: A Limit State that ends in time brings no pause, and the next has its own 15 seconds
rule: Phlx 1047(e)
tags: [luld]
steps:
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 10.50, ask: 10.60}
  - advance: {seconds: 14}
  - underlying_quote: {bid: 10.40, ask: 10.45}
  - underlying_quote: {bid: 10.50, ask: 10.60}
  - advance: {seconds: 14}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: LULD_LIMIT_STATE}}
---
name: A Straddle State has no timer
rule: "Ours: Limit Up-Limit Down"
tags: [luld]
steps:
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 9.40, ask: 9.60}
  - advance: {seconds: 60}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: LULD_STRADDLE_STATE}}
---
name: A forced Limit State has no timer, and holds whatever the stock's quote
rule: "Ours: Limit Up-Limit Down"
tags: [luld]
steps:
  - luld: {state: limit}
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 9.99, ask: 10.01}
  - advance: {seconds: 60}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: LULD_LIMIT_STATE}}
