# It follows Nasdaq's NOM and BX Options FIX System 1.3g (February 2019), and is not Nasdaq's own software.
# What the manual does not settle is as in fix42, or is marked as ours.
extends: common/nasdaq.yaml
description: Nasdaq BX Options, after the NOM and BX Options FIX System 1.3g
comp_id: NSDQ

reset_seq_num_flag: false
not_served: [OrderStatusRequest]

fields:
  9882: {name: LiquidityFlag, type: char, values: {A: ADDED, R: REMOVED, N: NEITHER, O: OPENING}}

require:
  orders:
    - {fields: [ClearingAccount], when: {Rule80A: [M, O]}}

lengths: {ClOrdID: 20, Account: 32}

defaults: {TimeInForce: 3, Rule80A: C}

meanings:
  ClientID: firm
  Rule80A:
    C: customer
    P: professional
    F: firm
    B: broker_dealer
    M: market_maker
    O: away_market_maker
    J: joint_back_office
    other: unsupported
  CustomerOrFirm: none
  ExecBroker: {SRCH: route, SEEK: route, DNR: do_not_route, other: unsupported}
  ExecInst: {G: all_or_none, f: sweep, 6: unsupported, S: suspend, L: peg, M: peg, O: peg, P: peg, R: peg, W: peg}
  LiquidityFlag: {A: added, R: removed, N: routed, O: opening_trade}  # that a routed trade is neither is ours

instructions:
  gtd: ioc
  all_or_none: ioc
  minimum_quantity: ioc
  sweep: do_not_route

replace:
  inherits: [Rule80A, ExecInst, MinQty]
  inherits_if_absent: [TimeInForce, Account]

duplicates: ignore
no_order_id: Unknown
