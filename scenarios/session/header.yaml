name: A message from the wrong party or the wrong time is rejected, and ends the session
rule: "FIX session: header"
sessions: {CLIENT: {manual: true}}
cases:
  - {case: another SenderCompID, field: 49=STRANGER, reason: compid_problem}
  - {case: another TargetCompID, field: 56=ELSEWHERE, reason: compid_problem}
  - {case: a SendingTime long past, field: "52=20010101-12:00:00", reason: sendingtime_accuracy_problem}
  - {case: a SendingTime far ahead, field: "52=20990101-12:00:00", reason: sendingtime_accuracy_problem}
  - case: an OrigSendingTime after the SendingTime
    field: 43=Y|122=20990101-12:00:00
    reason: sendingtime_accuracy_problem
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: 35=0|${field}
  - expect: {MsgType: Reject, RefSeqNum: 2, SessionRejectReason: "${reason}"}
  - expect: {MsgType: Logout}
  - expect_disconnect
---
name: A clock that is a minute slow is tolerated
rule: "FIX session: header"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: TestRequest, SendingTime: "${now - 60}", TestReqID: T}
  - expect: {MsgType: Heartbeat, TestReqID: T}
---
name: Another version of FIX ends the session
rule: "FIX session: header"
sessions: {CLIENT: {manual: true}}
cases:
  - {case: FIX 4.2, version: FIX.4.2, needs: fix44}
  - {case: FIX 4.3, version: FIX.4.3}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: Heartbeat, BeginString: "${version}"}
  - expect: {MsgType: Logout, Text: {contains: BeginString}}
  - expect_disconnect
---
name: A message without MsgSeqNum ends the session
rule: "FIX session: header"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: Heartbeat, MsgSeqNum: {absent: true}}
  - expect: {MsgType: Logout, Text: {contains: MsgSeqNum}}
  - expect_disconnect
---
name: An answer reverses the routing fields of its request
rule: "FIX session: header"
steps:
  - send: {MsgType: NewOrderSingle, SenderSubID: DESK, OnBehalfOfCompID: FUND, ClOrdID: A, Side: buy, OrdType: limit,
           OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new, TargetSubID: DESK, DeliverToCompID: FUND}
