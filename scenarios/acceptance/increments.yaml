name: A price is on the class's minimum increment
rule: Phlx 1034
tags: [acceptance]
venue: {classes: [{underlying: XYZ, increments: "${increments}"}]}
cases:
  - {case: "standard, 0.05 below 3.00", increments: standard, good: 2.95, bad: 2.99}
  - {case: "standard, 0.10 from 3.00", increments: standard, good: 3.10, bad: 3.05}
  - {case: "penny, 0.01 below 3.00", increments: penny, good: 2.99, bad: 2.995}
  - {case: "penny, 0.05 from 3.00", increments: penny, good: 3.05, bad: 3.01}
  - {case: "penny_all, 0.01 throughout", increments: penny_all, good: 3.01, bad: 3.005}
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, Price: "${good}", OrderQty: 10}
  - expect: {ExecType: new, Price: "${good}"}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, Price: "${bad}", OrderQty: 10}
  - expect: {ExecType: rejected, OrdRejReason: 99, Text: {contains: INVALID_PRICE}}
