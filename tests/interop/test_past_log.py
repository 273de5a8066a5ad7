"""The log that QuickFIX writes of a session with real gaps passes `fixgw certify --log`."""

import pytest

from fixgw.certify.past.grading import grade_log
from fixgw.reports.results import Outcome
from tests.certify.past.writer import failures, with_outcome
from tests.interop.initiator import Initiator
from tests.interop.messages import BUY, SELL, cancel, limit
from tests.support.quickfix import FIX42_XML, FIX44_XML, needs_quickfix

pytestmark = needs_quickfix


@pytest.mark.parametrize(("name", "dictionary"), [("PAST44", FIX44_XML), ("PAST42", FIX42_XML)], ids=["fix44", "fix42"])
def test_quickfix_passes_from_its_own_log(engine, venue, tmp_path, name, dictionary):
    oms = Initiator(engine, name, venue.port, tmp_path, dictionary)
    oms.wait_for_logon()

    def send(msg_type, fields):
        oms.send(msg_type, fields if msg_type == "F" else fields | {21: "1"})
        assert oms.read()

    send("D", limit("A", BUY, 10, "1.00"))
    for kind in ("drop_inbound", "drop"):
        venue.perform("fault", session=name, kind=kind)
        send("D", limit(kind, BUY, 1, "0.50"))
    send("G", limit("A2", BUY, 5, "1.00") | {41: "A"})
    oms.log_out()
    oms.wait_for_logout()
    oms.send("D", limit("OFFLINE", SELL, 1, "2.00") | {21: "1"})
    oms.log_on()
    send("F", cancel("A3", "A2", BUY) | {38: 5})
    oms.log_out()
    oms.wait_for_logout()

    (log,) = (tmp_path / "log").glob(f"*-{name}-*.messages.current.log")
    result = grade_log(log, None, None)
    assert failures(result) == {}
    assert result.verdict == "passed"
    assert with_outcome(result, Outcome.PASSED) >= {
        *("logon", "logout", "numbers", "reconnects", "gaps", "resends", "resend-flags", "resend-content"),
        *("gap-fills", "resent-as-new", "clordids", "dead-orders", "chains", "side-and-series", "framing"),
    }
    assert [warning for case in result.cases for warning in case.warnings] == []
