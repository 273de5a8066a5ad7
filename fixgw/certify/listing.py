"""A plan's tests by group, for `--list`."""

from rich.console import Console
from rich.text import Text

from fixgw.certify.dialect import SessionDialect
from fixgw.certify.plan import Plan
from fixgw.reports.safety import visible


def print_plan(console: Console, plan: Plan, dialect: SessionDialect | None) -> None:
    width = max(len(test.id) for test in plan.tests)
    for group in dict.fromkeys(test.group for test in plan.tests):
        console.print(Text(visible(group), "bold"))
        for test in (each for each in plan.tests if each.group == group):
            marks = [*([] if test.mandatory else ["optional"]), *(f"under {each}" for each in test.profiles)]
            if dialect and (lack := dialect.lack(test)):
                marks.append(f"does not apply: {lack}")
            if excuse := plan.excuse(test.id):
                marks.append(excuse)
            note = f" ({visible(', '.join(marks))})" if marks else ""
            console.print(Text.assemble(f"  {test.id:<{width}}  {visible(test.name)}", (note, "dim")), soft_wrap=True)
    console.print(f"\n{len(plan.tests)} {'test' if len(plan.tests) == 1 else 'tests'}")
