# The FIX session. Where FIX allows several ways to recover, a test judges only what the OMS shows afterwards.
name: Standard certification
group: session
variables:
  buy:
    - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
        do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
    - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00,
        MsgSeqNum: {capture: order_seq}}
    - expect: {ExecType: new, OrderID: {capture: order_id}}
  log_on_again:
    - instruct: {text: "Log on again, unless the OMS does so by itself.", do: log_on}
    - receive: {MsgType: Logon}
    - sync
tests:
  - id: logon
    name: The OMS logs on
    rule: "FIX session: logon"
    steps:
      - receive: {MsgType: Logon, EncryptMethod: 0, HeartBtInt: {regex: "[1-9]"}}
        hint: A Logon needs EncryptMethod(98)=0 and a HeartBtInt(108) above zero.
      - sync:
        hint: The OMS did not accept the venue's Logon. Check its CompIDs and sequence numbers.

  - id: heartbeat
    name: An idle OMS sends Heartbeats
    rule: "FIX session: heartbeats and logout"
    steps:
      - instruct: {text: "Stay logged on and send nothing, for one heartbeat interval.", do: wait}
      - receive: {MsgType: Heartbeat, TestReqID: {absent: true}}
        within: heartbeat
        hint: The OMS sent no Heartbeat of its own within its HeartBtInt(108).

  - id: test-request
    name: A TestRequest is answered
    rule: "FIX session: heartbeats and logout"
    steps:
      - test_request: {id: ARE-YOU-THERE}
      - receive: {MsgType: Heartbeat, TestReqID: ARE-YOU-THERE}
        within: heartbeat
        hint: The OMS did not answer a TestRequest with a Heartbeat that echoes its TestReqID(112).

  - id: silent-venue
    name: The OMS notices that the venue has gone silent
    rule: "FIX session: heartbeats and logout"
    steps:
      - instruct: {text: "Send nothing. The venue is silent until the OMS gives up the connection.", do: wait}
      - fault: {kind: silence}
      - receive: {MsgType: TestRequest}
        within: heartbeat
        hint: The OMS did not notice that the venue had gone silent. It must send a TestRequest when nothing has come
          for HeartBtInt(108) and a margin.
      - await: disconnect
        within: heartbeat
        warn: true
        hint: When its TestRequest goes unanswered, it should take the connection for lost.
      - "${log_on_again}"

  - id: gap-from-venue
    name: A lost fill is recovered
    rule: "FIX session: sequence numbers"
    steps:
      - "${buy}"
      - fault: {kind: drop}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not recover a lost fill. It must notice the gap in MsgSeqNum(34), ask for a resend, and book
          the fill that comes with PossDupFlag(43)=Y.

  - id: gap-fill
    name: A gap fill is obeyed in its turn, and only then
    rule: "FIX session: sequence numbers"
    steps:
      - fault: {kind: duplicate, msg_type: SequenceReset}
      - sequence_reset: {gap_fill: true, skip: 5}
      - receive_no: {MsgType: ResendRequest}
        hint: The OMS ignored a gap fill. After a SequenceReset with GapFillFlag(123)=Y, the next MsgSeqNum(34) is its
          NewSeqNo(36).
      - "${buy}"
      - fault: {kind: drop}
      - fill: {order_id: "${order_id}"}
      - sequence_reset: {gap_fill: true, skip: 5}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS obeyed a gap fill that came too early, and lost the fill before it. It must ask for a resend.

  - id: sequence-reset
    name: A SequenceReset is obeyed, whatever its own number
    rule: "FIX session: sequence numbers"
    steps:
      - sequence_reset: {skip: 5}
      - receive_no: {MsgType: ResendRequest}
        hint: The OMS ignored a SequenceReset. The next MsgSeqNum(34) is its NewSeqNo(36).
      - fault: {kind: drop, msg_type: TestRequest}
      - test_request: {id: LOST}
      - sequence_reset: {skip: 5}
      - receive_no: {MsgType: ResendRequest}
        hint: The OMS took a SequenceReset for a gap. Without GapFillFlag(123)=Y, its own MsgSeqNum(34) does not count.

  # Optional, because only a broken venue sends one, and an OMS that obeys it loses nothing.
  - id: backward-reset
    name: A SequenceReset cannot lower the sequence number
    rule: "FIX session: sequence numbers"
    mandatory: false
    steps:
      - sequence_reset: {new_seq_no: 1}
      - receive_no: {MsgType: ResendRequest, BeginSeqNo: 1}
        hint: The OMS obeyed a SequenceReset that goes back, and asked for messages that it has had.
      - receive: {MsgType: Reject}
        within: 0.5
        warn: true
        hint: A SequenceReset whose NewSeqNo(36) is too low should be rejected.

  - id: too-low
    name: A sequence number that is too low ends the connection
    rule: "FIX session: sequence numbers"
    steps:
      - fault: {kind: repeat, msg_type: TestRequest}
      - test_request: {id: TWICE}
      - await: disconnect
        hint: The OMS went on after a MsgSeqNum(34) that was too low, with no PossDupFlag(43)=Y. The two sides no longer
          agree on what was sent, so it must log out and disconnect.
      - "${log_on_again}"
      - receive: {MsgType: Logout}
        within: 0.5
        warn: true
        hint: A Logout should tell the venue that its MsgSeqNum(34) was too low.

  # The lost message is a Heartbeat, so an OMS that will not resend old orders can pass too.
  - id: gap-from-oms
    name: A ResendRequest is answered
    rule: "FIX session: resends"
    steps:
      - fault: {kind: drop_inbound, msg_type: Heartbeat}
      - test_request: {id: LOST}
      - test_request: {id: SHOWS-THE-GAP}
      - receive: {MsgType: SequenceReset}
        within: heartbeat
        hint: The OMS ignored a ResendRequest. It must resend the messages, or pass over them with a SequenceReset.
      - sync:
        hint: The OMS did not close the whole gap. NewSeqNo(36) is the number of the next message that it sends.

  # Optional, because FIX lets an OMS gap-fill over an order that has grown old.
  - id: lost-order
    name: A lost order is resent
    rule: "FIX session: resends"
    mandatory: false
    steps:
      - fault: {kind: drop_inbound, msg_type: NewOrderSingle}
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - await: drop_inbound
      - sync:
        hint: The OMS did not close the gap that a lost order had left.
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
        within: 2
        warn: true
        hint: It passed over a lost order, and did not resend it. FIX allows that; see that the trader is told.
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS lost track of an order that it had resent.

  # The venue has these messages already, so it can hold what comes again against them.
  - id: resend-content
    name: What is resent is marked, and is what was first sent
    rule: "FIX session: resends"
    steps:
      - "${buy}"
      - sync
      - resend_request: {begin: "${order_seq}"}
      - receive: {MsgType: SequenceReset}
        within: heartbeat
        hint: The OMS did not answer a ResendRequest with a gap fill for its Heartbeat.
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS lost track of an order that the venue had asked for again.

  - id: simultaneous-resends
    name: A ResendRequest is answered while the OMS has a gap of its own
    rule: "FIX session: resends"
    steps:
      - "${buy}"
      - sync
      - fault: {kind: drop}
      - fill: {order_id: "${order_id}"}
      - resend_request: {begin: "${order_seq}"}
      - test_request: {id: SHOWS-THE-GAP}
      - receive: {MsgType: SequenceReset}
        within: heartbeat
        hint: The OMS did not answer a ResendRequest whose MsgSeqNum(34) was too high. It must answer at once, since a
          gap fill will take that request's place.
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS answered the venue's ResendRequest, but did not recover the fill that it had missed itself.

  - id: poss-dup-fill
    name: A fill that is repeated with PossDupFlag is booked once
    rule: "FIX session: resends"
    steps:
      - "${buy}"
      - fault: {kind: duplicate}
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS booked a PossDup fill twice. A message with PossDupFlag(43)=Y and a MsgSeqNum(34) that it has
          already had must be ignored.
      - cancel_order: {order_id: "${order_id}"}

  - id: poss-resend-fill
    name: A fill that is repeated with PossResend is booked once
    rule: "FIX session: resends"
    steps:
      - "${buy}"
      - fault: {kind: poss_resend}
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS booked a PossResend fill twice. It comes under a new MsgSeqNum(34), so only its ExecID(17) shows
          that it is a repeat.
      - cancel_order: {order_id: "${order_id}"}

  - id: poss-resend-new
    name: A fill with PossResend that is no repeat is booked
    rule: "FIX session: resends"
    steps:
      - "${buy}"
      - fault: {kind: set_field, tag: 97, value: Y}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS dropped a fill because it had PossResend(97)=Y. Its ExecID(17) was new, so it must be booked.

  - id: gap-at-logon
    name: The numbers outlast a connection, and a gap at Logon is closed
    rule: "FIX session: sequence numbers"
    steps:
      - fault: {kind: drop_inbound, msg_type: Heartbeat}
      - test_request: {id: LOST}
      - await: drop_inbound
      - disconnect
      - instruct: {text: "Log on again, unless the OMS does so by itself.", do: log_on}
      - receive_no: {MsgType: Logon, ResetSeqNumFlag: Y}
        warn: true
        hint: The OMS must keep its sequence numbers over a reconnect, and answer a ResendRequest for what it sent
          before. ResetSeqNumFlag(141)=Y throws away whatever either side has missed.
      - receive_no: {MsgType: ResendRequest, BeginSeqNo: 1}
        warn: true
        hint: It has forgotten the venue's sequence number, so each reconnect brings the whole day again.

  - id: fill-while-disconnected
    name: A fill that is made while the OMS is away is recovered
    rule: "FIX session: resends"
    steps:
      - "${buy}"
      - sync
      - disconnect
      - fill: {order_id: "${order_id}"}
      - instruct: {text: "Log on again, unless the OMS does so by itself.", do: log_on}
      - receive: {MsgType: Logon}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS missed a fill that was made while it was disconnected. The venue's Logon shows the gap;
          ResetSeqNumFlag(141)=Y throws the fill away.

  - id: garbled-message
    name: A garbled fill is ignored, and then recovered
    rule: "FIX session: garbled input"
    steps:
      - "${buy}"
      - fault: {kind: misstate}
      - fault: {kind: garble}
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS mishandled a garbled fill, which said 5 for 4. It must ignore a message with a wrong CheckSum(10),
          not count it, and recover it when the next message shows the gap.
      - cancel_order: {order_id: "${order_id}"}

  - id: wrong-body-length
    name: A fill with a wrong BodyLength is ignored, and then recovered
    rule: "FIX session: garbled input"
    steps:
      - "${buy}"
      - fault: {kind: misstate}
      - fault: {kind: wrong_length}
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS mishandled a garbled fill, which said 5 for 4. It must ignore a message with a wrong BodyLength(9),
          not count it, and recover it when the next message shows the gap.
      - cancel_order: {order_id: "${order_id}"}

  - id: fragmented-message
    name: A fill that arrives in pieces is read
    rule: "FIX session: garbled input"
    steps:
      - "${buy}"
      - fault: {kind: fragment}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS takes each read from the socket for a whole message. BodyLength(9) says where a message ends.

  # SecondaryOrderID(198) is part of an ExecutionReport in every dialect, and the venue has no other use for it.
  - id: unfamiliar-tag
    name: A fill with a field that the OMS has no use for is booked
    rule: "FIX session: validation"
    steps:
      - "${buy}"
      - fault: {kind: set_field, tag: 198, value: X1}
      - fill: {order_id: "${order_id}"}
      - receive_no: {MsgType: {one_of: [Reject, BusinessMessageReject]}}
        hint: The OMS rejected a fill for a tag that it does not know. A report may have SecondaryOrderID(198), or any
          other field that FIX gives it.
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS dropped a fill for a tag that it does not know, SecondaryOrderID(198).

  # FIX lets an engine reject a tag that was never agreed on, as QuickFIX does by default. It may not lose it unsaid.
  - id: unknown-tag
    name: A fill with a user-defined tag is booked, or rejected openly
    rule: "FIX session: validation"
    steps:
      - "${buy}"
      - fault: {kind: unknown_tag}
      - fill: {order_id: "${order_id}"}
      - receive_no: {MsgType: {one_of: [Reject, BusinessMessageReject]}}
        warn: true
        hint: FIX allows that for a user-defined tag, but the trade stands, and venues do add tags. Have the engine
          pass over them; in QuickFIX, set ValidateUserDefinedFields=N.
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS dropped a fill for its user-defined tag, and did not tell the venue with a Reject.

  - id: invalid-message
    name: The session outlasts a message of an unknown type
    rule: "FIX session: validation"
    mandatory: false
    steps:
      - fault: {kind: set_field, msg_type: TestRequest, tag: 35, value: ZZ}
      - test_request: {id: INVALID}
      - sync:
        hint: The OMS must count a message that is invalid, and go on.
      - receive: {MsgType: {one_of: [Reject, BusinessMessageReject]}}
        within: 0.5
        warn: true
        hint: A message with an unknown MsgType(35) should be rejected.

  - id: wrong-comp-id
    name: A message for another firm ends the connection
    rule: "FIX session: validation"
    mandatory: false
    steps:
      - fault: {kind: set_field, msg_type: TestRequest, tag: 56, value: ANOTHER-FIRM}
      - test_request: {id: MISDIRECTED}
      - await: disconnect
        within: 4
        warn: true
        hint: A message with a wrong TargetCompID(56) should draw a Reject and a Logout.
      - "${log_on_again}"
      - receive: {MsgType: Reject}
        within: 0.5
        warn: true
        hint: A message with a wrong TargetCompID(56) should draw a Reject before the Logout.

  - id: venue-logout
    name: The venue's Logout is answered
    rule: "FIX session: heartbeats and logout"
    steps:
      - logout: {text: This Logout is part of the certification.}
      - receive: {MsgType: Logout}
        within: heartbeat
        hint: The OMS did not answer a Logout with its own before it closed the connection.
      - "${log_on_again}"

  - id: logout
    name: The OMS logs out in good order
    rule: "FIX session: heartbeats and logout"
    steps:
      - instruct: {text: "Log out.", do: log_out}
      - receive: {MsgType: Logout}
        hint: The OMS must send a Logout before it closes the connection.
      - expect: {MsgType: Logout}
      - "${log_on_again}"
