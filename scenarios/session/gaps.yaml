name: A message beyond a gap waits until the gap is resent
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: NewOrderSingle, MsgSeqNum: 3, ClOrdID: SECOND, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {MsgType: ResendRequest, BeginSeqNo: 2, EndSeqNo: 0}
  - send: {MsgType: NewOrderSingle, MsgSeqNum: 2, PossDupFlag: Y, OrigSendingTime: "${now - 5}", ClOrdID: FIRST,
           Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ClOrdID: FIRST, ExecType: new}
  - expect: {ClOrdID: SECOND, ExecType: new}
---
name: A gap is asked for once, and a gap fill closes it
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: TestRequest, MsgSeqNum: 5, TestReqID: FIVE}
  - expect: {MsgType: ResendRequest, BeginSeqNo: 2, EndSeqNo: 0}
  - send: {MsgType: TestRequest, MsgSeqNum: 6, TestReqID: SIX}
  - send: {MsgType: SequenceReset, MsgSeqNum: 2, PossDupFlag: Y, OrigSendingTime: "${now - 5}", GapFillFlag: Y,
           NewSeqNo: 5}
  - expect: {MsgType: Heartbeat, TestReqID: FIVE}
  - expect: {MsgType: Heartbeat, TestReqID: SIX}
---
name: A number that is too low, without PossDupFlag, ends the session
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: Heartbeat, MsgSeqNum: 1}
  - expect: {MsgType: Logout, Text: {contains: "MsgSeqNum too low, expecting 2 but received 1"}}
  - expect_disconnect
---
name: A possible duplicate of a message that has come is ignored
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - send: {MsgType: NewOrderSingle, MsgSeqNum: 2, PossDupFlag: Y, OrigSendingTime: "${now - 5}", ClOrdID: A, Side: buy,
           OrdType: limit, OrderQty: 10, Price: 1.00}
  - send: {MsgType: TestRequest, MsgSeqNum: 3, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 3, TestReqID: T}
---
name: A possible duplicate must have OrigSendingTime
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: NewOrderSingle, MsgSeqNum: 2, PossDupFlag: Y, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10,
           Price: 1.00}
  - expect: {MsgType: Reject, RefSeqNum: 2, RefTagID: 122, SessionRejectReason: required_tag_missing}
---
name: A SequenceReset moves the expected number forward, whatever its own number
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: SequenceReset, MsgSeqNum: 1, NewSeqNo: 20}
  - send: {MsgType: TestRequest, MsgSeqNum: 20, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 2, TestReqID: T}
---
name: A SequenceReset cannot move the expected number back
rule: "FIX session: sequence numbers"
sessions: {CLIENT: {manual: true}}
cases:
  - {case: a reset, gap_fill: N, next: 2}
  - {case: a gap fill, gap_fill: Y, next: 3}  # unlike a reset, it is counted
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: SequenceReset, MsgSeqNum: 2, GapFillFlag: "${gap_fill}", NewSeqNo: 1}
  - expect: {MsgType: Reject, RefSeqNum: 2, SessionRejectReason: value_is_incorrect}
  - send: {MsgType: TestRequest, MsgSeqNum: "${next}", TestReqID: T}
  - expect: {MsgType: Heartbeat, TestReqID: T}
