"""Our tables, held against QuickFIX's FIX42.xml and FIX44.xml."""

from importlib.metadata import distributions
from xml.etree import ElementTree

import pytest

from fixgw.wire.dictionary import DictionaryError, Field, MessageType, all_tags
from fixgw.wire.message import RejectReason
from fixgw.wire.quickfix_xml import data_dictionary
from fixgw.wire.standard import FIX42, FIX44, STANDARDS, label, pure_standard, tag_named
from tests.support.quickfix import FIX42_XML, FIX44_XML, needs_quickfix
from tests.wire.samples import ORDER, framed, read

STOCK = {"FIX.4.2": FIX42_XML, "FIX.4.4": FIX44_XML}
FROM_FIX42 = {47, 204, 205, 76, 109, 439, 440, 79}
PLACEHOLDER = "ISO Country Code"  # listed as a value of SettlLocation(166), and meaning any country's code


@pytest.fixture(
    scope="module",
    params=[*(pytest.param((each, True), marks=needs_quickfix) for each in STOCK), *((each, False) for each in STOCK)],
    ids=str,
)
def xml(request):
    """A dictionary in XML, and the one of ours that should be the same."""
    version, is_stock = request.param
    if is_stock:
        return ElementTree.parse(STOCK[version]).getroot(), pure_standard(version)
    return ElementTree.fromstring(data_dictionary(STANDARDS[version])), STANDARDS[version]


def theirs(element, components, tags, required=True):
    """Each field as (tag, required, a group's members), with components spelled out."""
    for child in element:
        name, needed = child.get("name"), required and child.get("required") == "Y"
        if child.tag == "component":
            yield from theirs(components[name], components, tags, needed)
        else:
            yield tags[name], needed, list(theirs(child, components, tags))


def ours(layout):
    return [
        (tag, tag in layout.required, ours(layout.groups[tag]) if tag in layout.groups else []) for tag in layout.tags
    ]


def test_fields_are_the_same(xml):
    root, dictionary = xml
    expected = {
        (int(field.get("number")), field.get("name"), field.get("type")): {
            value.get("enum"): value.get("description") for value in field if value.get("enum") != PLACEHOLDER
        }
        for field in root.find("fields")
    }
    actual = {field[:3]: field.values for field in dictionary.fields.values()}
    assert {key: set(codes) for key, codes in actual.items()} == {key: set(codes) for key, codes in expected.items()}
    # A value's name is no part of FIX. Ours are those of QuickFIX 1.15's FIX44.xml; quickfix-py has a later one's.
    has_our_names = dictionary.begin_string == "FIX.4.4" and not list(distributions(name="quickfix-py"))
    if has_our_names or dictionary in STANDARDS.values():
        assert actual == expected


def test_layouts_are_the_same(xml):
    root, dictionary = xml
    components = {component.get("name"): component for component in root.find("components")}
    messages = {message.get("msgtype"): message for message in root.find("messages")}
    assert {msg_type: message.get("name") for msg_type, message in messages.items()} == dictionary.message_names
    assert ours(dictionary.header) == list(theirs(root.find("header"), components, dictionary.tags))
    assert ours(dictionary.trailer) == list(theirs(root.find("trailer"), components, dictionary.tags))
    for msg_type, message in messages.items():
        assert ours(dictionary.body_layout(msg_type)) == list(theirs(message, components, dictionary.tags)), msg_type


def test_the_additions_to_fix_44():
    pure = pure_standard("FIX.4.4")
    assert FIX44.fields.keys() - pure.fields.keys() == FROM_FIX42 - {79}
    added = {code: FIX44.body_layout(code).tags.keys() - pure.body_layout(code).tags for code in FIX44.messages}
    orders = ("D", "F", "G", "H", "AB", "AC", "s", "t", "u", "q", "AF")
    assert {code: tags for code, tags in added.items() if tags} == dict.fromkeys(orders, FROM_FIX42)


def test_the_additions_to_fix_42():
    pure = pure_standard("FIX.4.2")
    assert FIX42.fields.keys() - pure.fields.keys() == {541, 553, 554}
    added = {code: FIX42.body_layout(code).tags.keys() - pure.body_layout(code).tags - {541} for code in FIX42.messages}
    details = {47, 204, 439, 440, 79}
    expected = {"A": {553, 554}, "D": {79}, "G": {79}, "F": details, "H": details}
    assert {code: tags for code, tags in added.items() if tags} == expected
    for code in ("D", "F", "G", "H", "S", "V", "Z", "a", "c", "e", "i"):
        assert 541 in all_tags(FIX42.body_layout(code))


