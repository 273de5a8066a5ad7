import re

import pytest
from pydantic import ValidationError

from fixgw.venue import views
from fixgw.venue.errors import ActionRefused
from fixgw.venue.faults.line import FRAGMENT_PAUSE_MS
from tests.support.broker import Broker, body, expect


def fault(harness, kind, **arguments):
    harness.act("fault", session="BROKER1", kind=kind, **arguments)


def shown(harness):
    return views.sessions(harness.venue, None, 1)["items"][0]


def raw_writes(broker):
    broker.write = (writes := []).append
    return writes


def test_drop_loses_so_many_application_messages_of_one_session(harness, broker):
    other = harness.broker("BROKER2")
    fault(harness, "drop", count=2)
    expect(other.order("11=A"), "150=0")
    expect(broker.send("1", "112=T"), "35=0|34=2")
    expect(broker.order("11=A") + broker.order("11=B") + broker.order("11=C"), "11=C|34=5")
    expect(broker.resend(3), "11=A|43=Y", "11=B|43=Y", "11=C|43=Y")


def test_a_fault_without_end_spares_resends_outlives_the_connection_and_is_cleared(harness, broker):
    fault(harness, "drop", count=0)
    expect(broker.order("11=A"))
    expect(broker.resend(2), "11=A|43=Y")
    broker.hang_up()
    expect(broker.log_on(), "35=A")
    expect(broker.order("11=B"))
    fault(harness, "clear")
    expect(broker.order("11=C"), "11=C")
    assert broker.link.line is None


def test_a_fault_can_name_an_admin_message(harness, broker):
    fault(harness, "drop", msg_type="Heartbeat")
    expect(broker.order("11=A") + broker.send("1", "112=X") + broker.send("1", "112=Y"), "11=A", "112=Y")


def test_garble_changes_only_the_checksum(harness, broker):
    writes = raw_writes(broker)
    fault(harness, "garble")
    broker.order("11=A")
    [kept] = harness.venue.store.journal.sent("BROKER1", 0, 2, 2)
    assert writes[0][:-4] == kept[:-4]
    assert int(writes[0][-4:-1]) != sum(writes[0][:-7]) % 256


def test_wrong_length_leaves_the_checksum_right(harness, broker):
    writes = raw_writes(broker)
    fault(harness, "wrong_length")
    broker.order("11=A")
    _, length, rest = writes[0][:-7].split(b"\x01", 2)
    assert length == b"9=%d" % (len(rest) - 5)
    assert int(writes[0][-4:-1]) == sum(writes[0][:-7]) % 256


def test_a_misstated_fill_is_true_when_it_is_resent(harness, broker):
    [ack] = broker.order("11=A|38=10")
    writes = raw_writes(broker)
    fault(harness, "misstate")
    harness.act("fill", order_id=ack[37], quantity=4)
    broker.resend(3)
    first, again = ({*each.split(b"\x01")} for each in writes)
    assert first >= {b"32=5", b"14=5", b"151=5"}
    assert again >= {b"32=4", b"14=4", b"151=6"}


@pytest.mark.parametrize(
    ("tag", "around"), [(11, rb"\x0111=Y\x01"), (97, rb"\x0152=[^\x01]+\x0197=Y\x01"), (198, rb"\x01198=Y\x0110=")]
)
def test_set_field_changes_a_field_or_adds_it_where_it_belongs(harness, broker, tag, around):
    writes = raw_writes(broker)
    fault(harness, "set_field", tag=tag, value="Y")
    broker.order("11=A")
    assert re.search(around, writes[0])
    assert writes[0].count(b"\x01%d=" % tag) == 1


def test_set_field_refuses_a_field_of_the_frame(harness, broker):
    with pytest.raises(ValidationError, match="see wrong_length and garble"):
        fault(harness, "set_field", tag=9)


