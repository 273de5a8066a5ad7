"""Keeps the reference in docs/control-api.md true to the tables. Run as a module, it rewrites that part."""

from pathlib import Path

from fixgw.server import reference
from fixgw.server.queries import QUERIES
from fixgw.venue.actions import ACTIONS

PAGE = Path(__file__).parents[2] / "docs" / "control-api.md"
COMMAND = "python -m tests.server.test_control_reference"
MARK = f"<!-- The rest of this page is written by: {COMMAND} -->\n"


def describe(heading, model):
    lines = [f"### `{heading}`", "", reference.summary(model), ""]
    if arguments := reference.arguments(model):
        lines += ["| Argument | Default | Meaning |", "|---|---|---|"]
        for argument in arguments:
            default = "required" if argument.required else "" if argument.default is None else f"`{argument.default}`"
            choices = ", ".join(f"`{choice}`" for choice in argument.choices)
            meaning = argument.description.replace("|", "\\|") + (f" One of {choices}." if choices else "")
            lines.append(f"| `{argument.name}` | {default} | {meaning} |")
        lines.append("")
    return lines


def current_page():
    lines = [PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK, "## Actions", ""]
    for name, action in ACTIONS.items():
        lines += describe(name, action)
    lines += ["## Queries", ""]
    for query in QUERIES.values():
        lines += describe(f"GET /api/v1{query.path}", query)
    return "\n".join(lines)


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == current_page(), f"{PAGE.name} is stale. Rewrite it with: {COMMAND}"


def test_every_action_and_argument_is_described():
    for name, model in (ACTIONS | QUERIES).items():
        assert reference.summary(model), name
        assert [argument.name for argument in reference.arguments(model) if not argument.description] == [], name


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
