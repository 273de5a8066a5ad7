import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from fixgw.dialects.translation import Translator
from fixgw.settings.dialect_file import DialectFile
from fixgw.settings.dialects import bundled_dialects, load_dialect
from fixgw.settings.errors import InputError
from fixgw.settings.json_schema import dialect_schema
from fixgw.settings.loading import load_settings
from fixgw.wire.quickfix_xml import data_dictionary, read_dictionary
from fixgw.wire.standard import pure_standard
from tests.support.broker import SERIES, expect
from tests.support.speaker import Speaker, pairs, speakers, typed
from tests.support.trader import LEGS, quote_legs

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "dialects.md").read_text(encoding="utf-8")
HOW_TO = re.search(r"```yaml\n(# dialects/acme.yaml\n.*?)```", PAGE, re.DOTALL)[1]
PARTIES = "453=2|448=P1|447=D|452=1|802=1|523=DESK|803=1|448=P2|447=D|452=3"


@pytest.fixture
def write(tmp_path):
    def write(text, name="own.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return write


def vendors(*changes, version="FIX.4.4"):
    """A standard dictionary as XML, in which each pattern is replaced wherever it stands."""
    xml = data_dictionary(pure_standard(version))
    for pattern, new in changes:
        xml, count = re.subn(pattern, new, xml, flags=re.DOTALL)
        assert count, pattern
    return xml


def test_the_how_to(start, write):
    assert len(HOW_TO.splitlines()) < 30
    harness, client, other = speakers(start, write(HOW_TO), "fix44")
    expect(client.order("11=A|77=O"), "35=3|373=1|371=9001|49=ACME")
    other.order("11=S|54=2|38=4")
    expect(client.order("11=A|77=O|9001=D1|38=4|204=4"), "150=0", "150=2|9730=T|9002=UAT|9001=D1")
    assert harness.venue.store.orders.find(2).terms.capacity == "market_maker"
    expect(client.order("11=B|77=O|9001=D1|110=2"), "150=0|59=3", "150=4")
    harness.act("luld", underlying="XYZ", state="limit")
    expect(client.market("11=C|77=O|9001=D1"), "150=8|103=42|58=No market orders in a limit state|9001=D1")


def test_the_page_has_every_key_and_the_error_that_it_shows(write):
    keys = {key.partition(".")[0] for key in re.findall(r"^\| `([\w.]+)` \|", PAGE, re.MULTILINE)}
    assert set(DialectFile.model_fields) - {"meanings"} <= keys
    with pytest.raises(InputError) as raised:
        load_dialect(write(HOW_TO.replace("echo: [Desk]", "echo: [Dsek]"), "acme.yaml"))
    assert f"dialects/{str(raised.value).rpartition('/')[2]}\n" in PAGE


def test_echoed_fields_are_on_every_report_and_survive_a_replace_and_a_restart(start, write):
    path = write("echo: [9001, NoPartyIDs, SecondaryClOrdID]\nadd: {8: {9002: UAT}}")
    harness, client = speakers(start, path)
    client.order(f"11=A|9001=X|526=S|{PARTIES}")
    client.order(f"11=R|9001=X|526=S|{PARTIES}".replace("11=R", "11=R|18=G"))
    harness.act("fill", order_id=1, quantity=2)
    client.replace("11=B|41=A|38=9")
    harness.act("fault", session="BROKER1", kind="hold")
    client.replace(f"11=C|41=B|9001=X|{PARTIES}")
    reports = client.received[1:]
    harness.crash()
    client = Speaker(harness, path, next_out=client.next_out)
    harness.act("bust", exec_id="T1B")
    client.status("11=C")
    client.resend(len(reports) + 2)
    reports += [each for each in client.received if dict(each)[35] == "8"]
    assert {dict(each)[150] for each in reports} == set("08F5EHI")
    for report in map(typed, reports):
        assert all(report.count(f"|{each}|") == 1 for each in ("9001=X", "526=S", PARTIES, "9002=UAT")), report
    expect(client.cancel("11=D|41=C|54=2"), "35=9|9001=X|526=S|453=|9002=")
    expect(client.replace("11=E|41=C|9001=Y"), "150=5|9001=Y|526=S")


def test_a_spreads_legs_have_the_echo_and_a_copy_has_what_it_lists(start, write):
    own, copy = write("echo: [9001, 9003]"), write("extends: fix42\necho: [9001]", "copy.yaml")
    harness, client, listing, plain = speakers(
        start, own, {"dialect": copy, "role": "drop_copy"}, {"dialect": "fix44", "role": "drop_copy"}
    )
    quote_legs(harness)
    client.send("AB", f"11=A|9001=X|9003=Y|54=1|55=XYZ|{LEGS}|60=20260105-15:00:00|38=1|40=2|44=1.20")
    harness.wait(1)
    expect(client.take(), "442=3|9001=X", "442=2|9001=X|9003=Y", "442=2|9001=X")
    expect(listing.take(), *["9001=X|9003="] * 4)
    expect(plain.take(), *["9001=|9003="] * 4)


def test_a_data_field_is_echoed_with_its_length(start, write):
    _, client = speakers(start, write("echo: [EncodedText]\nreports: {accepted: {198: {from: 37}}}"))
    sent = []
    client.write = sent.append
    client.order("11=A|354=5|355=a\x01b=c")
    client.replace("11=B|41=A|354=1")
    assert [b"\x01354=5\x01355=a\x01b=c\x01" in each for each in sent] == [True, True]


def test_an_echoed_group_has_a_limit(start, write):
    _, client = speakers(start, write("echo: [NoPartyIDs]"))
    expect(client.order("11=A|453=40|" + "|".join([f"448={'P' * 500}"] * 40)), "35=3|373=5|371=453")


def test_constants_reach_every_kind_of_message_once(start, write):
    add = "add: {Logon: {9002: A}, 8: {9002: B, Currency: USD}, W: {9002: C}, j: {9002: D}, AI: {9002: E}}"
    harness, client = speakers(start, write(add))
    assert dict(client.received[0])[9002] == "A"
    harness.act("fault", session="BROKER1", kind="poss_resend")
    expect(client.order("11=A"), "9002=B|15=USD", "9002=B|97=Y")
    expect(client.send("V", f"262=M|263=0|264=0|267=1|269=0|146=1|55={SERIES}"), "35=W|9002=C")
    expect(client.send("BE", "923=U|924=1|553=me"), "35=j|9002=D")
    expect(client.send("S", f"117=Q|55={SERIES}|133=2|135=1"), "35=AI|9002=E")


@pytest.mark.parametrize(("digits", "fraction"), [(0, ""), (6, ".000000"), (9, ".000000000")])
def test_timestamp_digits_and_empty_values(start, write, digits, fraction):
    _, client = speakers(start, write(f"timestamp_digits: {digits}\nallow_empty_values: true"))
    time = f"20260105-15:00:00{fraction}"
    expect(client.order("11=A|1= "), f"150=0|1=|52={time}|60={time}")
    expect(client.cancel("11=B|41=Z"), f"35=9|60={time}")


def test_rules_for_comp_ids_and_sub_ids(start, write):
    path = write("require: {Logon: [50, 57]}\nallow: {TargetSubID: [TEST, PROD]}\nlengths: {50: {min: 4, max: 4}}")
    harness = start(session_defaults={"dialect": path})
    for text, tag in (("57=TEST", 50), ("50=ABC|57=TEST", 50), ("50=ABCD|57=DEV", 57)):
        assert f"({tag})" in expect(Speaker(harness, path, logon=None).log_on(f"141=Y|{text}"), "35=5")[58]
    made = Translator(load_dialect(path)).from_standard(pairs("35=A|98=0|108=0|141=Y"))
    assert dict(Speaker(harness, path, logon=typed(made[1:])).received[0])[50] == "TEST"


def test_a_file_can_take_back_what_it_inherits(start, write):
    text = """
extends: phlx
optional: {requests: [SenderSubID]}
lengths: {Account: none}
meanings: {TimeInForce: {0: day, R: day, 3: ioc}}
instructions: {stop: reject}
pending_reports: []
reports: {all: {AvgPx: {from: AvgPx}, Account: {from: Account}, SecondaryOrderID: {from: OrderID}}, busted: {}}
"""
    harness = start(session_defaults={"dialect": write(text)})
    client = Speaker(harness, write(text), needs="55=XYZ|541=20351221|201=1|202=50|204=0|77=O|59=R")
    expect(client.order("11=A|1=LONGERTHANTEN"), "150=0|1=LONGERTHANTEN|198=1|59=R")
    expect(client.order("11=B|40=3|99=1"), "150=8|58=FEATURE NOT SUPPORTED")
    harness.act("fill", order_id=1, quantity=1)
    harness.act("bust", exec_id="T1B")
    expect(client.cancel("11=C|41=A"), "150=1|6=1.00", "20=1", "150=4")


def test_a_vendors_dictionary_is_obeyed(start, write):
    group = '<group name="NoBooks" required="N"><field name="Book" required="Y" /></group>'
    fields = '<field number="9100" name="NoBooks" type="NUMINGROUP" /><field number="9101" name="Book" type="INT" />'
    write(
        vendors(
            ("<fields>", f"<fields>{fields}"),
            (r'(<message name="(?:NewOrderSingle|ExecutionReport)"[^>]*>)', rf"\1{group}"),
            (r'<field name="(LastLiquidityInd|TransactTime)" required="." />', ""),
            (r'(<field name="Last(?:Px|Qty)" required=)"N"', r'\1"Y"'),
            (r'(<field name="(?:ClOrdID|Side)" required=)"Y"', r'\1"N"'),
            (r'<value enum="(99" description="OTHER|C" description="EXPIRED|H" description="TRADE_CANCEL)" />', ""),
        ),
        "Vendor.xml",
    )
    harness, client = speakers(start, path := write("dictionary: Vendor.xml\necho: [NoBooks]"))
    client.needs += "|9100=2|9101=7|9101=8"
    client.terms = lambda text: f"{client.needs}|38=10|40=2|44=1.00|{text}"
    expect(client.order("54=1"), "35=3|373=1|371=11")
    expect(client.order("11=X"), "150=8|103=11")
    expect(client.order("11=Y|54=1|59=6"), "150=8|103=0")
    expect(client.order("11=A|54=1"), "150=0|9100=2|9101=8|31=0|60=")
    harness.act("fill", order_id=3, quantity=1)
    harness.act("bust", exec_id="T1B")
    harness.act("close")
    expect(client.take(), "150=F|851=|31=1.00", "150=4|39=4|58=EXPIRED*")
    assert len(load_dialect(path).warnings) == 2


def test_a_vendors_nested_group_is_echoed_across_a_replace_and_a_restart(start, write):
    inner = '<group name="NoParts" required="N"><field name="Part" required="N" /></group>'
    group = f'<group name="NoFees" required="N"><field name="Fee" required="Y" />{inner}</group>'
    kinds = {"NoFees": "NUMINGROUP", "Fee": "CHAR", "NoParts": "NUMINGROUP", "Part": "STRING"}
    fields = "".join(
        f'<field number="{tag}" name="{name}" type="{kind}" />' for tag, (name, kind) in enumerate(kinds.items(), 9100)
    )
    messages = r'(<message name="(?:NewOrderSingle|OrderCancelReplaceRequest|ExecutionReport)"[^>]*>)'
    write(vendors(("<fields>", f"<fields>{fields}"), (messages, rf"\1{group}")), "Vendor.xml")
    harness, client = speakers(start, path := write("dictionary: Vendor.xml\necho: [NoFees]"))
    first, second = "9100=2|9101=A|9102=2|9103=x|9103=y|9101=B", "9100=1|9101=C"
    client.order(f"11=A|{first}")
    client.replace("11=B|41=A|38=5")
    before = client.received[1:]
    harness.crash()
    client = Speaker(harness, path, next_out=client.next_out)
    harness.act("fill", order_id=1, quantity=1)
    client.replace(f"11=C|41=B|{second}")
    client.cancel("11=D|41=C")
    echoed = [typed(field for field in report if field[0] >= 9100) for report in (*before, *client.received[1:])]
    assert echoed == [first, first, first, second, second]


@pytest.mark.parametrize("dialect", ["fix44", "fix42"])
def test_a_dictionary_that_requires_nothing_cannot_stop_the_venue(start, write, dialect):
    version = load_dialect(dialect).begin_string
    write(vendors(('required="Y"', 'required="N"'), version=version), "Vendor.xml")
    _, client = speakers(start, write(f"extends: {dialect}\ndictionary: Vendor.xml"))
    expect(client.send("1"), "35=0|112=")
    expect(client.order("11=A"), "150=0")
    expect(client.order("11="), "35=3|373=1|371=11")
    for tag in (54, 40, 38, 55):
        expect(client.order(f"11=D{tag}|{tag}="), "150=8")
        expect(client.replace(f"11=G{tag}|41=A|{tag}="), "35=9")
    for msg_type in "FGH":
        expect(client.send(msg_type), "35=3|373=1|371=11")
    expect(client.send("F", "11=B|41=A"), "150=4")


def test_phlxs_reject_can_be_given_the_order_id_that_a_stock_dictionary_requires(start, write):
    (text,) = re.findall(r"`(reports: {rejected: .*?)`", PAGE)
    harness = start(session_defaults={"dialect": (path := write(f"extends: phlx\n{text}"))})
    client = Speaker(harness, path, needs="50=FIRM|55=XYZ|541=20351221|201=1|202=50|204=0|77=O|59=0")
    expect(client.order("11=A|44=1.001"), "150=8|37=1|541=")


@pytest.mark.parametrize("name", bundled_dialects())
def test_a_bundled_dialect_fits_the_schema_and_its_own_published_dictionary(write, name):
    jsonschema.validate(json.loads(json.dumps(yaml.safe_load(bundled_dialects()[name].read_bytes()))), dialect_schema())
    write(data_dictionary(load_dialect(name).published), "Own.xml")
    again = load_dialect(write(f"extends: {name}\ndictionary: Own.xml"))
    assert (again.warnings, again.reports) == ((), load_dialect(name).reports)


def test_the_schema_finds_mistakes():
    validator = jsonschema.Draft7Validator(dialect_schema())
    assert validator.is_valid(json.loads(json.dumps(yaml.safe_load(HOW_TO))))
    wrong = [{"ecko": []}, {"timestamp_digits": 4}, {"meanings": {"47": {"C": "client"}}}, {"reports": {"fil": {}}}]
    assert not any(map(validator.is_valid, wrong))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ecko: [1]", "did you mean 'echo'?"),
        ("extends: phlex", "did you mean 'phlx'?"),
        ("extends: own.yaml", "in a cycle"),
        ("dictionary: None.xml", "cannot read"),
        ("echo: [SecondaryClOrdId2]", "did you mean 'SecondaryClOrdID'?"),
        ("echo: [SenderSubID]", "belongs to the header"),
        ("echo: [ClOrdID]", "would have it twice"),
        ("echo: [851]", "would have it twice"),
        ("echo: [PartyID]", "inside the group NoPartyIDs(453)"),
        ("echo: [Password]", "is a secret"),
        ("require: {NewOrderSingel: [1]}", "did you mean 'NewOrderSingle'?"),
        ("require: {D: [PositionEfect]}", "did you mean 'PositionEffect'?"),
        ("require: {D: [{when: {1: A}}]}", "needs `fields` or `any_of`"),
        ("require: {D: [{fields: 1, when: {Side: buy}}]}", "its code is 1"),
        ("add: {8: {49: X}}", "belongs to the header"),
        ("add: {8: {10: 1}}", "or the trailer"),
        ("add: {8: {Text: X}}", "may have Text(58) already"),
        ("add: {W: {Symbol: X}}", "may have Symbol(55) already"),
        ("{echo: [9001], add: {8: {9001: X}}}", "already"),
        ("add: {8: {TradeDate: today}}", "is no value of TradeDate(75)"),
        ("add: {8: {NoPartyIDs: 1}}", "is a group"),
        ('add: {8: {9002: "A\\x01B"}}', "U+0001"),
        ("add: {8: {9002: }}", "it has no value"),
        ("timestamp_digits: 4", "0, 3, 6 or 9"),
        ("fields: {9001: Account}", "already the name of tag 1"),
        ("fields: {9001: {type: strng}}", "did you mean 'string'?"),
        ("messages: {D: [{NoLegs: 1}]}", "a group as its count field"),
        ("meanings: {47: {C: custmer}}", "did you mean 'customer'?"),
        ("meanings: {47: {CC: customer}}", "is no value of Rule80A(47)"),
        ("meanings: {Text: {A: added}}", "another use"),
        ("instructions: {market: ioc}", "only be accepted or rejected"),
        ("instructions: {all_or_non: ioc}", "did you mean 'all_or_none'?"),
        ("defaults: {OrderQty: 1}", "can have no default"),
        ("lengths: {11: {min: 3, max: 2}}", "min is above max"),
        ("not_served: [Logon]", "session protocol"),
        ("reports: {fil: none}", "did you mean 'fill'?"),
        ("reports: {fill: {ExecType: Z}}", "is no value of ExecType(150)"),
        ("reports: {fill: {ExecID: X}}", "cannot do without"),
        ("reports: {all: {CumQty: none}}", "list it under `optional`"),
        ("reports: {fill: {Text: {from: reason}}}", "only in OrdRejReason(103)"),
        ("require: {Heartbeat: [SenderSubID]}", "only a Logon can need more"),
        ("statuses: {filled: none}", "needs a code"),
        ("reasons: {LULD_LIMIT: {code: 1}}", "did you mean 'LULD_LIMIT_STATE'?"),
    ],
)
def test_a_mistake_names_its_file_and_line(write, text, message):
    with pytest.raises(InputError) as raised:
        load_dialect(path := write(f"# a comment\n{text}\n"))
    assert str(raised.value).startswith(f"{path}, line 2, column ")
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (lambda: "<fix>\n<oops", r"Vendor.xml, line 2: "),
        (lambda: vendors(version="FIX.4.2"), "write 'extends: fix42'"),
        (lambda: vendors((r'<message name="OrderCancelReject".*?</message>', "")), "has no OrderCancelReject"),
        (lambda: vendors((r'<message name="Heartbeat".*?</message>', "")), "has no Heartbeat"),
        (lambda: vendors(('(<field name="ListID" required=)"N"', r'\1"Y"')), r"requires ListID\(66\) in Exec"),
    ],
)
def test_a_dictionary_by_which_the_venue_cannot_speak_is_refused(write, xml, message):
    write(xml(), "Vendor.xml")
    with pytest.raises(InputError, match=message):
        load_dialect(write("dictionary: Vendor.xml"))


