name: A resend repeats application messages, and gap-fills the session's own
rule: "FIX session: resends"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: TestRequest, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 2}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {MsgSeqNum: 3, ExecID: {capture: execution}, SendingTime: {capture: first_sent}}
  - send: {MsgType: ResendRequest, BeginSeqNo: 1, EndSeqNo: 0}
  - expect: {MsgType: SequenceReset, MsgSeqNum: 1, PossDupFlag: Y, GapFillFlag: Y, NewSeqNo: 3}
  - expect: {MsgSeqNum: 3, PossDupFlag: Y, ExecID: "${execution}", OrigSendingTime: "${first_sent}"}
---
name: A resend stops at EndSeqNo, and uses up no numbers
rule: "FIX session: resends"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {MsgSeqNum: 2, ClOrdID: A}
  - send: {MsgType: NewOrderSingle, ClOrdID: B, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {MsgSeqNum: 3, ClOrdID: B}
  - send: {MsgType: ResendRequest, BeginSeqNo: 2, EndSeqNo: 2}
  - expect: {MsgSeqNum: 2, PossDupFlag: Y, ClOrdID: A}
  - send: {MsgType: TestRequest, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 4}
---
name: When both sides have a gap, the venue resends before it asks
rule: "FIX session: resends"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {MsgSeqNum: 2, ClOrdID: A}
  - send: {MsgType: ResendRequest, MsgSeqNum: 5, BeginSeqNo: 2, EndSeqNo: 0}
  - expect: {MsgSeqNum: 2, PossDupFlag: Y, ClOrdID: A}
  - expect: {MsgType: ResendRequest, MsgSeqNum: 3, BeginSeqNo: 3, EndSeqNo: 0}
---
name: A request for messages that were never sent is rejected
rule: "FIX session: resends"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: ResendRequest, BeginSeqNo: 10, EndSeqNo: 0}
  - expect: {MsgType: Reject, RefTagID: 7, SessionRejectReason: value_is_incorrect}
