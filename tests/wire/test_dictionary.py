"""Our table, held against QuickFIX's FIX44.xml."""

from importlib.metadata import distributions
from xml.etree import ElementTree

import pytest

from fixgw.wire.message import RejectReason
from fixgw.wire.quickfix_xml import data_dictionary
from fixgw.wire.standard import FIX44, label
from tests.support.quickfix import FIX44_XML, needs_quickfix
from tests.wire.samples import ORDER, framed

FROM_FIX42 = {47, 204, 205}


@pytest.fixture(scope="module", params=[pytest.param("stock", marks=needs_quickfix), "exported"])
def xml(request):
    """A dictionary in XML, and the tags of ours that it lacks."""
    if request.param == "stock":
        return ElementTree.parse(FIX44_XML).getroot(), FROM_FIX42
    return ElementTree.fromstring(data_dictionary(FIX44)), set()


def theirs(element, components, required=True):
    """Each field as (tag, required, a group's members), with components spelled out."""
    for child in element:
        name, needed = child.get("name"), required and child.get("required") == "Y"
        if child.tag == "component":
            yield from theirs(components[name], components, needed)
        else:
            yield FIX44.tags[name], needed, list(theirs(child, components))


def ours(layout, lacking):
    return [
        (tag, tag in layout.required, ours(layout.groups[tag], lacking) if tag in layout.groups else [])
        for tag in layout.tags
        if tag not in lacking
    ]


def test_fields_are_the_same(xml):
    root, lacking = xml
    expected = {
        (int(field.get("number")), field.get("name"), field.get("type")): {
            value.get("enum"): value.get("description") for value in field
        }
        for field in root.find("fields")
    }
    actual = {field[:3]: field.values for field in FIX44.fields.values() if field.tag not in lacking}
    assert {key: set(codes) for key, codes in actual.items()} == {key: set(codes) for key, codes in expected.items()}
    # A value's name is no part of FIX. Ours are those of QuickFIX 1.15, and quickfix-py has a later one's.
    if not (lacking and list(distributions(name="quickfix-py"))):
        assert actual == expected


def test_layouts_are_the_same(xml):
    root, lacking = xml
    components = {component.get("name"): component for component in root.find("components")}
    messages = {message.get("msgtype"): message for message in root.find("messages")}
    assert {msg_type: message.get("name") for msg_type, message in messages.items()} == FIX44.message_names
    assert ours(FIX44.header, lacking) == list(theirs(root.find("header"), components))
    assert ours(FIX44.trailer, lacking) == list(theirs(root.find("trailer"), components))
    for msg_type, message in messages.items():
        assert ours(FIX44.body_layout(msg_type), lacking) == list(theirs(message, components)), msg_type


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


@pytest.mark.parametrize("msg_type", ["D", "F", "G", "H", "AB", "AC", "s", "q", "AF"])
def test_order_messages_take_the_fix42_tags(msg_type):
    assert set(FIX44.body_layout(msg_type).tags) >= FROM_FIX42


def test_derived_tables():
    assert set("012345A") == FIX44.admin_types
    assert {8, 34, 627, 628} <= FIX44.header_tags
    assert not {10, 11} & FIX44.header_tags
    assert (FIX44.length_tags[89], FIX44.length_tags[96], FIX44.length_tags[355]) == (93, 95, 354)
    assert {str(reason.value): reason.name for reason in RejectReason} == FIX44.fields[373].values


def test_label():
    assert (label(34), label(5000)) == ("MsgSeqNum(34)", "tag 5000")
