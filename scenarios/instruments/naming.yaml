name: Every way of naming a series reaches one book, and is echoed
rule: Naming a series
cases:
  - {case: compact OSI symbol, sent: 55=XYZ351221C00050000, echoed: 55=XYZ351221C00050000}
  - {case: padded OSI symbol, sent: 55=XYZ   351221C00050000, echoed: 55=XYZ   351221C00050000}
  - case: PutOrCall and MaturityDate
    sent: 55=XYZ|167=OPT|202=50|201=1|541=20351221
    echoed: 55=XYZ|167=OPT|202=50|201=1|541=20351221
  - case: CFICode and a whole date in MaturityMonthYear
    sent: 55=XYZ|202=50.000|461=OCXXXX|200=20351221
    needs: NewOrderSingle.CFICode
    echoed: 55=XYZ|202=50|461=OCXXXX|200=20351221
steps:
  - quote: {ask: 1.00}
  - send: 35=D|11=A|${sent}|54=1|40=2|38=10|44=1.00
  - expect: 150=0|${echoed}
  - expect: 150=F|39=2|${echoed}
---
name: MaturityMonthYear and MaturityDay name a series too
rule: Naming a series
variables: {echoed: 55=XYZ|200=203512|541=20351221}  # FIX 4.4 has no MaturityDay
steps:
  - quote: {ask: 1.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: XYZ, StrikePrice: 50, PutOrCall: call,
           MaturityMonthYear: 203512, MaturityDay: 21, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: 150=0|${echoed}
  - expect: 150=F|39=2|${echoed}
---
name: A series that differs in one part has a book of its own
rule: Naming a series
cases:
  - {case: the put, kind: put, strike: 50, date: 20351221}
  - {case: another strike, kind: call, strike: 50.5, date: 20351221}
  - {case: another day, kind: call, strike: 50, date: 20351214}
steps:
  - quote: {ask: 1.00}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: XYZ, PutOrCall: "${kind}", StrikePrice: "${strike}",
           MaturityDate: "${date}", Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - expect_nothing
---
name: Fields that do not name one series are rejected
rule: Naming a series
cases:
  - {case: the root alone, sent: 55=XYZ}
  - {case: a strike that is not the symbol's, sent: 55=XYZ351221C00050000|202=55}
  - {case: a put and a call at once, sent: 55=XYZ|202=50|201=0|461=OCXXXX|541=20351221}
  - {case: the 30th of February, sent: 55=XYZ350230C00050000}
steps:
  - send: 35=D|11=A|${sent}|54=1|40=2|38=10|44=1.00
  - expect: {ExecType: rejected, OrdRejReason: unknown_symbol, Text: {contains: UNKNOWN_SERIES}}
---
name: A cancel may name the series in another form than its order did
rule: Naming a series
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Symbol: XYZ351221C00050000, Side: buy, OrdType: limit, OrderQty: 10,
           Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: OrderCancelRequest, ClOrdID: B, OrigClOrdID: A, Side: buy, Symbol: XYZ, PutOrCall: call,
           StrikePrice: 50, MaturityDate: 20351221}
  - expect: {ExecType: canceled, Symbol: XYZ351221C00050000}
