name: A halt is published with its cause, and its end with its duration
rule: Trading status
steps:
  - send: 35=e|324=S|55=${series}|263=1
  - expect: {MsgType: SecurityStatus, SecurityTradingStatus: ready_to_trade, UnsolicitedIndicator: N}
  - halt
  - expect: {SecurityTradingStatus: trading_halt, UnsolicitedIndicator: Y, Text: {regex: "^HALT: "}}
  - advance: {seconds: 90}
  - resume
  - expect: {SecurityTradingStatus: resume, Text: {contains: lasted 90 seconds}}
  - expect: {SecurityTradingStatus: ready_to_trade}
  - send: 35=e|324=S|55=${series}|263=2
  - halt
  - expect_nothing
---
name: A Limit State is published, and so is the trading pause that follows
rule: Trading status
needs: SecurityStatus.Text
steps:
  - send: 35=e|324=S|55=${underlying}|263=1
  - expect: {SecurityTradingStatus: ready_to_trade}
  - price_bands: {lower: 45, upper: 55}
  - underlying_quote: {bid: 44, ask: 46}
  - expect: {SecurityTradingStatus: ready_to_trade, Text: {contains: LULD_STRADDLE_STATE}}
  - underlying_quote: {bid: 44, ask: 45}
  - expect: {SecurityTradingStatus: ready_to_trade, Text: {contains: LULD_LIMIT_STATE}}
  - advance: {seconds: 15}
  - expect: {SecurityTradingStatus: trading_halt, Text: {contains: LULD_PAUSE}}
  - advance: {seconds: 300}
  - expect: {SecurityTradingStatus: resume, Text: {contains: lasted 300 seconds}}
  - expect: {SecurityTradingStatus: ready_to_trade, Text: {regex: "^OPEN: "}}
---
name: An opening that a Limit State holds back is published as delayed
rule: Trading status
venue: {extends: phlx-2018, start: pre_open, classes: [{underlying: XYZ}]}
steps:
  - luld: {state: limit}
  - send: 35=e|324=S|55=${underlying}|263=1
  - expect: {SecurityTradingStatus: pre_open, Text: {contains: LULD_LIMIT_STATE}}
  - open
  - expect: {SecurityTradingStatus: opening_delay}
  - luld: {state: normal}
  - expect: {SecurityTradingStatus: ready_to_trade}