def test_a_path_starts_from_the_file_that_names_it(tmp_path, write):
    (tmp_path / "a" / "b").mkdir(parents=True)
    write(data_dictionary(read_dictionary(vendors().encode())), "a/b/Vendor.xml")
    write("dictionary: Vendor.xml\nvalidation: lenient", "a/b/base.yaml")
    write("extends: b/base.yaml", "a/own.yaml")
    write("session_defaults: {dialect: own.yaml}", "a/venue.yaml")
    listed = "sessions: [{comp_id: A}, {comp_id: B, dialect: Auto}, {comp_id: C, validation: strict}]"
    a, b, c = load_settings(write(f"extends: a/venue.yaml\n{listed}", "venue.yaml")).sessions
    assert (a.dialect.source, b.dialect) == (str(tmp_path / "a" / "own.yaml"), None)
    assert [each.options().validation for each in (a, b, c)] == ["lenient", "standard", "strict"]
    with pytest.raises(InputError, match=r"venue.yaml, line 1.*did you mean 'phlx'"):
        load_settings(write("session_defaults: {dialect: phlix}", "venue.yaml"))


def test_an_edited_file_sends_no_field_that_it_has_lost(start, write):
    harness, client = speakers(start, path := write("echo: [9001, 9003]"))
    client.order("11=A|9001=X|9003=Y")
    write("echo: [9001]\nadd: {8: {9002: NEW}}")
    harness.restart()
    client = Speaker(harness, path, next_out=client.next_out)
    expect(client.resend(2)[:1], "150=0|43=Y|9001=X|9003=|9002=NEW")
    expect(client.cancel("11=B|41=A"), "150=4|9001=X|9003=")


def test_no_venue_is_named_in_the_code_of_the_dialects():
    sources = [*(ROOT / "fixgw" / "dialects").glob("*.py"), *(ROOT / "fixgw" / "settings").glob("dialect*.py")]
    named = re.compile(r"\b(phlx|nom|bx|nasdaq|nsdq)\b", re.IGNORECASE)
    assert [path.name for path in sources if named.search(path.read_text(encoding="utf-8"))] == []
