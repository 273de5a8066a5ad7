import pytest

from fixgw.dialects.layout_writer import body_writer
from fixgw.wire.standard import FIX42, FIX44


def written(dictionary, msg_type, fields):
    return body_writer(dictionary, msg_type).write(fields).replace("\x01", "|")


def test_only_fields_and_codes_of_the_version_are_written():
    fields = {326: ("21", "14"), 58: "why", 324: ""}
    assert written(FIX44, "f", fields) == "326=21|58=why|"
    assert written(FIX42, "f", fields) == "326=14|"
    assert written(FIX42, "Y", {262: "", 281: "9"}) == "262=NONE|"
    assert not body_writer(FIX42, "AI")


def test_an_entry_is_in_the_dictionarys_order():
    entries = body_writer(FIX42, "W").group(268)
    assert entries.write({271: 5, 269: "0", 546: "1"}) == "269=0\x01271=5\x01"
    assert entries.template(271, 269, 546)("{5}", "0", "1") == "269=0\x01271={5}\x01"


@pytest.mark.parametrize("sent", [{200: "203601", 205: "05"}, {200: "203601", 541: "20360105"}])
def test_the_expiry_is_in_the_fields_of_the_stock_dictionary(sent):
    for dictionary, expiry in ((FIX42, "205=05"), (FIX44, "541=20360105")):
        fields = body_writer(dictionary, "f").instrument({55: "XYZ", **sent})
        assert written(dictionary, "f", fields) == f"55=XYZ|200=203601|{expiry}|"


def test_a_missing_symbol_follows_the_fields_that_were_sent():
    fields = body_writer(FIX44, "f").instrument({202: "50"})
    assert written(FIX44, "f", fields) == "202=50|55=[N/A]|"
