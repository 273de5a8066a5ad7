name: A garbled message is not counted, so the next one shows a gap
rule: "FIX session: garbled input"
sessions: {CLIENT: {manual: true}}
cases:
  - {case: a wrong CheckSum, fault: 10=256}
  - {case: a BodyLength that is too short, fault: 9=20}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: 35=1|112=LOST|${fault}
  - send: {MsgType: Heartbeat, MsgSeqNum: 3}
  - expect: {MsgType: ResendRequest, BeginSeqNo: 2, EndSeqNo: 0}
---
name: Bytes that are not FIX are skipped
rule: "FIX session: garbled input"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send_raw: this is not FIX|
  - send: {MsgType: TestRequest, MsgSeqNum: 2, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 2, TestReqID: T}
