name: A tag that does not belong is rejected
rule: Validation levels
venue: {extends: phlx-2018, session_defaults: {validation: "${level}"}}
cases:
  - {case: strict and user-defined, level: strict, tag: 5001, reason: invalid_tag_number}
  - {case: standard and of another message, level: standard, tag: 112, reason: tag_not_defined_for_this_message_type}
  - {case: standard and retired, level: standard, tag: 20, reason: undefined_tag, needs: fix44}
steps:
  - send: 35=D|11=A|54=1|40=2|38=10|44=1.00|${tag}=0
  - expect: {MsgType: Reject, RefMsgType: D, RefTagID: "${tag}", SessionRejectReason: "${reason}"}
---
name: A tag that does not belong is ignored
rule: Validation levels
venue: {extends: phlx-2018, session_defaults: {validation: "${level}", extra_tags: [9001]}}
cases:
  - {case: standard and user-defined, level: standard, tag: 5001}
  - {case: lenient and of another message, level: lenient, tag: 112}
  - {case: strict and among the extra tags, level: strict, tag: 9001}
  - {case: strict and CustomerOrFirm of FIX 4.2, level: strict, tag: 204}
steps:
  - send: 35=D|11=A|54=1|40=2|38=10|44=1.00|${tag}=0
  - expect: {ClOrdID: A, ExecType: new}
---
name: A repeating group is accepted on an order
rule: Validation levels
venue: {extends: phlx-2018, session_defaults: {validation: strict}}
steps:
  - send:
      MsgType: NewOrderSingle
      ClOrdID: A
      NoPartyIDs:
        - {PartyID: FIRM, PartyIDSource: D, PartyRole: executing_firm}
        - {PartyID: "0551", PartyIDSource: D, PartyRole: clearing_firm}
      Side: buy
      OrdType: limit
      OrderQty: 10
      Price: 1.00
  - expect: {ClOrdID: A, ExecType: new}
