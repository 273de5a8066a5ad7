name: A Logon is answered with a Logon that echoes the heartbeat interval
rule: "FIX session: logon"
sessions: {CLIENT: {manual: true, target_comp_id: PHLX}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 45}
  - expect: {MsgType: Logon, MsgSeqNum: 1, SenderCompID: PHLX, TargetCompID: CLIENT, EncryptMethod: 0, HeartBtInt: 45}
---
name: A first message that is not a Logon ends the connection without a word
rule: "FIX session: logon"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Heartbeat}
  - expect_disconnect
---
name: A Logon is refused with a Logout that names the field to change
rule: "FIX session: logon"
venue: {extends: phlx-2018, comp_id: PHLX, sessions: [{comp_id: CLIENT}]}
sessions: {CLIENT: {manual: true, target_comp_id: PHLX}}
cases:
  - {case: an unknown sender, fields: 49=STRANGER|98=0|108=30, named: SenderCompID}
  - {case: another venue, fields: 56=ELSEWHERE|98=0|108=30, named: TargetCompID}
  - {case: encryption, fields: 98=1|108=30, named: EncryptMethod}
  - {case: no heartbeat interval, fields: 98=0, named: HeartBtInt}
steps:
  - send: 35=A|${fields}
  - expect: {MsgType: Logout, Text: {contains: "${named}"}}
  - expect_disconnect
---
name: A second connection for a session that is logged on is closed, and the first carries on
rule: "FIX session: logon"
sessions:
  FIRST: {comp_id: CLIENT, manual: true}
  SECOND: {comp_id: CLIENT, manual: true}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - session: SECOND
    send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - session: SECOND
    expect_disconnect:
  - send: {MsgType: TestRequest, TestReqID: STILL-HERE}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 2, TestReqID: STILL-HERE}
---
name: A Logon whose number is too high is accepted, and the gap is asked for
rule: "FIX session: logon"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30, MsgSeqNum: 5}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - expect: {MsgType: ResendRequest, BeginSeqNo: 1, EndSeqNo: 0}
---
name: Sequence numbers outlast a connection, so a second Logon numbered 1 is too low
rule: "FIX session: logon"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - hang_up
  - connect
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30, MsgSeqNum: 1}
  - expect: {MsgType: Logout, Text: {contains: "MsgSeqNum too low, expecting 2 but received 1"}}
  - expect_disconnect
  - connect
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30, MsgSeqNum: 2}
  - expect: {MsgType: Logon, MsgSeqNum: 2}
---
name: ResetSeqNumFlag starts both sequences again, even while logged on
rule: "FIX session: logon"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30, MsgSeqNum: 1, ResetSeqNumFlag: Y}
  - expect: {MsgType: Logon, MsgSeqNum: 1, ResetSeqNumFlag: Y}
  - send: {MsgType: TestRequest, MsgSeqNum: 2, TestReqID: T}
  - expect: {MsgType: Heartbeat, MsgSeqNum: 2}
---
name: NextExpectedMsgSeqNum brings what was missed without a ResendRequest
rule: "FIX session: logon"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {MsgSeqNum: 2, ExecType: new}
  - hang_up
  - connect
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30, NextExpectedMsgSeqNum: 2}
  - expect: {MsgType: Logon, MsgSeqNum: 3, NextExpectedMsgSeqNum: 4}
  - expect: {MsgSeqNum: 2, PossDupFlag: Y, ExecType: new}
  - expect: {MsgType: SequenceReset, MsgSeqNum: 3, GapFillFlag: Y, NewSeqNo: 4}
