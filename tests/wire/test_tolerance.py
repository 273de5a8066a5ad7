"""FIX 4.2's own formats, clearing tags, extra tags, empty values, and copying what was read."""

import pytest

from fixgw.wire.parser import Validation
from fixgw.wire.standard import FIX42, FIX44
from tests.wire.samples import CROSS, HEADER, HEARTBEAT, ORDER, SPREAD, TIME, framed, read, trained

ORDER_42 = f"{ORDER}21=1|"
CANCEL = f"35=F|{HEADER}11=B|41=A|55=XYZ|54=1|60={TIME}|"
REPLACE = f"{ORDER_42.replace('35=D', '35=G')}41=A|"
CLEARING = {76: "111", 109: "FIRM", 439: "222", 440: "SUB", 79: "MM"}
CLEARING_TEXT = "".join(f"{tag}={value}|" for tag, value in CLEARING.items())


def fault(message):
    return message.problem and (message.problem.reason, message.problem.tag)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{ORDER_42}200=203512|205=21|541=20351221|77=O|204=1|", None),
        (f"{ORDER_42}205=01|78=2|79=A|80=1|79=B|354=3|355=a|b|", None),
        (ORDER, (1, 21)),
        (f"{ORDER_42}205=32|", (6, 205)),
        (f"{ORDER_42}205=0|", (6, 205)),
        (f"{ORDER_42}204=8|", (5, 204)),
        (f"{ORDER_42}78=-1|", (6, 78)),
        (f"{ORDER_42}354=-9|355=a|", (6, 354)),
        (f"{ORDER_42}528=A|", (0, 528)),
        (f"{ORDER_42}101=A|", (3, 101)),
        (f"35=2|{HEADER}7=-1|16=0|", (6, 7)),
        (f"35=W|{HEADER}55=X|268=1|269=0|270=1|272=20351232|", (6, 272)),
        (SPREAD, (11, 35)),
    ],
)
def test_fix_42(text, expected):
    assert fault(read(text, dictionary=FIX42)) == expected


def test_a_count_of_type_int_is_part_of_a_shape():
    text = f"{ORDER_42}78=1|79=A|"
    parser = trained(framed(text, begin="FIX.4.2"), dictionary=FIX42)
    assert fault(parser.parse(framed(text.replace("78=1", "78=2"), begin="FIX.4.2"))) == (16, 78)


@pytest.mark.parametrize("level", Validation)
@pytest.mark.parametrize(
    ("dictionary", "text"),
    [
        *((each, text) for each in (FIX42, FIX44) for text in (ORDER_42, CANCEL, REPLACE)),
        (FIX44, f"{SPREAD}555=1|600=A|"),
        (FIX44, f"{SPREAD.replace('=AB', '=AC')}41=Z|555=1|600=A|"),
    ],
)
def test_an_order_may_have_clearing_tags(dictionary, text, level):
    message = read(text + CLEARING_TEXT, level, dictionary=dictionary)
    assert (message.problem, {tag: message.fields[tag] for tag in CLEARING}) == (None, CLEARING)


@pytest.mark.parametrize("level", Validation)
def test_each_side_of_a_cross_has_its_own_clearing_tags(level):
    message = read(f"{CROSS}552=2|54=1|{CLEARING_TEXT}11=A|54=2|11=B|78=1|79=X|439=333|", level)
    first, second = message.groups[552]
    assert (message.problem, first.fields) == (None, {54: "1", 11: "A", **CLEARING})
    assert (second.fields[439], second.groups[78][0].fields, 79 in second.fields) == ("333", {79: "X"}, False)


@pytest.mark.parametrize("level", Validation)
def test_alloc_account_may_stand_in_its_group_and_outside_it(level):
    message = read(f"{ORDER}79=MM|78=2|79=A|539=1|524=P|79=B|", level)
    assert (message.fields[79], [entry.fields[79] for entry in message.groups[78]]) == ("MM", ["A", "B"])
    assert fault(read(f"{ORDER}78=1|79=A|79=B|", level)) == (16, 78)


