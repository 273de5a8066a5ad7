name: A dropped fill is resent after the next logon
rule: "Faults: delivery"
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {ExecType: new, OrderID: {capture: order}}
  - fault: {session: CLIENT, kind: drop}
  - fill: {order_id: "${order}"}
  - disconnect: {session: CLIENT}
  - expect_disconnect
  - expect_nothing
  - log_on
  - expect: {ExecType: trade, LastQty: 10, PossDupFlag: Y}
---
name: A delayed report comes when its time is up, and none overtakes it
rule: "Faults: delivery"
sessions: {CLIENT: {manual: true}}
steps:
  - send: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: 30}
  - expect: {MsgType: Logon}
  - fault: {session: CLIENT, kind: delay, seconds: 5}
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - send: 35=D|11=B|54=buy|40=limit|38=10|44=1.00
  - advance: {seconds: 4.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ClOrdID: A, ExecType: new}
  - expect: {ClOrdID: B, ExecType: new}
---
name: A fill that is sent twice has one ExecID
rule: "Faults: delivery"
cases:
  - {case: duplicate, kind: duplicate, number: "${seq}", poss_dup: Y, poss_resend: {absent: true}}
  - {case: poss_resend, kind: poss_resend, number: "${seq + 1}", poss_dup: {absent: true}, poss_resend: Y}
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {ExecType: new, OrderID: {capture: order}}
  - fault: {session: CLIENT, kind: "${kind}"}
  - fill: {order_id: "${order}", quantity: 4}
  - expect: {ExecType: trade, ExecID: {capture: exec}, MsgSeqNum: {capture: seq}, PossDupFlag: {absent: true}}
  - expect: {ExecID: "${exec}", CumQty: 4, MsgSeqNum: "${number}", PossDupFlag: "${poss_dup}", PossResend: "${poss_resend}"}
---
name: A report arrives whole though it is fragmented, with the tag that was added
rule: "Faults: delivery"
steps:
  - fault: {session: CLIENT, kind: fragment}
  - fault: {session: CLIENT, kind: unknown_tag, tag: 7777, value: NEW}
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - send: 35=D|11=B|54=buy|40=limit|38=10|44=1.00
  - expect: {ClOrdID: A, 7777: NEW}
  - expect: {ClOrdID: B, 7777: {absent: true}}
---
name: An order that is lost on its way in is asked for again
rule: "Faults: delivery"
steps:
  - fault: {session: CLIENT, kind: drop_inbound}
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {MsgType: ResendRequest, EndSeqNo: 0}
  - expect: {ClOrdID: A, ExecType: new}
