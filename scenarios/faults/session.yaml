name: An order over the rate is rejected, and may be sent again a second later
rule: "Faults: the session"
venue: {extends: phlx-2018, session_defaults: {throttle: 2}}
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=1|44=1.00
  - send: 35=D|11=B|54=buy|40=limit|38=1|44=1.00
  - send: 35=D|11=C|54=buy|40=limit|38=1|44=1.00
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: B, ExecType: new}
  - expect: {ClOrdID: C, ExecType: rejected, OrdRejReason: 99, Text: {contains: THROTTLED}}
  - advance: {seconds: 1}
  - send: 35=D|11=C|54=buy|40=limit|38=1|44=1.00
  - expect: {ClOrdID: C, ExecType: new}
---
name: The venue tests a client, and logs it out
rule: "Faults: the session"
steps:
  - test_request: {session: CLIENT, id: HELLO}
  - expect: {MsgType: TestRequest, TestReqID: HELLO}
  - logout: {session: CLIENT, text: Closed for maintenance}
  - expect: {MsgType: Logout, Text: Closed for maintenance}
  - expect_disconnect
  - {logout: {session: CLIENT}, refused: 409}
---
name: A client that is behind the number that the venue expects is logged out
rule: "Faults: the session"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon}
  - set_seqnums: {session: CLIENT, next_in: 50}
  - send: {MsgType: Heartbeat}
  - expect: {MsgType: Logout, Text: {contains: "expecting 50 but received 2"}}
  - expect_disconnect
