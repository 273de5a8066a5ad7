name: The trading session's status follows the day and the circuit breakers
rule: Trading status
venue: {extends: phlx-2018, start: pre_open, classes: [{underlying: XYZ}]}
steps:
  - send: 35=g|335=S|263=1
  - expect: {MsgType: TradingSessionStatus, TradSesReqID: S, TradSesStatus: pre_open}
  - open
  - expect: {TradSesStatus: open}
  - circuit_breaker: {level: 1}
  - expect: {TradSesStatus: halted, Text: {contains: CIRCUIT_BREAKER_1}}
  - advance: {seconds: 900}
  - expect: {TradSesStatus: open, Text: {contains: lasted 900 seconds}}
  - expect: {TradSesStatus: open, Text: {regex: "^OPEN: "}}
  - halt
  - expect_nothing
  - close
  - expect: {TradSesStatus: closed}
