name: The venue sends a Heartbeat when it has been silent for the interval
rule: "FIX session: heartbeats and logout"
tags: [real-time]
description: Heartbeats go by the wall clock, so this takes a second.
sessions: {CLIENT: {logon: {HeartBtInt: 1}}}
steps:
  - expect: {MsgType: Heartbeat, TestReqID: {absent: true}}
---
name: A Logout is answered with a Logout, and the next Logon continues the sequences
rule: "FIX session: heartbeats and logout"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon, MsgSeqNum: 1}
  - send: {MsgType: Logout}
  - expect: {MsgType: Logout, MsgSeqNum: 2}
  - expect_disconnect
  - connect
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30, MsgSeqNum: 3}
  - expect: {MsgType: Logon, MsgSeqNum: 3}
