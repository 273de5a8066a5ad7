"""Each name in tags.py is the dictionary's own name for that number or code."""

from fixgw.wire.standard import FIX42, FIX44
from fixgw.wire.tags import MsgType, Tag


def folded(name):
    return name.replace("_", "").casefold()


def constants(holder):
    return {name: value for name, value in vars(holder).items() if not name.startswith("_")}


def test_each_tag_has_the_dictionarys_name_and_number():
    numbers = {folded(name): tag for name, tag in (FIX44.tags | FIX42.tags).items()}
    assert constants(Tag) == {name: numbers.get(folded(name)) for name in constants(Tag)} != {}


def test_each_message_type_has_the_dictionarys_name_and_code():
    codes = {folded(name): code for code, name in (*FIX44.message_names.items(), *FIX42.message_names.items())}
    assert constants(MsgType) == {name: codes.get(folded(name)) for name in constants(MsgType)} != {}
