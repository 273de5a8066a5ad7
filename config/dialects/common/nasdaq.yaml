# What the dialects of Nasdaq's three options exchanges have in common. It is no dialect by itself.
extends: fix42

validation: lenient
series: root

messages:
  orders: [MaturityDate]
  OrderCancelRequest: [MaturityDate]
  ExecutionReport: [MaturityDate]

optional:
  requests: [HandlInst, TransactTime]

require:
  NewOrderSingle:
    - any_of: [MaturityDate, [MaturityMonthYear, MaturityDay]]
    - PutOrCall
    - StrikePrice
    - OrderQty
    - OpenClose
  OrderCancelRequest: [OrderQty]

meanings:
  OrderCapacity: none
  OrderRestrictions: none
  ExDestination: none  # routing is in ExecBroker

after_pending_cancel: reject

reports:
  all: {AvgPx: 0, LastPx: {default: 0}, LastShares: {default: 0}}

reasons:
  LULD_LIMIT_STATE: {code: 0, text: MKT INVALID DURING LULD}
  LULD_STRADDLE_STATE: {code: 0, text: MKT INVALID DURING LULD}
  UNKNOWN_SERIES: {code: 1, text: UNKNOWN SYMBOL}
  EXCHANGE_CLOSED: {code: 2, text: NOT OPEN FOR TRADING}
  QUANTITY_LIMIT: {code: 3, text: UNACCEPTABLE VOLUME}
  INVALID_QUANTITY: {code: 0, text: INVALID VOLUME}
  DUPLICATE_CLORDID: {code: 6, text: DUPLICATE ORDER ID}
  INVALID_PRICE: {code: 0, text: INVALID LIMIT PRICE}
  NOT_OPEN: &not_immediate
    - {when: ioc, code: 0, text: IOC IS INVALID}
    - {when: fok, code: 0, text: FOK IS INVALID}
  TRADING_HALTED: *not_immediate
  UNSUPPORTED_ORDER:
    - {when: ioc, code: 0, text: IOC IS INVALID}
    - {when: fok, code: 0, text: FOK IS INVALID}
    - {code: 0, text: FEATURE NOT SUPPORTED}

cancel_reasons:
  TOO_LATE:
    - {when: filled, code: 0, text: TARGET FILLED}
    - {code: 2, text: TARGET CANCELLED}
  UNKNOWN_ORDER: {code: 1, text: TARGET NOT FOUND}
  ORDER_MISMATCH:
    - {when: other_side, code: 2, text: CANCEL BUY SELL MISMATCH}
    - {code: 2, text: CANCEL SYMBOL MISMATCH}
  INVALID_QUANTITY: {when: below_filled, code: 2, text: CANCEL BAD LEAVES VOLUME}
  CANCEL_PENDING: {code: 3, text: TARGET CANCEL PENDING}
