"""Outside `wire` and `dialects`, a tag or a message type is written by its name, and never as a number or a code.

A literal does not say what it means, so this goes by where it stands: as a key, in a collection, beside a name
that speaks of a tag, or as the argument for a parameter that does. A tag in a sentence for people is allowed.
"""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

from fixgw.wire.standard import FIX44
from fixgw.wire.tags import Tag

ROOT = Path(__file__).parent.parent
SOURCES = sorted(path for package in ("fixgw", "matching") for path in (ROOT / package).rglob("*.py"))
EXEMPT = (ROOT / "fixgw" / "wire", ROOT / "fixgw" / "dialects")

# A smaller number is far more often an index or a count, so it is taken for a tag only beside a telling name.
SMALLEST_SUSPECT = 6
KNOWN_TAGS = {*FIX44.fields, *(tag for name, tag in vars(Tag).items() if name.isupper())}
NAMES_A_TAG = re.compile(r"(?i)(?<![a-z])tags?$|^tags?_")
NAMES_FIELDS = re.compile(r"(?i)(?<![a-z])(fields|message|header)$")
NAMES_A_MSG_TYPE = re.compile(r"(?i)msg_?types?$|^_?[a-z]+_types$")
ENCODED_TAG = re.compile(r"(?:(?<![\w.%])|(?<=\\x01))\d+=|\|\d+\)=")
SENTENCE = re.compile(r"[a-z]{2,},? [a-z]{2,}")


def name_of(node):
    """The last name in an expression: `tag` in `field.tag`, and `MSG_TYPE` in `fields.get(Tag.MSG_TYPE)`."""
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.arg(arg=name) | ast.NamedExpr(target=ast.Name(id=name)):
            return name
        case ast.Subscript(slice=key) | ast.Call(func=ast.Attribute(attr="get"), args=[key, *_]):
            return "MSG_TYPE" if name_of(key) == "MSG_TYPE" else ""
    return ""


def literals(node):
    """The constants that an expression is, or holds as a plain collection or a choice."""
    match node:
        case ast.Constant():
            return [node]
        case ast.Tuple(elts=parts) | ast.List(elts=parts) | ast.Set(elts=parts) | ast.MatchOr(patterns=parts):
            return [each for part in parts for each in literals(part)]
        case ast.Call(func=ast.Name(id="frozenset" | "set" | "tuple"), args=[part]) | ast.MatchValue(value=part):
            return literals(part)
        case ast.IfExp(body=one, orelse=other):
            return literals(one) + literals(other)
    return []


def numbers(node, least=1):
    """Its literals that could be a tag: whole numbers, and strings of digits."""
    return [each for each in literals(node) if re.fullmatch("[0-9]+", str(each.value)) and int(each.value) >= least]


def standard_tags(node):
    return [each for each in numbers(node, SMALLEST_SUSPECT) if each.value in KNOWN_TAGS]


def named_as(name, node):
    """The literals of a value that stands beside this name, if the name says that they are tags or message types."""
    if NAMES_A_MSG_TYPE.search(name):
        return [each for each in literals(node) if each.value in FIX44.messages]
    if NAMES_A_TAG.search(name):
        return numbers(node)
    return [each for each in numbers(node) if each.value == getattr(Tag, name.strip("_").upper(), None)]


def used_as_key(container, key):
    if name_of(container) == "match":  # The groups of a regular expression
        return []
    return numbers(key, 1 if NAMES_FIELDS.search(name_of(container)) else SMALLEST_SUSPECT)


def is_encoded(text):
    return bool(ENCODED_TAG.search(text)) and ("\x01" in text or not SENTENCE.search(text))


def parameters_of(trees):
    """For each name of a function, the parameters of every function that has it."""
    found = defaultdict(set)
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.FunctionDef):
            found[node.name].add(tuple(each.arg for each in node.args.args if each.arg not in ("self", "cls")))
    return found


def in_call(call, parameters):
    if isinstance(call.func, ast.Attribute) and call.func.attr in ("get", "pop", "setdefault") and call.args:
        return used_as_key(call.func.value, call.args[0])
    given = [pair for names in parameters.get(name_of(call.func), ()) for pair in zip(names, call.args, strict=False)]
    return [each for name, value in given for each in named_as(name, value)]


def in_comparison(node):
    left, right = node.left, node.comparators[0]
    if isinstance(node.ops[0], ast.In | ast.NotIn) and isinstance(left, ast.Constant):
        return used_as_key(right, left)
    if isinstance(node.ops[0], ast.Eq | ast.NotEq | ast.In | ast.NotIn):
        return named_as(name_of(left), right) + named_as(name_of(right), left)
    return []


