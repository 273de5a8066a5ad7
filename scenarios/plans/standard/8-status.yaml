group: status
tests:
  - id: security-status
    name: A series is shown as halted, and then as open again
    rule: Security status
    mandatory: false
    steps:
      - instruct: {text: "Subscribe to the trading status of ${series}.", do: subscribe_security}
      - receive: {MsgType: SecurityStatusRequest, SubscriptionRequestType: 1, Symbol: "${series}",
          SecurityStatusReqID: {capture: request_id}}
      - ask: {about: security, trading_status: open}
        hint: The OMS missed the SecurityStatus with which a subscription starts.
      - halt
      - ask: {about: security, trading_status: halted}
        hint: The OMS ignored a halt, which is SecurityTradingStatus(326)=2.
      - resume
      - ask: {about: security, trading_status: open}
        hint: The OMS still shows a halt that has ended.
      - instruct: {text: "End the subscription.", do: unsubscribe_status}
      - receive: {MsgType: SecurityStatusRequest, SubscriptionRequestType: 2, SecurityStatusReqID: "${request_id}"}

  - id: session-status
    name: The trading session is followed from the close to the next opening
    rule: Trading session status
    mandatory: false
    steps:
      - instruct: {text: "Subscribe to the status of the trading session.", do: subscribe_trading_session}
      - receive: {MsgType: TradingSessionStatusRequest, SubscriptionRequestType: 1, TradSesReqID: {capture: request_id}}
      - close
      - ask: {about: trading_session, trading_status: closed}
        hint: The OMS ignored the close, which is TradSesStatus(340)=3.
      - pre_open
      - ask: {about: trading_session, trading_status: pre_open}
        hint: The OMS ignored the pre-open, which is TradSesStatus(340)=4.
      - open
      - ask: {about: trading_session, trading_status: open}
        hint: The OMS ignored the opening, which is TradSesStatus(340)=2.
      - instruct: {text: "End the subscription.", do: unsubscribe_status}
      - receive: {MsgType: TradingSessionStatusRequest, SubscriptionRequestType: 2, TradSesReqID: "${request_id}"}
