name: A message that breaks the dictionary is rejected and counted, and its ClOrdID stays free
rule: "FIX session: rejects"
sessions: {CLIENT: {manual: true}}
cases:
  - {case: a required field is missing, fields: 38=10, tag: 54, reason: required_tag_missing}
  - {case: a field has no value, fields: 54=1|38=10|1=, tag: 1, reason: tag_specified_without_a_value}
  - {case: a code is not listed, fields: 54=Z|38=10, tag: 54, reason: value_is_incorrect}
  - {case: a quantity is no number, fields: 54=1|38=ten, tag: 38, reason: incorrect_data_format_for_value}
  - {case: a field is repeated, fields: 54=1|38=10|38=10, tag: 38, reason: tag_appears_more_than_once}
  - case: a header field is in the body
    fields: 54=1|38=10|50=DESK
    tag: 50
    reason: tag_specified_out_of_required_order
  - case: a group is shorter than its count
    fields: 453=2|448=FIRM|447=D|452=1|54=1|38=10
    needs: NewOrderSingle.NoPartyIDs
    tag: 453
    reason: incorrect_numingroup_count_for_repeating_group
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: 35=D|11=A|40=2|44=1.00|${fields}
  - expect: {MsgType: Reject, RefSeqNum: 2, RefMsgType: D, RefTagID: "${tag}", SessionRejectReason: "${reason}"}
  - send: {MsgType: NewOrderSingle, MsgSeqNum: 3, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ClOrdID: A, ExecType: new}
---
name: A message type that FIX does not have is rejected
rule: "FIX session: rejects"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: 35=ZZ
  - expect: {MsgType: Reject, RefSeqNum: 2, SessionRejectReason: invalid_msgtype}
---
name: A Reject from the client is counted, and not answered
rule: "FIX session: rejects"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: Reject, RefSeqNum: 1}
  - send: {MsgType: TestRequest, MsgSeqNum: 3, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 2, TestReqID: T}