def suspects(node, parameters):
    match node:
        case ast.Subscript(value=container, slice=key):
            return used_as_key(container, key)
        case ast.Call():
            return in_call(node, parameters)
        case ast.Compare():
            return in_comparison(node)
        case ast.Tuple(elts=[first, second]) if name_of(first).endswith("MSG_TYPE"):
            return named_as("msg_type", second)
        case ast.Tuple() | ast.List() | ast.Set():
            return standard_tags(node)
        case ast.Dict(keys=keys, values=values):
            types = [
                each
                for key, value in zip(keys, values, strict=True)
                if name_of(key) == "MSG_TYPE"
                for each in named_as("msg_type", value)
            ]
            return types + [each for key in keys for each in standard_tags(key)]
        case (
            ast.Assign(targets=[target, *_], value=value)
            | ast.AnnAssign(target=target, value=value)
            | ast.For(target=target, iter=value)
            | ast.comprehension(target=target, iter=value)
        ):
            return named_as(name_of(target), value)
        case ast.keyword(arg=str(name), value=value):
            return named_as(name, value)
        case ast.Match(subject=subject, cases=cases):
            return [each for case in cases for each in named_as(name_of(subject), case.pattern)]
    return []


def encoded_texts(node):
    """Docstrings are passed over, and an f-string is read as a whole."""
    match node:
        case ast.Expr(value=ast.Constant()):
            return []
        case ast.Constant(value=str(text)):
            return [node] if is_encoded(text) else []
        case ast.Constant(value=bytes(data)):
            return [node] if is_encoded(data.decode("latin-1")) else []
        case ast.JoinedStr(values=parts):
            text = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in parts)
            inner = [each for part in parts if not isinstance(part, ast.Constant) for each in encoded_texts(part)]
            return [node] if is_encoded(text) else inner
    return [each for child in ast.iter_child_nodes(node) for each in encoded_texts(child)]


def named_otherwise(node):
    """Numbers that are known not to be tags: HTTP statuses, and those that get other names in one assignment."""
    match node:
        case ast.Compare(left=left, comparators=[right]) if name_of(left) == "status":
            return literals(right)
        case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
            return [
                value for target, value in zip(targets, values, strict=False) if not named_as(name_of(target), value)
            ]
    return []


def raw_tags(tree, parameters):
    found = {each for node in ast.walk(tree) for each in suspects(node, parameters)}
    found -= {each for node in ast.walk(tree) for each in named_otherwise(node)}
    return sorted(found.union(encoded_texts(tree)), key=lambda node: (node.lineno, node.col_offset))


@pytest.fixture(scope="module")
def trees():
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in SOURCES}


@pytest.fixture(scope="module")
def parameters(trees):
    return parameters_of(trees.values())


def test_no_source_outside_wire_and_dialects_has_a_raw_tag_or_message_type(trees, parameters):
    checked = {path: tree for path, tree in trees.items() if not any(map(path.is_relative_to, EXEMPT))}
    assert {path.relative_to(ROOT).parts[0] for path in checked} == {"fixgw", "matching"}
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}: {ast.unparse(node)}"
        for path, tree in checked.items()
        for node in raw_tags(tree, parameters)
    ]
    assert not found, "Use Tag.X, MsgType.X and encoded() in place of:\n" + "\n".join(found)


@pytest.mark.parametrize(
    "source",
    [
        "given[35]",
        "fields[1]",
        "given[9730]",
        "values['35']",
        "554 in given",
        "'554' not in given",
        "given.get(11, '')",
        "given.pop(58)",
        "KEPT = (11, 41)",
        "KEPT = frozenset({8, 9, 10})",
        "names = {37: 'order'}",
        "encoded((58, text))",
        "label(44)",
        "copied(given, (1,))",
        "field.tag == 1",
        "for tag in (1, 2): pass",
        "Problem(ref_tag=35)",
        "_TRANSACT_TIME = 60",
        "SIDE, SYMBOL = 54, 55",
        "match tag:\n case 1 | 2: pass",
        r"body = '35=A\x01'",
        r"trailer = b'\x0110='",
        r"f'58={text}\x01'",
        r"body = '58=not a valid order\x01'",
        "raw.startswith(b'8=FIX')",
        r"re.compile(r'\x0135=(.)')",
        "re.compile('(?:554|925)=')",
        "message.msg_type == 'A'",
        "given[Tag.MSG_TYPE] in ('D', 'AB')",
        "given.get(Tag.MSG_TYPE) != '8'",
        "[(Tag.MSG_TYPE, '5')]",
        "{Tag.MSG_TYPE: 'D'}",
        "ORDER_TYPES = frozenset({'D', 'G'})",
        "dictionary.body_layout('D')",
        "match message.msg_type:\n case 'A': pass",
    ],
)
def test_a_planted_tag_is_found(source, parameters):
    assert raw_tags(ast.parse(source), parameters)


@pytest.mark.parametrize(
    "source",
    [
        "fields[Tag.MSG_TYPE] == MsgType.LOGON",
        "encoded((Tag.TEXT, text), (Tag.GAP_FILL_FLAG, 'Y'))",
        "f'{Tag.CHECK_SUM}={total:03}'",
        "row[2], text[:60], range(35)",
        "SECONDS = 60",
        "match[6]",
        "FEWEST_LEGS, MOST_LEGS = 2, 6",
        "f'MsgSeqNum(34)={seq}'",
        "error.status in (404, 409)",
        "fail('the message has no MsgType(35)')",
        "fail(f'{text} is not a field such as 11=A')",
        "def split():\n '''`35=D|11=A`'''",
    ],
)
def test_names_sentences_and_other_numbers_are_let_through(source, parameters):
    assert not raw_tags(ast.parse(source), parameters)
