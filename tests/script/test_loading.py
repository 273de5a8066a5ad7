import pytest

from fixgw.script.loading import load_cases, load_file, select
from fixgw.settings.errors import InputError
from fixgw.wire.standard import FIX44
from tests.script.playing import steps, write

CHECK = "expect: {ExecType: new}"


@pytest.mark.parametrize(
    ("step", "complaint"),
    [
        ("expcet: {ExecType: new}", "no step 'expcet'; did you mean 'expect'"),
        ("opne", "did you mean 'open'"),
        ("expect: {ExecTyp: new}", "no field 'ExecTyp'; did you mean 'ExecType'"),
        ("expect: {ExecType: rejcted}", "did you mean 'rejected'"),
        ("expect: 150=rejcted", "did you mean 'rejected'"),
        ("expect: {Price: 1.O5}", "Price(44) is a number"),
        ("expect: {Text: {contians: x}}", "did you mean 'contains'"),
        ("expect: {Text: {regex: '('}}", "not a regular expression"),
        ("expect: {Text: {absent: true, contains: x}}", "cannot be absent and"),
        ("expect: {Text: [x]}", "does not count a repeating group"),
        ("expect: {Text: }", "Text(58) has no value"),
        ("expect: {Text: a, 58: b}", "Text(58) is given twice"),
        ("expect: {Text: {capture: series}}", "is a variable already"),
        ("expect: {}", "names no field"),
        ("expect: {Price: ${price}}", "in quotes"),
        ("send: {MsgType: NewOrderSingel}", "did you mean 'NewOrderSingle'"),
        ("send: {MsgType: D, Side: Z}", "write the field as 54"),
        ("send: {MsgType: D, Text: {contains: x}}", "has no key 'contains'"),
        ("send: {ClOrdID: A}", "has no MsgType(35)"),
        ("send: 35=D|oops", "'oops' is not a field"),
        ("send: 35=D|55=${seris}", "did you mean 'series'"),
        ("send: 35=D|55=${series + 1}", "needs a whole number"),
        ("send: 35=D|55=${series", "is not ${name}"),
        ("quote: {bdi: 1}", "no argument 'bdi'; did you mean 'bid'"),
        ("quote: {bid: abc}", "'abc' is not a price"),
        ("luld: {state: limt}", "did you mean 'limit'"),
        ("advance", "needs the argument 'seconds'"),
        ("advance: 15", "must be a mapping"),
        ("{open: {}, refused: yes}", "must be one of"),
        ("{hang_up: , refused: 409}", "beside a control action"),
        ("{hang_up: , session: CLINET}", "did you mean 'CLIENT'"),
        ("hang_up: CLIENT", "takes no arguments"),
        ("{open: , close: }", "one verb"),
        ("{session: CLIENT}", "does nothing"),
    ],
)
def test_a_mistake_in_a_step_is_refused_with_its_line(tmp_path, step, complaint):
    path = write(tmp_path, steps(CHECK, step))
    with pytest.raises(InputError) as raised:
        load_file(path, FIX44)
    assert str(raised.value).startswith(f"{path}, line 4, ")
    assert complaint in str(raised.value)


@pytest.mark.parametrize(
    ("head", "complaint"),
    [
        ("profile: bx-2018", "did you mean 'profiles'"),
        ("profiles: [bx-2019]", "did you mean 'bx-2018'"),
        ("profiles: []", "at least one"),
        ("venue: {strat: open}", "did you mean 'start'"),
        ("series: XYZ", "not an OSI symbol"),
        ("sessions: {A: {manul: true}}", "did you mean 'manual'"),
        ("sessions: [A, a]", "listed twice"),
        ("cases: [{profle: bx-2018}]", "did you mean 'profile'"),
        ("cases: [{tga: b}]\nvariables: {tag: a}\ntags: ${tag}", "did you mean 'tag'"),
        ("variables: {now: 1}", "built in"),
        ("variables: {series: 'x${series}'}", "stands for itself"),
        ("series: ${next_out}", "not an OSI symbol"),
    ],
)
def test_a_mistake_above_the_steps_is_refused_with_its_line(tmp_path, head, complaint):
    with pytest.raises(InputError, match="line 2, ") as raised:
        load_file(write(tmp_path, steps(CHECK, head=head + "\n")), FIX44)
    assert complaint in str(raised.value)


