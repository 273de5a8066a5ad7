name: A complex order with bad legs is rejected whole
rule: "Ours: complex orders"
tags: [complex]
venue: {extends: phlx-2018}
variables: {code: 99, first: 1, second: 1, other: XYZ351221C00055000, side: 2}
cases:
  - {case: a repeated leg, other: "XYZ   351221C00050000", reason: DUPLICATE_LEG}
  - {case: a fractional ratio, first: 1.5, reason: INVALID_RATIO}
  - {case: a ratio of zero, first: 0, reason: INVALID_RATIO}
  - {case: a ratio beyond 3 to 1, first: 4, reason: INVALID_RATIO}
  - {case: a ratio above 10, first: 11, second: 10, reason: INVALID_RATIO}
  - {case: a ratio not in lowest terms, first: 2, second: 2, reason: INVALID_RATIO}
  - {case: two underlyings, other: ABC351221C00055000, reason: MIXED_UNDERLYINGS}
  - {case: a leg that is no series, other: XYZ, reason: UNKNOWN_SERIES, code: 1}
  - {case: a short sale, side: 5, reason: UNSUPPORTED_ORDER, code: 11}
steps:
  - quote: {bid: 2.00, ask: 2.20}
  - quote: {series: XYZ351221C00055000, bid: 1.00, ask: 1.10}
  - send:
      MsgType: AB
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 1.20
      OrderQty: 10
      NoLegs:
        - {LegSymbol: "${series}", LegRatioQty: "${first}", LegSide: 1}
        - {LegSymbol: "${other}", LegRatioQty: "${second}", LegSide: "${side}"}
      TimeInForce: ioc
  - expect: {ClOrdID: A, ExecType: rejected, OrdRejReason: "${code}", Text: {contains: "${reason}"}}
---
name: A strategy has two to six legs
rule: "Ours: complex orders"
tags: [complex]
variables:
  a: {LegSymbol: XYZ351221C00010000, LegSide: 1}
  b: {LegSymbol: XYZ351221C00020000, LegSide: 2}
  c: {LegSymbol: XYZ351221C00030000, LegSide: 1}
  d: {LegSymbol: XYZ351221C00040000, LegSide: 2}
  e: {LegSymbol: XYZ351221C00050000, LegSide: 1}
  f: {LegSymbol: XYZ351221C00060000, LegSide: 2}
  g: {LegSymbol: XYZ351221C00070000, LegSide: 1}
steps:
  - send: {MsgType: AB, ClOrdID: ONE, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: ["${a}"]}
  - expect: {ClOrdID: ONE, ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_LEG_COUNT}}
  - send:
      MsgType: AB
      ClOrdID: SEVEN
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: ["${a}", "${b}", "${c}", "${d}", "${e}", "${f}", "${g}"]
  - expect: {ClOrdID: SEVEN, ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_LEG_COUNT}}
  - send:
      MsgType: AB
      ClOrdID: SIX
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: ["${a}", "${b}", "${c}", "${d}", "${e}", "${f}"]
  - expect: {ClOrdID: SIX, ExecType: new}
---
name: A net price is in pennies, and may be zero or a credit
rule: "Ours: complex orders"
tags: [complex]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 0.01, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: new, Price: 0.01, MultiLegReportingType: 3, NoLegs: "${spread}"}
  - send: {MsgType: AB, ClOrdID: B, Side: buy, OrdType: limit, Price: 0, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: B, ExecType: new, Price: 0}
  - send: {MsgType: AB, ClOrdID: C, Side: buy, OrdType: limit, Price: -0.07, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: C, ExecType: new, Price: -0.07}
  - send: {MsgType: AB, ClOrdID: D, Side: buy, OrdType: limit, Price: 0.015, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: D, ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
---
name: A net price must be one that positive leg prices can add up to
rule: "Ours: complex orders"
tags: [complex]
variables: {straddle: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221P00050000, LegSide: 1}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 0.01, OrderQty: 10, NoLegs: "${straddle}"}
  - expect: {ClOrdID: A, ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
  - send: {MsgType: AB, ClOrdID: B, Side: buy, OrdType: limit, Price: 0.02, OrderQty: 10, NoLegs: "${straddle}"}
  - expect: {ClOrdID: B, ExecType: new}
---
name: A complex order cannot be a stop or at the opening, and passes the usual checks
rule: "Ours: complex orders"
tags: [complex]
venue: {start: pre_open}
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: stop, OrderQty: 10, NoLegs: "${spread}", StopPx: 1.00}
  - expect: {ClOrdID: A, ExecType: rejected, OrdRejReason: 11, Text: {contains: UNSUPPORTED_ORDER}}
  - send:
      MsgType: AB
      ClOrdID: B
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: opg
  - expect: {ClOrdID: B, ExecType: rejected, OrdRejReason: 11, Text: {contains: UNSUPPORTED_ORDER}}
  - send: {MsgType: AB, ClOrdID: C, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 0, NoLegs: "${spread}"}
  - expect: {ClOrdID: C, ExecType: rejected, OrdRejReason: 13, Text: {contains: INVALID_QUANTITY}}
  - send: {MsgType: AB, ClOrdID: C, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: C, ExecType: rejected, OrdRejReason: 6, Text: {contains: DUPLICATE_CLORDID}}
  - send:
      MsgType: AB
      ClOrdID: D
      Side: buy
      OrdType: limit
      Price: 1.00
      OrderQty: 10
      NoLegs: "${spread}"
      TimeInForce: ioc
  - expect: {ClOrdID: D, ExecType: rejected, OrdRejReason: 0, Text: {contains: NOT_OPEN}}
  - close
  - send: {MsgType: AB, ClOrdID: E, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: E, ExecType: rejected, OrdRejReason: 2, Text: {contains: EXCHANGE_CLOSED}}
---
name: A profile without complex orders rejects them
rule: "Ours: complex orders"
tags: [complex]
profiles: [nom-2018, bx-2018, phlx-2006, phlx-2005]
variables: {spread: [{LegSymbol: "${series}", LegSide: 1}, {LegSymbol: XYZ351221C00055000, LegSide: 2}]}
steps:
  - send: {MsgType: AB, ClOrdID: A, Side: buy, OrdType: limit, Price: 1.00, OrderQty: 10, NoLegs: "${spread}"}
  - expect: {ClOrdID: A, ExecType: rejected, OrdRejReason: 11, Text: {contains: UNSUPPORTED_ORDER}}
---
name: Leg quantities may not contradict the ratio
rule: "Ours: complex orders"
tags: [complex]
cases:
  - {case: in proportion, ratio: 2, answer: {ExecType: new}}
  - {case: out of proportion, ratio: 1, answer: {ExecType: rejected, Text: {contains: INVALID_RATIO}}}
needs: NewOrderMultileg.LegQty
steps:
  - send:
      MsgType: AB
      ClOrdID: A
      Side: buy
      OrdType: limit
      Price: 0.10
      OrderQty: 10
      NoLegs:
        - {LegSymbol: "${series}", LegSide: 1, LegQty: 10}
        - {LegSymbol: XYZ351221C00055000, LegRatioQty: "${ratio}", LegSide: 2, LegQty: 20}
  - expect: "${answer}"
