import pytest

from fixgw.certify.loading import load_plan
from fixgw.settings.errors import InputError
from fixgw.wire.standard import FIX44

OWN_TEST = "tests: [{id: ours, name: Ours, steps: [sync]}]\n"


@pytest.fixture
def load(tmp_path):
    def load(text, newline="\n"):
        (tmp_path / "plan.yaml").write_text(text, encoding="utf-8", newline=newline)
        return load_plan(tmp_path / "plan.yaml", FIX44)

    return load


def test_a_file_of_waivers_is_about_the_standard_plan(load):
    plan, standard = load("waivers:\n  bust: By phone\n  drop_copy: We have none\n"), load_plan(None, FIX44)
    assert (plan.name, plan.has_standard_tests) == (standard.name, True)
    assert [test.id for test in plan.tests] == [test.id for test in standard.tests]
    assert plan.waivers == {"bust": "By phone", "drop-copy-fills": "We have none", "drop-copy-recovery": "We have none"}
    assert plan.digest != standard.digest


def test_a_plan_can_add_its_tests_to_the_standard_ones(load):
    plan = load(f"extends: standard\nname: Ours too\nwaivers: [{{test: bust, reason: By phone}}]\n{OWN_TEST}")
    assert (plan.name, plan.waivers) == ("Ours too", {"bust": "By phone"})
    assert (plan.tests[0].id, plan.tests[-1].id) == ("logon", "ours")


def test_the_digest_follows_the_text_and_not_its_line_ends(load):
    assert load(OWN_TEST).digest == load(OWN_TEST, "\r\n").digest != load(OWN_TEST.replace("Ours", "Mine")).digest


def test_a_blotters_columns_are_mapped(load):
    plan = load(f"blotter: {{columns: {{ClOrdID: Our ref, cum_qty: Done}}}}\n{OWN_TEST}")
    assert plan.blotter_columns == {"ClOrdID": "Our ref", "cum_qty": "Done"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("waivers: {our: No}", r"line 2, .*no test or group 'our' to waive; did you mean 'ours'\?"),
        ("waivers: {ours: }", "the waiver of 'ours' needs a reason"),
        ("waivers: {ours: '  '}", "the waiver of 'ours' needs a reason"),
        ("waivers: [{test: ours}]", "the waiver of 'ours' needs a reason"),
        ("waivers: [{reason: No}]", "the waiver names no test"),
        ("extends: other.yaml", "can extend only 'standard'"),
        ("blotter: {columns: {cumqty: Done}}", r"did you mean 'cum_qty'\?"),
    ],
)
def test_a_mistake_is_named(load, keys, words):
    with pytest.raises(InputError, match=words):
        load(f"{OWN_TEST}{keys}\n")
