"""One HTML file that needs nothing else: no script, font or image."""

from dataclasses import replace

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from fixgw.reports import wording
from fixgw.reports.results import Outcome, RunResult
from fixgw.reports.safety import visible, without_secrets
from fixgw.wire.encoding import SOH


def html_report(run: RunResult) -> str:
    environment = Environment(
        loader=PackageLoader("fixgw.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: value if isinstance(value, Markup) else visible(value),
    )
    environment.globals.update(wording=wording, SOH=SOH)
    cases = [without_secrets(case) for case in run.cases]
    troubled = (Outcome.FAILED, Outcome.NOT_DONE)
    return environment.get_template("report.html").render(
        run=run,
        outcomes=list(Outcome),
        attention=sorted(
            (case for case in cases if case.outcome in troubled),
            key=lambda case: (not case.fails_run, case.outcome != Outcome.FAILED),
        ),
        groups=replace(run, cases=[case for case in cases if case.outcome not in troubled]).by_group(),
    )
