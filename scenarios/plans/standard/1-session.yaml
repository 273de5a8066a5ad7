# The FIX session. Where FIX allows several ways to recover, a test judges only what the OMS shows afterwards.
name: Standard certification
group: session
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

  - id: gap-from-venue
    name: A lost fill is recovered
    rule: "FIX session: sequence numbers"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: drop}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS did not recover a lost fill. It must notice the gap in MsgSeqNum(34), ask for a resend, and book
          the fill that comes with PossDupFlag(43)=Y.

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
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit,
          Price: 1.00, PossDupFlag: Y}
        hint: The OMS did not resend the lost order with PossDupFlag(43)=Y. The venue asks for it after the next
          Heartbeat.
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS lost track of an order that it had resent.

  - id: poss-dup-fill
    name: A fill that is repeated with PossDupFlag is booked once
    rule: "FIX session: resends"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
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
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: poss_resend}
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS booked a PossResend fill twice. It comes under a new MsgSeqNum(34), so only its ExecID(17) shows
          that it is a repeat.
      - cancel_order: {order_id: "${order_id}"}

  - id: fill-while-disconnected
    name: A fill that is made while the OMS is away is recovered
    rule: "FIX session: resends"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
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
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: garble}
      - fill: {order_id: "${order_id}", quantity: 4}
      - ask: {order: A, status: partially_filled, cum_qty: 4, leaves_qty: 6}
        hint: The OMS mishandled a garbled fill. It must ignore a message with a wrong CheckSum(10), not count it, and
          recover it when the next message shows the gap.
      - cancel_order: {order_id: "${order_id}"}

  - id: fragmented-message
    name: A fill that arrives in pieces is read
    rule: "FIX session: garbled input"
    steps:
      - instruct: {text: "Buy 10 ${series} at a limit of 1.00.",
          do: new_order, order: A, side: buy, type: limit, quantity: 10, price: 1.00}
      - receive: {MsgType: NewOrderSingle, Symbol: "${series}", Side: buy, OrderQty: 10, OrdType: limit, Price: 1.00}
      - expect: {ExecType: new, OrderID: {capture: order_id}}
      - fault: {kind: fragment}
      - fill: {order_id: "${order_id}"}
      - ask: {order: A, status: filled, cum_qty: 10, leaves_qty: 0}
        hint: The OMS takes each read from the socket for a whole message. BodyLength(9) says where a message ends.

  - id: venue-logout
    name: The venue's Logout is answered
    rule: "FIX session: heartbeats and logout"
    steps:
      - logout: {text: This Logout is part of the certification.}
      - receive: {MsgType: Logout}
        within: heartbeat
        hint: The OMS did not answer a Logout with its own before it closed the connection.
      - instruct: {text: "Log on again, unless the OMS does so by itself.", do: log_on}
      - receive: {MsgType: Logon}
      - sync

  - id: logout
    name: The OMS logs out in good order
    rule: "FIX session: heartbeats and logout"
    steps:
      - instruct: {text: "Log out.", do: log_out}
      - receive: {MsgType: Logout}
        hint: The OMS must send a Logout before it closes the connection.
      - expect: {MsgType: Logout}
      - instruct: {text: "Log on again, unless the OMS does so by itself.", do: log_on}
      - receive: {MsgType: Logon}
      - sync
