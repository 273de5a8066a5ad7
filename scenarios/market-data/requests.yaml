name: A request that cannot be served is rejected with its reason
rule: Market data
variables: {symbol: XYZ351221C00050000, depth: 0, entry: 0}
cases:
  - {case: a class that is not listed, symbol: QQQ351221C00050000, reason: unknown_symbol}
  - {case: a negative depth, depth: -1, reason: unsupported_marketdepth}
  - {case: open interest, entry: C, reason: unsupported_mdentrytype, needs: fix44}
steps:
  - send: 35=V|262=M|263=0|264=${depth}|267=1|269=${entry}|146=1|55=${symbol}
  - expect: {MsgType: MarketDataRequestReject, MDReqID: M, MDReqRejReason: "${reason}"}
---
name: The security list gives each series of a class
rule: Market data
venue:
  extends: phlx-2018
  classes: [{underlying: XYZ, series: [XYZ351221C00050000, XYZ351221C00055000]}]
steps:
  - send: {MsgType: SecurityListRequest, SecurityReqID: L, SecurityListRequestType: symbol, Symbol: XYZ}
  - expect:
      MsgType: SecurityList
      LastFragment: Y
      NoRelatedSym:
        - {Symbol: XYZ351221C00050000, MaturityDate: 20351221, CFICode: OCXXXX, StrikePrice: 50}
        - {Symbol: XYZ351221C00055000, StrikePrice: 55}
