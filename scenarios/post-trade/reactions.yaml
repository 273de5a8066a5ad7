name: An order asks by its Account to be filled, and busted a second later
rule: Reactions
venue:
  extends: phlx-2018
  reactions:
    - when: {Account: BUST}
      then: [{do: fill}, {do: bust, after: 1}]
steps:
  - send: {MsgType: NewOrderSingle, ClOrdID: A, Account: BUST, Side: buy, OrdType: limit, OrderQty: 10, Price: 1.00}
  - expect: {ExecType: new}
  - expect: {ExecType: trade, OrdStatus: filled, LastPx: 1.00, ExecID: {capture: fill}}
  - advance: {seconds: 0.999}
  - expect_nothing
  - advance: {seconds: 0.001}
  - expect: {ExecType: trade_cancel, ExecRefID: "${fill}", OrdStatus: canceled, CumQty: 0}
