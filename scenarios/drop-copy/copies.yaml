name: A drop copy gets only the sessions that it names, and what it missed by resend
rule: Drop copy
venue:
  extends: phlx-2018
  sessions: [{comp_id: ONE}, {comp_id: TWO}, {comp_id: RISK, role: drop_copy, copies: [ONE]}]
sessions: [ONE, TWO, RISK]
steps:
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=1.00
  - expect: {ExecType: new}
  - {session: RISK, expect: {ClOrdID: A, ExecType: new, CopyMsgIndicator: Y}}
  - {session: RISK, log_out: {}}
  - {session: TWO, send: 35=D|11=B|54=sell|40=market|38=10}
  - {session: TWO, expect: {ExecType: new}}
  - {session: TWO, expect: {ExecType: trade}}
  - expect: {ExecType: trade}
  - {session: RISK, log_on: {}}
  - {session: RISK, expect: {ClOrdID: A, ExecType: trade, CopyMsgIndicator: Y, PossDupFlag: Y}}
---
name: A drop copy may ask for market data and status
rule: Drop copy
venue: {extends: phlx-2018, sessions: [{comp_id: RISK, role: drop_copy}]}
sessions: [RISK]
steps:
  - send: 35=V|262=M|263=0|264=1|267=1|269=0|146=1|55=${series}
  - expect: {MsgType: W}
  - send: 35=g|335=S|263=0
  - expect: {TradSesStatus: open}