@needs_quickfix
def test_quickfix_loads_a_variant_of_fix_42_and_validates_by_it(tmp_path):
    import quickfix

    exported = tmp_path / "fixgw.xml"
    spread = MessageType("AB", "NewOrderMultileg", False, ["ClOrdID!", "NoLegs!", "[", "LegRefID", "LegSide", "]"])
    fields = [FIX44.fields[654], FIX44.fields[624], Field(555, "NoLegs", "INT", {})]
    exported.write_text(data_dictionary(FIX42.extended(fields=fields, messages=[spread])), encoding="utf-8")
    dictionary = quickfix.DataDictionary(str(exported))
    assert dictionary.getVersion() == "FIX.4.2"
    assert [dictionary.isRequiredField(code, 55) for code in "Dc"] == [True, False]
    assert dictionary.isFieldValue(35, "AB")
    for text in (f"{ORDER}21=1|541=20351221|79=A|", f"{ORDER.partition('55=')[0].replace('=D', '=AB')}555=1|654=1|"):
        dictionary.validate(quickfix.Message(framed(text, begin="FIX.4.2").decode(), dictionary, True))


@needs_quickfix
def test_quickfix_loads_the_export_and_validates_by_it(tmp_path):
    import quickfix

    exported = tmp_path / "fixgw.xml"
    exported.write_text(data_dictionary(FIX44), encoding="utf-8")
    dictionary = quickfix.DataDictionary(str(exported))
    assert dictionary.isMsgField("D", 204)
    assert not dictionary.isMsgField("0", 204)
    assert dictionary.isRequiredField("D", 11)
    # The binding aborts the process when validate() fails, so it is given a valid message only.
    order = framed(f"{ORDER}47=C|204=0|205=21|453=1|448=A|").decode()
    dictionary.validate(quickfix.Message(order, dictionary, True))


def test_derived_tables():
    assert set("012345A") == FIX44.admin_types
    assert {8, 34, 627, 628} <= FIX44.header_tags
    assert not {10, 11} & FIX44.header_tags
    assert (FIX44.length_tags[89], FIX44.length_tags[96], FIX44.length_tags[355]) == (93, 95, 354)
    assert {str(reason.value): reason.name for reason in RejectReason} == FIX44.fields[373].values


def test_label():
    assert (label(34), label(5000)) == ("MsgSeqNum(34)", "tag 5000")


@pytest.mark.parametrize("dictionary", [FIX42, FIX44])
def test_a_field_is_found_by_its_name_in_either_version(dictionary):
    names = ["OpenClose", "positioneffect", "LASTSHARES", "LastQty", "IDSource", "ExecTransType", "NoLegs", "Nothing"]
    assert [tag_named(name, dictionary) for name in names] == [77, 77, 32, 32, 22, 20, 555, None]


def test_a_dictionarys_own_name_outranks_a_standards():
    assert tag_named("tradetype", FIX44.extended(fields=[Field(9001, "TradeType", "CHAR", {})])) == 9001


def test_a_variant_has_more_fields_values_and_words_and_leaves_its_base_alone():
    variant = FIX42.extended(
        fields=[Field(9001, "Desk", "STRING", {}), Field(204, "Capacity", "INT", {"8": "PROFESSIONAL"})],
        additions={"D": ["Desk!"], "Header": ["ClientID"]},
        optional={"D": [21, 55]},
    )
    order = ORDER.replace("55=XYZ|", "").replace("34=2", "109=F|34=2")
    assert read(f"{order}204=8|9001=X|", dictionary=variant).problem is None
    assert read(f"{ORDER}109=F|9001=X|", dictionary=variant).problem is None
    assert read(f"{order}204=0|9001=X|", dictionary=variant).problem.text.startswith("Capacity(204)")
    assert read(order, dictionary=variant).problem.tag == 9001
    assert {21, 55} <= set(variant.body_layout("G").required) & set(FIX42.body_layout("D").required)
    assert 9001 not in FIX42.fields


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"additions": {"D": ["Acount"]}}, "did you mean 'Account'?"),
        ({"additions": {"AB": ["Account"]}}, "no message with MsgType(35) 'AB'"),
        ({"optional": {"AB": [1]}}, "no message with MsgType(35) 'AB'"),
        ({"additions": {"D": ["[", "Account", "]"]}}, "no count field"),
        ({"additions": {"D": ["NoOrders", "[", "]"]}}, "closes no group"),
        ({"messages": [MessageType("U1", "Mine", False, ["NoOrders", "[", "Account"])]}, "Mine has no ]"),
        ({"fields": [Field(9001, "Account", "STRING", {})]}, "tags 1 and 9001 are both named Account"),
    ],
)
def test_a_variant_that_makes_no_sense_is_refused(change, words):
    with pytest.raises(DictionaryError) as refusal:
        FIX42.extended(**change)
    assert words in str(refusal.value)