def test_repeat_writes_the_same_bytes_twice(harness, broker):
    writes = raw_writes(broker)
    fault(harness, "repeat")
    broker.order("11=A")
    [kept] = harness.venue.store.journal.sent("BROKER1", 0, 2, 2)
    assert b"".join(writes) == 2 * kept


def test_silence_drops_everything_until_the_next_logon(harness, broker):
    fault(harness, "silence")
    expect(broker.order("11=A") + broker.send("1", "112=T"))
    broker.hang_up()
    expect(broker.log_on(), "35=A|34=4")
    expect(broker.order("11=B"), "11=B")


@pytest.mark.parametrize(
    ("arguments", "fields", "following"),
    [
        ({"skip": 5}, {b"36=8"}, b"34=8"),
        ({"gap_fill": True}, {b"123=Y", b"36=3"}, b"34=3"),
        ({"new_seq_no": 1}, {b"36=1"}, b"34=3"),
    ],
)
def test_the_venue_goes_on_from_its_sequence_reset_but_never_back(harness, broker, arguments, fields, following):
    writes = raw_writes(broker)
    harness.act("sequence_reset", session="BROKER1", **arguments)
    broker.order("11=A")
    assert {*writes[0].split(b"\x01")} >= {b"35=4", b"34=2", *fields}
    assert following in writes[1].split(b"\x01")


def test_the_venue_asks_again_only_for_what_it_has_had(harness, broker):
    writes = raw_writes(broker)
    harness.act("resend_request", session="BROKER1")
    assert {*writes[0].split(b"\x01")} >= {b"35=2", b"7=1", b"16=0"}
    with pytest.raises(ActionRefused, match="has sent only up to 1"):
        harness.act("resend_request", session="BROKER1", begin=2)


def test_fragments_are_written_apart_even_on_a_manual_clock(start):
    harness = start(clock="manual")
    broker = harness.broker()
    writes = raw_writes(broker)
    fault(harness, "fragment")
    broker.order("11=A")
    broker.order("11=B")
    for written in (1, 2, 3):
        assert harness.venue.tick(harness.now) == FRAGMENT_PAUSE_MS
        assert len(writes) == written
        harness.wait(FRAGMENT_PAUSE_MS / 1000)
    assert b"".join(writes) == b"".join(harness.venue.store.journal.sent("BROKER1", 0, 2, 3))


def test_each_repeated_message_is_repeated_once(harness, broker):
    fault(harness, "duplicate", count=0)
    fault(harness, "poss_resend", count=0)
    first, duplicate, resent = broker.order("11=A|50=DESK")
    assert body(duplicate) == body(first) | {43: "Y", 122: first[52]}
    assert body(resent) == body(first) | {97: "Y"}
    assert [each[34] for each in (first, duplicate, resent)] == ["2", "2", "3"]
    harness.crash()
    expect(broker.log_on(), "35=A|34=4")


def test_a_possible_resend_comes_before_the_answer_to_the_next_message_of_the_same_read(harness, broker):
    fault(harness, "poss_resend")
    data = broker.encode("D", broker.terms("11=A")) + broker.encode("1", "112=T")
    expect(broker.send_bytes(data), "11=A|97=", "11=A|97=Y", "112=T")


def test_a_delay_runs_on_a_real_clock_too(harness, broker):
    fault(harness, "delay", seconds=0.05)
    expect(broker.order("11=A") + broker.send("1", "112=T"))
    assert harness.venue.tick(harness.now) == 50
    harness.wait(0.05)
    expect(broker.take(), "11=A", "112=T")


@pytest.mark.parametrize(
    ("action", "arguments", "after"),
    [
        ("fault", {"session": "BROKER1", "kind": "clear"}, []),
        ("reset", {}, []),
        ("logout", {"session": "BROKER1"}, ["35=5"]),
    ],
)
def test_what_ends_a_delay_early(harness, broker, action, arguments, after):
    fault(harness, "delay", seconds=60)
    expect(broker.order("11=A"))
    harness.act(action, **arguments)
    expect(broker.take(), "11=A", *after)


