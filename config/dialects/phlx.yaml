# It follows Nasdaq's Phlx Firm FIX Engine manual 2.7.i (April 2019), and is not Nasdaq's own software.
# What the manual does not settle is as in fix42, or is marked as ours.
extends: common/nasdaq.yaml
description: Nasdaq Phlx, after its Firm FIX Engine manual 2.7.i
comp_id: PHLX

fields:
  9882: {name: LiquidityFlag, type: char, values: {A: ADDED, R: REMOVED, N: NEITHER}}
  SecurityType: {values: {MLEG: MULTILEG}}

messages:
  NewOrderMultileg: &multileg
    - ClOrdID
    - Account
    - ClientID
    - ClearingFirm
    - ClearingAccount
    - AllocAccount
    - HandlInst
    - MinQty
    - MaxFloor
    - IOIid
    - SecurityType
    - SecurityExchange
    - NoLegs:
        - LegRefID
        - LegSymbol
        - LegCFICode
        - LegSecurityType
        - LegMaturityMonthYear
        - LegMaturityDate
        - LegStrikePrice
        - LegRatioQty
        - LegSide
        - LegPositionEffect
    - TransactTime
    - OrderQty
    - OrdType
    - Price
    - TimeInForce
    - OpenClose
    - Text
  MultilegOrderCancelReplace: *multileg
  ExecutionReport: [LegRefID]

require:
  orders:
    - SenderSubID
    - {fields: [ClientID], when: {CustomerOrFirm: 5}}  # the market maker's badge
    - {fields: [ClearingAccount, SecurityExchange], when: {CustomerOrFirm: 4}}
  NewOrderSingle: [TimeInForce, CustomerOrFirm]
  OrderCancelRequest: [SenderSubID]
  NewOrderMultileg: [NoLegs, OrdType]
  MultilegOrderCancelReplace: [OrigClOrdID, NoLegs, OrdType]

optional:
  OrderCancelRequest: [Symbol, Side]  # ours: a multileg order has neither
  ExecutionReport: [OrderID]

lengths: {ClOrdID: 30, Account: 10}

meanings:
  SenderSubID: firm
  CustomerOrFirm:
    {0: customer, 8: professional, 1: firm, 2: broker_dealer, 5: market_maker, 4: away_market_maker, 7: joint_back_office}
  Rule80A: none
  ExecBroker: {SRCH: route, FIND: route, DNR: do_not_route, other: unsupported}
  ExecInst: {G: all_or_none, f: sweep, 6: post_only, S: suspend, L: peg, M: peg, O: peg, P: peg, R: peg, W: peg}
  LiquidityFlag: {A: added, R: removed, N: [routed, opening_trade]}  # which trades are neither is ours

instructions:
  fok: reject
  gtd: reject
  all_or_none: {only_for: customer}
  sweep: [ioc, do_not_route]
  post_only: reject
  minimum_quantity: ignore

replace:
  keeps_priority: never

echo: [CustomerOrFirm]

pending_reports: [cancel, replace]
optional_reports: [done_for_day, expired]
leg_reports: legs

statuses:
  pending_replace: none
  expired: 3  # ours: a Day order is done for the day at the close

reports:
  all: {Account: none, Rule80A: none, SecurityType: {default: OPT}, TimeInForce: {default: 0}}
  rejected: {OrderID: none, MaturityMonthYear: none, MaturityDay: none, MaturityDate: none}
  cancelled_by_venue: {OrdRejReason: {from: reason}}
  expired: {ExecType: 3}
  restated: none
  busted: none
  corrected: none

reasons:
  LULD_LIMIT_STATE: {code: 17}
  LULD_STRADDLE_STATE: {code: 17}
  NO_OFFER: {code: 16, text: BUY MKT NO OFFER}
  INVALID_PRICE: {when: stop_price, code: 0, text: INVALID STOP PRICE}
  INVALID_LEG_COUNT: {code: 0, text: INVALID NUM LEGS}
  INVALID_RATIO: {code: 0, text: INVALID LEG RATIO QTY}