@pytest.mark.parametrize(("level", "extra_tags"), [(Validation.STRICT, {76}), (Validation.LENIENT, ())])
def test_a_clearing_tag_passes_anywhere_if_an_unknown_one_would(level, extra_tags):
    message = read(f"35=AB|76=a|{SPREAD[6:]}555=2|600=A|76=b|624=1|600=B|76=|", level, extra_tags)
    assert (message.problem, message.fields[76], len(message.groups[555])) == (None, "a", 2)


@pytest.mark.parametrize(
    ("field", "kept"),
    [("18=f", None), ("18=G f 1", "G 1"), ("528=C", None), ("528=A", "A"), ("110=x", None), ("1=", None)],
)
def test_an_extra_tag_loses_what_the_dictionary_does_not_allow(field, kept):
    tag = int(field.partition("=")[0])
    message = read(f"{ORDER}{field}|", extra_tags={tag})
    assert (message.problem, message.fields.get(tag)) == (None, kept)


def test_an_extra_tag_in_a_group_loses_its_value_too():
    message = read(f"{ORDER}453=2|448=A|447=P|452=1|448=B|447=D|", extra_tags={447})
    assert [entry.fields for entry in message.groups[453]] == [{448: "A", 452: "1"}, {448: "B", 447: "D"}]
    assert message.problem is None


def test_an_extra_tag_that_a_message_cannot_do_without_is_still_checked():
    assert fault(read(ORDER.replace("54=1", "54=Z"), extra_tags={54})) == (5, 54)
    assert fault(read(f"{ORDER}453=x|448=A|", extra_tags={453})) == (6, 453)


@pytest.mark.parametrize("tag", [1358, 201])
def test_an_extra_tag_reaches_its_entry(tag):
    text = f"{SPREAD}555=2|600=A|{tag}=1|624=1|600=B|{tag}=0|624=2|"
    assert [leg.fields[tag] for leg in read(text, extra_tags={tag}).groups[555]] == ["1", "0"]
    other = trained(framed(text), extra_tags={tag}).parse(framed(text.replace(f"{tag}=1", f"{tag}=0")))
    assert (other.problem, [leg.fields[tag] for leg in other.groups[555]]) == (None, ["0", "0"])


def test_an_extra_tag_after_a_nested_group_reaches_the_entry_around_it():
    message = read(f"{SPREAD}555=1|600=A|539=1|524=P|1358=1|", extra_tags={1358})
    assert message.groups[555][0].fields[1358] == message.fields[1358] == "1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{ORDER}1=|59=|44=|999=|453=|354=|355=|", None),
        (f"{ORDER}355=|", None),
        (f"35=D|58=|{ORDER[5:]}", None),
        (f"{ORDER}453=2|448=A|58=|447=|448=B|", None),
        (ORDER.replace("11=A", "11="), (1, 11)),
        (f"{ORDER}354=|355=a|", (1, 354)),
        (f"35=|{HEADER}", (4, 35)),
    ],
)
def test_an_empty_value_may_count_as_absent(text, expected):
    message = read(text, allow_empty_values=True)
    assert (fault(message), "" in message.fields.values()) == (expected, False)


def test_a_shape_with_an_empty_value_does_not_swallow_a_full_one():
    parser = trained(framed(f"{ORDER}1=|"), allow_empty_values=True)
    assert parser.parse(framed(f"{ORDER}1=A|")).fields[1] == "A"


@pytest.mark.parametrize(
    ("text", "tag", "level"),
    [(f"{HEARTBEAT}5000=x|", 5000, "standard"), (f"{HEARTBEAT}55=x|", 55, "lenient"), (f"{ORDER}448=A|", 448, None)],
)
def test_each_remedy_does_let_the_tag_in(text, tag, level):
    remedy = read(text).problem.remedy
    assert f"add {tag} to the session's `extra_tags`" in remedy
    assert read(text, extra_tags={tag}).problem is None
    assert f"`validation: {level}`" in remedy if level else "validation" not in remedy
    assert (read(text, Validation(level or "lenient")).problem is None) == bool(level)