def test_a_capture_cannot_be_used_before_it_is_made(tmp_path):
    with pytest.raises(InputError, match="'id' is not set here"):
        load_file(write(tmp_path, steps("fill: {order_id: '${id}'}", "expect: {OrderID: {capture: id}}")), FIX44)


def test_a_scenario_must_expect_something(tmp_path):
    with pytest.raises(InputError, match="expects nothing"):
        load_file(write(tmp_path, steps("send: BUY")), FIX44)


def test_a_path_must_hold_a_scenario(tmp_path):
    venue = write(tmp_path, "extends: bx-2018", "venue.yaml")
    for path in (tmp_path, venue, write(tmp_path, "# later", "empty.yaml")):
        with pytest.raises(InputError, match="holds no scenario"):
            load_cases([path], FIX44)
    with pytest.raises(InputError, match=r"does not exist; did you mean .*venue\.yaml"):
        load_cases([tmp_path / "venu.yaml"], FIX44)


def test_a_plan_is_not_taken_for_a_scenario(tmp_path):
    with pytest.raises(InputError, match="this is a plan, for `fixgw certify`"):
        load_file(write(tmp_path, "name: A plan\ntests: []"), FIX44)


def test_a_folder_gives_each_scenario_once_and_passes_over_venue_files(tmp_path):
    write(tmp_path, "extends: bx-2018", "suite/venue.yaml")
    write(tmp_path, "on: push", "suite/.github/ci.yml")
    path = write(tmp_path, f"{steps(CHECK, head='venue: ../venue.yaml' + chr(10))}---\n{steps(CHECK)}", "suite/a/b.YML")
    found = [
        (case.name, case.group, case.line, case.settings.profile)
        for case in load_cases([tmp_path / "suite", path], FIX44)
    ]
    assert found == [("A test", "a", 1, "bx-2018"), ("A test (2)", "a", 6, "phlx-2018")]


def test_rows_times_profiles(tmp_path):
    head = """profiles: [phlx-2018, bx-2018]
variables: {qty: 10}
venue: {rules: {max_quantity: "${qty - 1}"}}
cases: [{case: usual}, {qty: 5, profile: nom-2018}]
"""
    cases = load_file(write(tmp_path, steps(CHECK, head=head)), FIX44)
    assert [(case.name, case.settings.profile, case.settings.rules.max_quantity) for case in cases] == [
        ("A test [usual, phlx-2018]", "phlx-2018", 9),
        ("A test [usual, bx-2018]", "bx-2018", 9),
        ("A test [case 2, nom-2018]", "nom-2018", 4),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_values_stay_as_typed_however_the_file_is_saved(tmp_path, encoding):
    text = "NAME: Café\nSteps:\n  - SEND: {msgtype: D, 1: NO, 11: 010, 44: 1.10, 58: 09:30, 9000: 2030-01-07, 43: Y}\n"
    path = tmp_path / "saved.yaml"
    path.write_bytes(f"{text}  - Expect_Nothing\n".replace("\n", "\r\n").encode(encoding))
    (case,) = load_file(path, FIX44)
    typed = {35: "D", 43: "Y", 1: "NO", 11: "010", 44: "1.10", 58: "09:30", 9000: "2030-01-07"}
    assert (case.name, dict(case.steps[0].detail.fields)) == ("Café", typed)


def test_selection_by_word_and_tag(tmp_path):
    cases = load_file(
        write(tmp_path, steps(CHECK, head="tags: ['${tag}']\ncases: [{tag: luld}, {tag: halts}]\n")), FIX44
    )
    assert select(cases, ["CASE 2"], []) == select(cases, [], ["Halts"]) == cases[1:]
    with pytest.raises(InputError, match="did you mean 'halts'"):
        select(cases, [], ["halt"])
    with pytest.raises(InputError, match="none of the 2 cases"):
        select(cases, ["case 2"], ["luld"])
