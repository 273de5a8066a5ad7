import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fixgw.settings.errors import InputError, Place
from fixgw.settings.reader import MAX_BYTES, parse_yaml, read_yaml


def read(tmp_path, data):
    (tmp_path / "f.yaml").write_bytes(data)
    return read_yaml(tmp_path / "f.yaml")


@pytest.mark.parametrize("typed", ["Y", "NO", "on", "010", "0x1F", "1.10", "1e3", "09:30", "2035-12-21", "null", "~"])
def test_a_scalar_stays_as_typed(typed):
    assert parse_yaml(f"{typed}: {typed}", "f").plain() == {typed: typed}


def test_an_empty_value_differs_from_empty_text():
    assert parse_yaml("a:\nb: ''", "f").plain() == {"a": None, "b": ""}


def test_keys_and_values_know_their_place():
    root = parse_yaml("# note\nSteps:\n  - send: {Side: sell}\n", "f")
    side = root.find(["steps", 0, "send", "side"])
    assert (side.key_place, side.place) == (Place("f", 3, 12), Place("f", 3, 18))
    assert root.find(["steps", 0, "absent", "send"]).place == Place("f", 3, 5)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, mark, encoding, ending):
    root = read(tmp_path, mark + f"a: 1{ending}b: café €5{ending}".encode(encoding))
    assert root.plain() == {"a": "1", "b": "café €5"}
    assert root.find("b").place.line == 2


@pytest.mark.parametrize(
    "data", ["a: é\nb: ".encode() + b"\xe9", b"a: 1\nb: \x81", "a: 1\nb: 2".encode("utf-16")[:-1]], ids=repr
)
def test_damaged_text_is_refused_at_its_place(tmp_path, data):
    with pytest.raises(InputError, match=r"line 2, column 4: .*save the file as UTF-8"):
        read(tmp_path, data)


def test_aliases_and_merge_keys():
    root = parse_yaml("- &base {a: 1, b: 2}\n- {A: 3, <<: *base}\n- *base", "f")
    assert root.plain() == [{"a": "1", "b": "2"}, {"A": "3", "b": "2"}, {"a": "1", "b": "2"}]


def test_document_markers_are_allowed():
    assert parse_yaml("---\na: 1\n---\n", "f").plain() == {"a": "1"}


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12))
STAIRS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\nA: 3", "line 3, column 1: the key 'A' is given twice; the first is on line 1"),
        ("a: 1\n---\nb: 2", "line 3, column 1: a second YAML document"),
        ("a: !!python/name:len ''", "line 1, column 4: YAML tags are not read"),
        ("a: &a [*a]", "no complete anchor"),
        ("[a]: 1", "a key must be plain text"),
        ("<<: 1", "<< takes a mapping"),
        ("a: 1\nb: 35=D\x0111=A", "line 2, column 8: YAML does not allow the control character U+0001"),
        ("a:\n\tb: 1", "line 2 has a tab"),
        ("a:\u20031\nb: 2", "line 1 has a tab or a no-break space"),
        ("```yaml\na: 1\n```", "at '`'"),
        ("a: [1, 2\nb: 3", "starts on line 1"),
        ("[" * 500 + "]" * 500, "nested more than 32 deep"),
        (STAIRS, "nested more than 32 deep"),
        (LAUGHS, "aliases expand to more than"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_bad_yaml_is_explained(text, message):
    with pytest.raises(InputError) as caught:
        parse_yaml(text, "f")
    assert message in str(caught.value)


def test_no_break_spaces_in_the_layout_read_as_plain_ones():
    clean = "a:\n  - b: 1  # note\n    c: [x]\nd: e\n"
    assert parse_yaml(clean.replace(" ", "\xa0"), "f") == parse_yaml(clean, "f")


def test_a_no_break_space_inside_a_value_stays():
    assert parse_yaml("a: b\xa0c", "f").plain() == {"a": "b\xa0c"}


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[DEFAULT]\nConnectionType=acceptor\n\n[SESSION]\nTargetCompID=A", "SenderCompID in its comp_id"),
        ("# UAT\n\n[default]\n# ours\nConnectionType = initiator", "your initiator.*TargetCompID in its comp_id"),
        ("[DEFAULT]\n[SESSION]\nBeginString=FIX.4.2", "fixgw init"),
    ],
)
def test_a_quickfix_settings_file_is_recognised(text, advice):
    with pytest.raises(InputError, match=f"^f: this is a QuickFIX settings file.*{advice}"):
        parse_yaml(text, "f")


def test_a_list_that_looks_like_a_quickfix_heading_is_yaml():
    assert parse_yaml("[default]\n", "f").plain() == ["default"]


def test_a_file_that_cannot_be_used_is_named(tmp_path):
    with pytest.raises(InputError, match=r"f\.yaml: the file is larger than the limit"):
        read(tmp_path, b"#" * (MAX_BYTES + 1))
    with pytest.raises(InputError, match=r"absent\.yaml: cannot read the file"):
        read_yaml(tmp_path / "absent.yaml")
    with pytest.raises(InputError, match="cannot read the file"):
        read_yaml(tmp_path)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("ab:-?,[]{}&*!|>'\"#%<\\ \t\n\xa0\u2028", max_size=30))
def test_any_text_is_read_or_refused_with_a_line(text):
    try:
        said = str(parse_yaml(text, "f").place)
    except InputError as error:
        said = str(error)
    assert said == "f" or said.startswith("f, line ")
