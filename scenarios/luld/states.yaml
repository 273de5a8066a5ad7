name: The stock's quote and the bands give the state
rule: Phlx 1047(f)
tags: [luld]
cases:
  - {case: offer at the lower band, bid: 9.40, ask: 9.50, state: LULD_LIMIT_STATE}
  - {case: bid at the upper band, bid: 10.50, ask: 10.60, state: LULD_LIMIT_STATE}
  - {case: locked at the lower band, bid: 9.50, ask: 9.50, state: LULD_LIMIT_STATE}
  - {case: offer a cent above the lower band, bid: 9.40, ask: 9.51, state: LULD_STRADDLE_STATE}
  - {case: bid a cent below the upper band, bid: 10.49, ask: 10.60, state: LULD_STRADDLE_STATE}
  - {case: bid a cent below the lower band, bid: 9.49, ask: 9.60, state: LULD_STRADDLE_STATE}
  - {case: offer a cent above the upper band, bid: 10.40, ask: 10.51, state: LULD_STRADDLE_STATE}
  - {case: a bid above the upper band is absent and crosses nothing, bid: 10.51, ask: 9.50, state: LULD_LIMIT_STATE}
  - {case: an offer below the lower band is absent and crosses nothing, bid: 10.50, ask: 9.49, state: LULD_LIMIT_STATE}
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: "${bid}", ask: "${ask}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 0, Text: {contains: "${state}"}}
---
name: These quotes give neither state
rule: Phlx 1047(f)
tags: [luld]
cases:
  - {case: bid and offer on their own bands, bid: 9.50, ask: 10.50}
  - {case: crossed at the lower band, bid: 9.51, ask: 9.50}
  - {case: crossed at the upper band, bid: 10.50, ask: 10.49}
  - {case: only an offer below the lower band, bid: 0, ask: 9.49}
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: "${bid}", ask: "${ask}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, LastPx: 1.10}
---
name: New bands can end a state
rule: Phlx 1047(f)
tags: [luld]
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - price_bands: {lower: 9.50, upper: 10.50}
  - underlying_quote: {bid: 9.40, ask: 9.60}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: LULD_STRADDLE_STATE}}
  - price_bands: {lower: 9.00, upper: 10.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: trade}
---
name: A state covers every series of its underlying, and no other
rule: Phlx 1047(f)
tags: [luld]
venue: {classes: [{underlying: XYZ}, {underlying: ABC}]}
steps:
  - luld: {underlying: XYZ, state: limit}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: XYZ351221P00045000, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: rejected, Text: {contains: LULD_LIMIT_STATE}}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Symbol: ABC351221C00050000, Side: sell, OrdType: market, OrderQty: 10}
  - expect: {ExecType: new}
  - expect: {ExecType: restated, Price: 0.05}
  - quote: {series: ABC351221C00050000, bid: 0.05}
  - expect: {ExecType: trade, OrdType: limit, Price: 0.05, LastPx: 0.05, OrdStatus: filled}
