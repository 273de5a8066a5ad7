name: A series with no bid is published with a bid of zero
rule: Market data
steps:
  - quote: {ask: 0.50}
  - send: 35=V|262=M|263=0|264=1|267=2|269=0|269=1|146=1|55=${series}
  - expect:
      MsgType: W
      NoMDEntries: [{MDEntryType: bid, MDEntryPx: 0, MDEntrySize: 0}, {MDEntryType: offer, MDEntryPx: 0.50}]
---
name: A subscriber to depth gets each change, until it unsubscribes
rule: Market data
steps:
  - quote: {bid: 1.00, ask: 1.10}
  - send: 35=V|262=M|263=1|264=0|265=1|267=1|269=0|146=1|55=${series}
  - expect: {MsgType: W, MDReqID: M, NoMDEntries: [{MDEntryPx: 1.00, MDEntrySize: 100}]}
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=0.95
  - expect: {ExecType: new}
  - expect: {MsgType: X, NoMDEntries: [{MDUpdateAction: new, MDEntryPx: 0.95, MDEntrySize: 10}]}
  - quote: {bid: 0.95, ask: 1.10}
  - expect:
      MsgType: X
      NoMDEntries:
        - {MDUpdateAction: delete, MDEntryPx: 1.00}
        - {MDUpdateAction: change, MDEntryPx: 0.95, MDEntrySize: 110, NumberOfOrders: 2}
  - send: 35=V|262=M|263=2|264=0|267=1|269=0|146=1|55=${series}
  - quote: {bid: 1.05, ask: 1.10}
  - expect_nothing
---
name: A full refresh of the top of the book comes only when the top changes
rule: Market data
steps:
  - quote: {bid: 1.00}
  - send: 35=V|262=M|263=1|264=1|265=0|267=1|269=0|146=1|55=${series}
  - expect: {MsgType: W}
  - send: 35=D|11=A|54=buy|40=limit|38=10|44=0.95
  - expect: {ExecType: new}
  - halt
  - expect: {MsgType: W, NoMDEntries: [{MDEntryPx: 0.95, MDEntrySize: 10}]}
---
name: A trade is published, and so is its bust
rule: Market data
steps:
  - quote: {ask: 1.10}
  - send: 35=V|262=M|263=1|264=0|265=1|267=1|269=2|146=1|55=${series}
  - expect: {MsgType: W, NoMDEntries: []}
  - send: 35=D|11=A|54=buy|40=market|38=10
  - expect: {ExecType: new}
  - expect: {ExecType: trade, ExecID: {capture: fill}}
  - expect: {MsgType: X, NoMDEntries: [{MDUpdateAction: new, MDEntryID: {capture: trade}, MDEntryPx: 1.10, MDEntrySize: 10}]}
  - bust: {exec_id: "${fill}"}
  - expect: {ExecType: trade_cancel}
  - expect: {MsgType: X, NoMDEntries: [{MDUpdateAction: delete, MDEntryID: "${trade}"}]}
---
name: A market maker's quote is published, and its purge leaves a bid of zero
rule: Market data
steps:
  - send: {MsgType: Quote, QuoteID: Q, BidPx: 1.00, BidSize: 10}
  - expect: {MsgType: QuoteStatusReport, QuoteStatus: accepted}
  - send: 35=V|262=M|263=1|264=1|265=0|267=1|269=0|146=1|55=${series}
  - expect: {MsgType: W, NoMDEntries: [{MDEntryPx: 1.00, MDEntrySize: 10}]}
  - halt
  - expect: {MsgType: QuoteStatusReport, QuoteStatus: 6}
  - expect: {MsgType: W, NoMDEntries: [{MDEntryPx: 0, MDEntrySize: 0}]}
