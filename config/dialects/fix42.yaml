# All that this sends fits the stock FIX 4.2 dictionary. A reject code that 4.2 lacks gives way to that of `other`.
extends: fix44
description: FIX 4.2
begin_string: FIX.4.2

# An order may state its capacity in all the ways that fix44 takes. No report has these fields.
fields:
  CustomerOrFirm:
    values: {2: BROKER_DEALER, 4: AWAY_MARKET_MAKER, 5: MARKET_MAKER, 7: JOINT_BACK_OFFICE, 8: PROFESSIONAL}
messages:
  orders: [OrderCapacity, OrderRestrictions]

echo: [Rule80A, ExecBroker, ClientID, ClearingFirm, ClearingAccount]

statuses:
  replaced: 5

reports:
  all: {ExecTransType: 0}
  partial_fill: {ExecType: 1}
  fill: {ExecType: 2}
  busted: {ExecTransType: 1, ExecType: {from: OrdStatus}}
  corrected: {ExecTransType: 2, ExecType: {from: OrdStatus}}
  status: {ExecTransType: 3, ExecType: {from: OrdStatus}}
