# A FIX conversation for `fixgw run scenario.yaml`, which starts a venue of its own and logs on.
# Fields go by name or tag, and values by name or code. The header, TransactTime and the series are filled in.

name: A market buy trades, and is rejected in a Limit State
venue: venue.yaml
series: XYZ351221C00050000
sessions: [BROKER1]

steps:
  - quote: {bid: 1.20, ask: 1.30}     # each action of `fixgw ctl` is a step
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: market, OrderQty: 10}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: A, ExecType: trade, OrdStatus: filled, LastQty: 10, LastPx: 1.30}

  - luld: {state: limit}
  - send: 35=D|11=B|54=1|40=1|38=10
  - expect: {ClOrdID: B, ExecType: rejected, Text: {contains: LULD_LIMIT_STATE}}
