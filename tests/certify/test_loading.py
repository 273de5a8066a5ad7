import jsonschema
import pytest
import yaml

from fixgw.bundled import bundled_directory
from fixgw.certify.json_schema import plan_schema
from fixgw.certify.loading import FILE_KEYS, TEST_KEYS, check_against, load_plan, select
from fixgw.settings.errors import InputError
from fixgw.settings.loading import bundled_profiles, load_settings, settings_from
from fixgw.wire.standard import FIX44
from tests.certify.bench import BUY, write_plan

OTHER_SERIES = "ABC351221P00010000"


# The first step is on line 8, and the one after BUY on line 12.
@pytest.mark.parametrize(
    ("test", "line", "words"),
    [
        ("- recieve: {MsgType: D}", 8, "did you mean 'receive'?"),
        ("- receive: {ClOrdId: A, Sied: buy}", 8, "did you mean 'Side'?"),
        ("- receive: {}", 8, "names no field"),
        ("- halt\n- expect: {MsgType: Heartbeat}", 7, "judges nothing"),
        ("- instruct: {do: wait}\n- sync", 8, "no text"),
        ("- instruct: {text: Go, do: new_ordre}", 8, "did you mean 'new_order'?"),
        ("- instruct: {text: Go, quantty: 1}", 8, "did you mean 'quantity'?"),
        ("- instruct: {text: Go, id: 1}", 8, "has its own id"),
        ("- instruct: {text: Go}" + BUY, 8, "no receive follows"),
        (BUY + "- instruct: {text: Go}", 12, "no receive follows"),
        (BUY + "- ask: {order: B, status: new}", 12, "names the order 'B'"),
        (BUY + "- ask: {order: A}", 12, "asks nothing"),
        (BUY + "- ask: {order: A, cumqty: 1}", 12, "did you mean 'cum_qty'?"),
        (BUY + "- ask: {order: A, status: filed}", 12, "did you mean 'filled'?"),
        (BUY + "- ask: {order: A, price: cheap}", 12, "price is a number"),
        (BUY + "- ask: {order: A, status: {one_of: [new, filed]}}", 12, "did you mean 'filled'?"),
        (BUY + "- ask: {order: A, status: {oneof: [new]}}", 12, "did you mean 'one_of'?"),
        (BUY + "- ask: {order: A, status: {one_of: []}}", 12, "at least one item"),
        (BUY + "- ask: {order: A, bid: 1}", 12, "`about: order` has no bid"),
        (BUY + "- ask: {about: leg, cum_qty: 1}", 12, "names no order"),
        ("- ask: {about: bok, bid: 1}", 8, "did you mean 'book'?"),
        ("- ask: {about: security, trading_status: haltd}", 8, "did you mean 'halted'?"),
        ("- instruct: {text: Go, legs: [{side: buy}]}", 8, "a leg needs a series and a side"),
        ("- {session: other, sync: {}}", 8, "session takes only drop_copy"),
        (BUY + "- fill: {order_id: '${orderid}'}", 12, "did you mean 'order_id'?"),
        (BUY + "- fault: {kind: dorp}", 12, "did you mean 'drop'?"),
        (BUY + "- halt:\n  within: 1", 13, "halt does not wait"),
        (BUY + "- sync:\n  within: 0", 13, "above 0"),
        (BUY + "- await: logon", 12, "must be disconnect or drop_inbound"),
        (BUY + "- receive_no: {}", 12, "names no field"),
        (BUY + "- ask: {order: A, status: new}\n  warn: true", 13, "not beside ask"),
        (("profiles: [phlx-2019]", BUY), 6, "did you mean 'phlx-2018'?"),
        (("allow_findings: [reject_lop]", BUY), 6, "did you mean 'reject_loop'?"),
        (("mandatroy: false", BUY), 6, "did you mean 'mandatory'?"),
    ],
)
def test_a_mistake_is_refused_with_its_place(tmp_path, test, line, words):
    path = write_plan(tmp_path, one=test)
    with pytest.raises(InputError) as refusal:
        load_plan(path, FIX44)
    assert str(refusal.value).startswith(f"{path}, line {line},")
    assert words in str(refusal.value)


def test_a_folder_is_one_plan_in_name_order(tmp_path):
    test = "tests: [{id: %s, name: N, %s steps: [sync]}]"
    (tmp_path / "b.yaml").write_text(test % ("last", "series: XYZ351221C00200000,"), encoding="utf-8")
    (tmp_path / "a.yml").write_text("name: Ours\ngroup: start\n" + test % ("first", ""), encoding="utf-8")
    plan = load_plan(tmp_path, FIX44, OTHER_SERIES)
    assert plan.name == "Ours"
    assert [(each.id, each.group, each.series) for each in plan.tests] == [
        ("first", "start", OTHER_SERIES),
        ("last", "b", "XYZ351221C00200000"),
    ]
    assert select(plan, ["B"], []).left_out == 1
    assert select(plan, ["b"], ["first"]) == plan
    with pytest.raises(InputError, match="no test 'frist'; did you mean 'first'"):
        select(plan, [], ["frist"])
    with pytest.raises(InputError, match=f"does not list {OTHER_SERIES}"):
        check_against(plan, settings_from({"classes": [{"underlying": "XYZ"}]}))
    (tmp_path / "c.yaml").write_text(test % ("First", ""), encoding="utf-8")
    with pytest.raises(InputError, match=r"c\.yaml, line 1.*'First' is taken, in .*a\.yml, line 3"):
        load_plan(tmp_path, FIX44)


@pytest.mark.parametrize(("group", "feature"), [("complex", "complex_orders"), ("auctions", "price_improvement")])
def test_a_features_tests_apply_under_just_the_profiles_that_have_it(group, feature):
    profiles = [name for name in bundled_profiles() if load_settings(name).profile == name]
    having = {name for name in profiles if getattr(load_settings(name).rules, feature)}
    assert {frozenset(test.profiles) for test in select(load_plan(None, FIX44), [group], []).tests} == {
        frozenset(having)
    }


def test_a_scenario_is_not_taken_for_a_plan(tmp_path):
    (tmp_path / "case.yaml").write_text("name: A\nsteps: [expect_nothing]", encoding="utf-8")
    with pytest.raises(InputError, match="for `fixgw run`"):
        load_plan(tmp_path / "case.yaml", FIX44)


def test_the_schema_takes_the_standard_plan_and_not_a_mistake(tmp_path):
    schema = plan_schema(FIX44)
    assert set(schema["properties"]) == set(FILE_KEYS)
    assert set(schema["properties"]["tests"]["items"]["properties"]) == set(TEST_KEYS)
    validator = jsonschema.Draft7Validator(schema)
    files = sorted((bundled_directory("scenarios") / "plans" / "standard").glob("*.yaml"))
    assert files
    for file in files:
        validator.validate(yaml.safe_load(file.read_text(encoding="utf-8")))
    assert not validator.is_valid(
        yaml.safe_load(write_plan(tmp_path, one="- ask: {order: A, qty: 1}").read_text(encoding="utf-8"))
    )
