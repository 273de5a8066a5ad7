"""Dictionary files as vendors ship them, as editors save them, and as nobody should."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixgw.dialects.bodies import body_of, text_of
from fixgw.wire.decoding import decode
from fixgw.wire.quickfix_xml import MAX_BYTES, MAX_DEPTH, DictionaryError, data_dictionary, read_dictionary
from fixgw.wire.standard import FIX42, FIX44, pure_standard
from tests.support.quickfix import FIX44_XML, needs_quickfix
from tests.wire.samples import HEADER, LOGON, read, seeded, wire

VENDOR = """<?xml version="1.0" encoding="UTF-8"?>
<fix type="FIX" major="4" minor="2" servicepack="0">
 <messages>
  <message name="Basket" msgtype="U1" msgcat="app">
   <field name="Desk" required="Y"/>
   <component name="Books" required="N"/>
  </message>
 </messages>
 <components>
  <component name="Books">
   <group name="NoBooks" required="N">
    <field name="Book" required="Y"/>
    <field name="NoteSize" required="N"/>
    <field name="Memo" required="N"/>
    <group name="NoTraders" required="N"><field name="Trader" required="N"/></group>
   </group>
  </component>
 </components>
 <fields>
  <field number="9001" name="Desk" type="CHAR"><value enum="Z" description="ZÜRICH"/></field>
  <field number="9002" name="NoBooks" type="INT"/>
  <field number="9003" name="Book" type="STRING"/>
  <field number="9010" name="NoteSize" type="INT"/>
  <field number="9005" name="Memo" type="DATA"/>
  <field number="9006" name="NoTraders" type="STRING"/>
  <field number="9007" name="Trader" type="STRING"/>
 </fields>