def test_a_delay_holds_no_more_than_the_limit_on_unsent_bytes(start):
    harness = start(limits={"unsent_bytes": 1024})
    broker = harness.broker()
    fault(harness, "delay", seconds=60)
    assert [report[11] for number in range(6) for report in broker.order(f"11={number}")][:4] == list("0123")


def test_a_delayed_message_that_a_disconnect_loses_is_resent(harness, broker):
    fault(harness, "delay", seconds=60)
    broker.order("11=A")
    harness.act("disconnect", session="BROKER1")
    assert not broker.connected
    expect(broker.log_on(), "35=A|34=3")
    expect(broker.resend(2), "11=A|43=Y", "35=4")


def test_drop_inbound_loses_an_order_that_comes_with_the_logon(harness, broker):
    broker.hang_up()
    fault(harness, "drop_inbound")
    broker.link = harness.venue.connect(broker, "peer", harness.now)
    data = broker.encode("A", "98=0|108=0") + broker.encode("D", broker.terms("11=A")) + broker.encode("0")
    expect(broker.send_bytes(data), "35=A", "35=2|7=3|16=0")


def test_a_muted_heartbeat_leaves_no_gap_and_test_requests_are_answered(harness):
    broker = Broker(harness, "BROKER1", "PHLX")
    broker.log_on("108=30")
    fault(harness, "mute_heartbeats")
    harness.wait(30)
    expect(broker.take())
    expect(broker.send("1", "112=T"), "35=0|34=2|112=T")
    harness.wait(30)
    expect(broker.take(), "35=0|34=3")


def test_sessions_show_what_is_active_until_a_reset(harness, broker):
    fault(harness, "delay", seconds=1.5, count=3, msg_type="execution_report")
    fault(harness, "unknown_tag", count=0, msg_type="9")
    harness.act("throttle", session="BROKER1", messages_per_second=7)
    broker.order("11=A")
    assert shown(harness)["throttle"] == 7
    assert shown(harness)["faults"] == [
        {"kind": "delay", "remaining": 2, "msg_type": "8", "seconds": 1.5},
        {"kind": "unknown_tag", "remaining": None, "msg_type": "9", "tag": 9999, "value": "X"},
    ]
    harness.act("reset")
    assert (shown(harness)["throttle"], shown(harness)["faults"]) == (None, [])


def test_sequence_numbers_that_are_set_survive_a_crash(harness, broker):
    harness.act("set_seqnums", session="BROKER1", next_out=10)
    harness.crash()
    expect(broker.log_on(), "35=A|34=10")
    expect(broker.resend(2), "35=4|34=2|36=11")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"kind": "delay"}, "needs seconds"),
        ({"kind": "drop", "seconds": 1}, "takes no seconds"),
        ({"kind": "clear", "count": 2}, "takes no count"),
        ({"kind": "drop", "msg_type": "Fill"}, "is not a MsgType"),
        ({"kind": "hold", "msg_type": "D"}, "only cancels"),
        ({"kind": "poss_resend", "msg_type": "0"}, "only an application message"),
        ({"kind": "drop_inbound", "msg_type": "A"}, "a Logon cannot"),
        ({"kind": "unknown_tag", "value": "a\x0158=b"}, "one line of text"),
    ],
)
def test_a_fault_that_makes_no_sense_is_refused(harness, broker, arguments, cause):
    with pytest.raises(ValidationError, match=cause):
        fault(harness, **arguments)


@pytest.mark.parametrize("action", ["disconnect", "logout", "test_request"])
def test_an_action_on_a_connection_needs_one(harness, broker, action):
    broker.hang_up()
    for session, status in (("BROKER1", 409), ("NOBODY", 422)):
        with pytest.raises(ActionRefused) as refusal:
            harness.act(action, session=session)
        assert refusal.value.status == status
