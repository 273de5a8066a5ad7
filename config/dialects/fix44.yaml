# Every dialect extends this one in the end, and changes only what differs. docs/dialects.md explains each key.
description: FIX 4.4
begin_string: FIX.4.4

defaults:
  TimeInForce: 0

meanings:
  # Capacity is read from the first of these four that gives one. With none, an order is a customer's.
  CustomerOrFirm:
    {0: customer, 8: professional, 1: firm, 2: broker_dealer, 5: market_maker, 4: away_market_maker, 7: joint_back_office}
  Rule80A:
    A: customer
    C: customer
    I: customer
    P: professional
    F: firm
    B: broker_dealer
    M: market_maker
    O: away_market_maker
    J: joint_back_office
  OrderRestrictions: {5: market_maker}
  OrderCapacity:
    A: [customer, professional]
    I: customer
    G: [firm, joint_back_office]
    P: [firm, market_maker, away_market_maker]
    R: [firm, joint_back_office]
    W: broker_dealer
  TimeInForce: {0: day, 1: gtc, 2: opening, 3: ioc, 4: fok, 6: gtd}
  ExDestination: {ROUTE: route, DNR: do_not_route}
  ExecInst:
    {6: post_only, G: all_or_none, K: cancel_on_halt, S: suspend, L: peg, M: peg, O: peg, P: peg, R: peg, W: peg, a: peg, d: peg}
  MinQty: minimum_quantity
  MaxFloor: reserve
  AllocAccount: directed_to
  ExecBroker: executing_broker
  ClientID: client_id
  ClearingFirm: clearing_firm
  ClearingAccount: clearing_account
  LastLiquidityInd: {1: added, 2: removed, 3: routed}

instructions:
  cancel_on_halt: ignore
  reserve: ignore
  suspend: reject
  peg: reject

statuses:
  new: 0
  partially_filled: 1
  filled: 2
  done_for_day: 3
  cancelled: 4
  pending_cancel: 6
  rejected: 8
  expired: C
  pending_replace: E

reports:
  accepted: {ExecType: 0}
  rejected: {ExecType: 8, OrdRejReason: {from: reason}}
  partial_fill: {ExecType: F}
  fill: {ExecType: F}
  replaced: {ExecType: 5}
  cancelled: {ExecType: 4}
  cancelled_by_venue: {ExecType: 4}
  expired: {ExecType: C}
  done_for_day: {ExecType: 3}
  restated: {ExecType: D}
  busted: {ExecType: H}
  corrected: {ExecType: G}
  pending_cancel: {ExecType: 6}
  pending_replace: {ExecType: E}
  status: {ExecType: I}

reasons:
  DUPLICATE_CLORDID: {code: 6}
  UNKNOWN_SERIES: {code: 1}
  UNSUPPORTED_ORDER: {code: 11}
  INVALID_QUANTITY: {code: 13}
  QUANTITY_LIMIT: {code: 3}
  UNEQUAL_SIDES: {code: 13}
  EXCHANGE_CLOSED: {code: 2}
  TRADING_HALTED: {code: 0}
  NOT_OPEN: {code: 0}
  OPENING_OVER: {code: 4}
  LULD_LIMIT_STATE: {code: 0}
  LULD_STRADDLE_STATE: {code: 0}
  REJECTED_BY_EXCHANGE: {code: 0}
  UNKNOWN_ORDER: {code: 5}
  other: [{code: 99}, {code: 0}]  # the second is for a dictionary that lacks the first

cancel_reasons:
  TOO_LATE: {code: 0}
  UNKNOWN_ORDER: {code: 1}
  CANCEL_PENDING: {code: 3}
  DUPLICATE_CLORDID: {code: 6}
  THROTTLED: {code: 99}
  ORDER_LIMIT: {code: 99}
  CLORDID_LIMIT: {code: 99}
  PENDING_LIMIT: {code: 99}
  other: {code: 2}