</fix>
"""
BASKET = f"35=U1|{HEADER}9001=Z|"


def edited(old="", new=""):
    assert old in VENDOR
    return read_dictionary(VENDOR.replace(old, new).encode())


def content(dictionary):
    return dictionary.begin_string, dictionary.fields, dictionary.messages, dictionary.components, dictionary.unordered


def refusal(data):
    with pytest.raises(DictionaryError) as caught:
        read_dictionary(data.encode() if isinstance(data, str) else data)
    return caught.value


@pytest.mark.parametrize("dictionary", [FIX42, FIX44, edited()], ids=["4.2", "4.4", "vendor"])
def test_what_is_written_reads_back(dictionary):
    assert content(read_dictionary(data_dictionary(dictionary).encode())) == content(dictionary)


@needs_quickfix
@pytest.mark.parametrize("name", ["FIX40", "FIX41", "FIX42", "FIX43", "FIX44", "FIX50SP2", "FIXT11"])
def test_quickfixs_own_files_are_read(name):
    dictionary = read_dictionary(FIX44_XML.with_name(f"{name}.xml").read_bytes())
    assert name.startswith(dictionary.begin_string.replace(".", ""))
    assert read(LOGON + "1137=9|" * (name == "FIXT11"), dictionary=dictionary).problem is None
    if name in ("FIX42", "FIX44"):
        pure = pure_standard(dictionary.begin_string)
        assert all(dictionary.body_layout(code) == pure.body_layout(code) for code in pure.messages)
        assert (dictionary.length_tags, dictionary.admin_types) == (pure.length_tags, pure.admin_types)


def test_a_vendors_message_is_read_decoded_and_copied():
    vendor, books = edited(), "9002=2|9003=A|9010=3|9005=a|b|9006=1|9007=T|9003=B|"
    message = read(BASKET + books, dictionary=vendor)
    assert message.problem is None
    assert text_of(body_of(message, [9002])).encode() == wire(books)
    assert [field.depth for field in decode(message.raw, vendor)][-8:] == [0, 1, 1, 1, 1, 2, 1, 0]


@pytest.mark.parametrize(
    ("body", "tag"), [("9002=-1|", 9002), ("9002=1|9003=A|9006=x|", 9006), ("9002=1|9003=A|9010=-7|9005=a|", 9010)]
)
def test_a_count_or_a_length_has_no_sign_whatever_its_type(body, tag):
    problem = read(BASKET + body, dictionary=edited()).problem
    assert (problem.reason, problem.tag) == (6, tag)


def test_a_field_that_the_venue_computes_with_keeps_its_format():
    vendor = edited('"9003" name="Book"', '"44" name="Book"')
    assert read(f"{BASKET}9002=1|44=1.5|", dictionary=vendor).problem is None
    assert read(f"{BASKET}9002=1|44=abc|", dictionary=vendor).problem.reason == 6


@pytest.mark.parametrize(
    "data",
    [
        *(
            VENDOR.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
        ),
        VENDOR.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        VENDOR.replace("UTF-8", "cp850").encode("cp850"),
        *(
            VENDOR.replace(old, new).encode()
            for old, new in [
                ("UTF-8", "ISO-8859-1"),
                ("UTF-8", "utf-16"),
                ("\n", "\r\n"),
                ("\n", "\r"),
                ("<?xml", "\n <!-- (c) A & B -->\n<?xml"),
                ("<fields>", "<!------ ours <field/> ------><fields>"),
                ("<fix ", '<!DOCTYPE fix SYSTEM "fix.dtd"><fix xmlns="urn:fix" '),
                ("</fix>\n", "</fix>\n\x1a"),
                ('type="FIX" ', ""),
                (' servicepack="0"', ""),
                ('"Y"', '"y"'),
                ('"Y"', '"true"'),
                (' required="N"', ""),
                ('"Book"', '" Book\u00a0"'),
                ('"9001"', '" 9001 "'),
                ('"CHAR"', '"char"'),
                ('"INT"', '"Integer"'),
                ('"STRING"', '"Alphanumeric"'),
                ("msgtype", "msgType"),
                (' msgcat="app"', ' note="R&D"'),
                ("<messages>", "<header/><trailer/><messages><description>Ours</description>"),
                ("</fields>", '<field number="9003" name="Book" type="STRING"/></fields>'),
                ("</message>", '<field name="Desk" required="N"/></message>'),
                ("</messages>", '<message name="Basket" msgtype="U1"><field name="Desk"/></message></messages>'),
            ]
        ),
    ],
    ids=lambda data: "",
)
def test_a_file_as_it_is_really_saved_reads_like_a_clean_one(data):
    assert content(read_dictionary(data)) == content(edited())


def test_a_file_without_the_session_layer_gets_the_standards():
    vendor, pure = edited(), pure_standard("FIX.4.2")
    assert (vendor.header, vendor.trailer, vendor.admin_types) == (pure.header, pure.trailer, set("012345A"))


def test_a_second_definition_of_a_tag_adds_its_name_and_values():
    again = '<field number="9001" name="Office" type="CHAR"><value enum="L"/></field></fields>'
    vendor = edited("</fields>", again)
    assert vendor.fields[9001][1:4] == ("Office", "CHAR", {"Z": "ZÜRICH", "L": "L"})
    assert vendor.body_layout("U1").required == (9001,)


def test_other_values_may_be_allowed_and_still_have_a_format():
    vendor = edited('type="CHAR"', 'type="CHAR" allowOtherValues="true"')
    assert read(BASKET.replace("=Z", "=Q"), dictionary=vendor).problem is None
    assert read(BASKET.replace("=Z", "=QQ"), dictionary=vendor).problem.reason == 6
    assert read(BASKET.replace("=Z", "=Q"), dictionary=edited()).problem.reason == 5


def test_data_with_no_length_is_text_and_an_empty_group_is_a_field():
    assert read(f"{BASKET}9002=1|9003=A|9005=a|", dictionary=edited("NoteSize", "Rank")).problem is None
    assert 9006 not in edited('<field name="Trader" required="N"/>', "").count_tags


def test_a_component_may_be_named_header():
    assert edited('"Books"', '"Header"').body_layout("U1") == edited().body_layout("U1")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('<field name="Desk"', '<field name="Dsk"', 5, "'Dsk' is not in <fields>; did you mean 'Desk'?"),
        ('"Books" required', '"Boks" required', 6, "did you mean 'Books'?"),
        ('<field name="Desk"', '<feild name="Desk"', 5, "did you mean 'field'?"),
        ('"Desk" required', '"Desk" requried', 5, "did you mean 'required'?"),
        ('"Desk" required="Y"', '"Desk" required="C"', 5, "write Y or N"),
        (' msgtype="U1"', "", 4, "<message> has no msgtype"),
        ('"9003"', '"90O3"', 22, "number is '90O3'"),
        ('"9003"', '"0"', 22, "from 1 to"),
        ('"9007" name="Trader"', '"9007" name="Book"', 26, "tags 9003 and 9007 are both named 'Book'"),
        ('"9007" name="Trader"', '"9007" name="Trader!"', 26, "cannot be the name"),
        (' major="4"', "", 2, "<fix> has no major"),
        ("</message>", "", 8, "mismatched tag, inside the element 'message' of line 4"),
        ("<fields>", "<!-- <fields>", 19, "not valid XML"),
        ("<messages>", '<messages><field name="Desk"/>', 3, "it takes <message>"),
        ("<messages>", '<header><field name="Desk"/></header><messages>', 3, "lacks BeginString(8)"),
        ('<field name="Trader"', '<component name="Books"', 15, "contains itself: 'Books' > 'Books'"),
        ('<field name="Trader"', '<field name="NoTraders"', 15, "its own count field"),
        ("<fix ", '<!DOCTYPE fix [<!ENTITY a "b">]><fix ', 2, "no DTD or entity is loaded"),
        ("<fix ", '<!DOCTYPE fix SYSTEM "fix.dtd"><fix a="&b;" ', 2, "undefined entity"),
        (VENDOR, "<repository/>", 1, "that of a QuickFIX dictionary is <fix>"),
        (VENDOR, "[DEFAULT]", 1, "not valid XML"),
        (VENDOR, " \n", None, "empty"),
    ],
    ids=lambda part: str(part)[:20],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_mistake_has_its_line_and_its_cause(old, new, line, words, line_end):
    error = refusal(VENDOR.replace(old, new).replace("\n", line_end))
    assert (error.line, words in str(error)) == (line, True), error


def chain(length, uses=1, order=list):
    """Components, each of which holds the next."""
    links = [
        f'<component name="C{number}">' + f'<component name="C{number + 1}"/>' * uses + "</component>"
        for number in range(1, length)
    ]
    last = f'<component name="C{length}"><field name="Book"/></component>'
    text = VENDOR.replace("</components>", "".join(order(links)) + last + "</components>")
    return text.replace("</message>", '<component name="C1"/></message>')


@pytest.mark.parametrize("order", [list, reversed])
def test_the_limits(order):
    assert 9003 in read_dictionary(chain(MAX_DEPTH, order=order).encode()).body_layout("U1").tags
    for length in (MAX_DEPTH + 1, 5000):
        assert "limit of 32 deep" in str(refusal(chain(length, order=order)))
    assert "limit of 1,000,000 fields" in str(refusal(chain(30, uses=4, order=order)))
    assert "nested over the limit" in str(refusal("<fix>" + "<a>" * 5000))
    assert "limit of 4,194,304 bytes" in str(refusal(VENDOR + " " * MAX_BYTES))


@seeded
@given(
    st.lists(st.tuples(st.integers(0, 27), st.integers(0, 27)), max_size=3), st.integers(0, 1100), st.binary(max_size=2)
)
def test_any_damage_gives_a_usable_dictionary_or_a_dictionary_error(copies, place, junk):
    lines = VENDOR.encode().splitlines()
    for source, target in copies:
        lines[target] = lines[source]
    data = b"\n".join(lines)
    try:
        dictionary = read_dictionary(data[:place] + junk + data[place:])
    except DictionaryError:
        return
    assert read(f"{BASKET}9002=1|9003=A|9010=1|9005=a|9006=1|9007=T|", dictionary=dictionary).fields[34] == "2"
