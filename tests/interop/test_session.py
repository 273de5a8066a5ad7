from tests.interop.initiator import VENUE_COMP_ID, Initiator, assert_match
from tests.interop.messages import BUY, SELL, SERIES, enter, limit, rest, traded
from tests.support.quickfix import FIX44_XML, needs_quickfix

pytestmark = needs_quickfix


def test_logon_heartbeat_and_logout(broker):
    broker.log_out()
    broker.wait_for_logout()
    logon = {35: "A", 34: 1, 49: VENUE_COMP_ID, 56: broker.comp_id, 98: 0, 108: 30}
    assert_match(broker.admin, [logon, {35: "0", 34: 2}, {35: "5", 34: 3}])


def test_a_message_type_that_the_venue_does_not_serve(broker):
    broker.send("BE", {923: "U", 924: "4", 553: "someone"})
    (refusal,) = broker.expect({35: "j", 372: "BE", 380: 3})
    assert [refusal[45]] == [message[34] for message in broker.sent if message[35] == "BE"]


def test_a_message_that_breaks_the_dictionary_gets_a_reject_and_the_session_goes_on(broker):
    broker.send("D", limit("A", "Z", 1, "1.00"))
    broker.expect()
    assert_match([message for message in broker.admin if message[35] == "3"], [{371: 54, 372: "D", 373: 5}])
    rest(broker, limit("A", BUY, 1, "1.00"))


def test_fills_while_the_initiator_is_away_reach_it_by_resend(broker, contra):
    rest(broker, limit("A", BUY, 10, "1.00"))
    broker.log_out()
    broker.wait_for_logout()
    enter(contra, limit("S1", SELL, 4, "1.00"), {32: 4})
    enter(contra, limit("S2", SELL, 6, "1.00"), {32: 6})
    broker.log_on()
    resent = {43: "Y"}
    broker.expect(traded("A", 4, "1.00", leaves=6) | resent, traded("A", 6, "1.00", leaves=0, filled=10) | resent)
    assert "2" in [message[35] for message in broker.sent]


def test_the_initiator_does_reject_what_its_dictionary_forbids(engine, venue, tmp_path):
    """Without this, the absence of a Reject in every other test would prove nothing."""
    optional, required = (f"<field name='ComplianceID' required='{flag}' />" for flag in "NY")
    dictionary = tmp_path / "stricter.xml"
    dictionary.write_text(FIX44_XML.read_text(encoding="utf-8").replace(optional, required), encoding="utf-8")
    initiator = Initiator(engine, "STRICTER", venue.port, tmp_path, dictionary)
    initiator.wait_for_logon()
    initiator.send("H", {11: "A", 55: SERIES, 54: BUY})
    assert initiator.read() == []
    initiator.log_out()
    assert_match(initiator.rejects, [{35: "3", 371: 376, 372: "8", 373: 1}])
