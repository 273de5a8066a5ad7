from fixgw.script.steps import source_of
from fixgw.settings.reader import parse_documents


def test_a_steps_source_includes_a_text_that_runs_over_several_lines():
    text = "- sync: {}\n  hint: The OMS\n    did not answer.\n- open\n"
    first, second = parse_documents(text, "plan.yaml")[0].value
    assert source_of(first, text.split("\n")) == ("- sync: {}", "  hint: The OMS", "    did not answer.")
    assert source_of(second, text.split("\n")) == ("- open",)
