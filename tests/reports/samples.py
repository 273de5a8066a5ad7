"""Results to report on."""

from dataclasses import replace
from datetime import UTC, datetime

from fixgw.reports.results import CaseResult, Direction, Failure, Mismatch, Outcome, Rung, RunResult
from fixgw.venue.findings.record import Finding, FindingKind
from fixgw.wire.standard import FIX44


def fix(text):
    return text.replace("|", "\x01")


def sent(body, line=None):
    return Rung("CLIENT", Direction.TO_VENUE, fix(f"8=FIX.4.4|9=99|{body}|10=000|"), line, FIX44)


def received(body, line=None):
    return Rung("CLIENT", Direction.FROM_VENUE, fix(f"8=FIX.4.4|9=99|{body}|10=000|"), line, FIX44)


def run_of(*cases, **changes):
    given = {"title": "Scenarios", "version": "1.2.3", "started": datetime(2030, 1, 7, 15, tzinfo=UTC)}
    return RunResult(**given | changes, cases=cases)


LADDER = [
    sent("35=A|34=1|98=0|108=30"),
    received("35=A|34=1|98=0|108=30"),
    Rung("", Direction.ACTION, "quote ask=0.50", 6),
    sent("35=D|34=2|11=A|55=XYZ351221C00050000|54=2|38=10|40=1", 7),
    received("35=8|34=2|11=A|150=D|39=0|40=2|44=0.05", 9),
]
PASSED = CaseResult("A bid rests", "book.yaml", 1, "Phlx 1014", "book", ["smoke"], Outcome.PASSED, 0.25, ladder=LADDER)
FAILED = CaseResult(
    name="A market sell rests",
    file="zero_bid.yaml",
    line=1,
    rule="Phlx 1035",
    group="zero-bid",
    outcome=Outcome.FAILED,
    seconds=0.5,
    failure=Failure(
        cause="The ExecutionReport is not as expected",
        file="zero_bid.yaml",
        line=9,
        source=["  - expect:", "      ExecType: restated", "      Price: 0.01"],
        mismatches=[Mismatch("Price(44)", "0.01", "0.05")],
        mismatch_line=11,
    ),
    ladder=LADDER,
)
SKIPPED = CaseResult("A halt", group="book", outcome=Outcome.SKIPPED, reason="it needs --control")
NOT_DONE = CaseResult("A bust", group="book", outcome=Outcome.NOT_DONE, reason="time ran out")
CERTIFICATION = run_of(
    replace(PASSED, id="bid-rests"),
    replace(FAILED, mandatory=False),
    NOT_DONE,
    facts={"Profile": "phlx-2018", "CompIDs": "BROKER1 to PHLX"},
    findings=[Finding(1, 0, 1500, "BROKER1", FindingKind.REUSED_CLORDID, "A was used again.", 3)],
    certification=True,
    partial=True,
)

AWKWARD = '</style><u id="x">&amp;]]>[bold]:smile:{{ 1 }}\x1b[2J\x00\r\x9b\u202e\ufffe\udc80é'
AWKWARD_SHOWN = r'</style><u id="x">&amp;]]>[bold]:smile:{{ 1 }}\x1b[2J\x00\r\x9b\u202e\ufffe\udc80é'


def run_with_everywhere(text):
    """A run with this text in each place that holds any."""
    failure = Failure(text, text, 1, [text], [Mismatch(text, text, text)])
    ladder = [Rung(text, Direction.ACTION, text), received(f"35=8|34={text}|58={text}"), sent(f"35={text}|{text}")]
    case = CaseResult(text, text, 1, text, text, [text], Outcome.FAILED, 0, text, failure, ladder, id=text)
    skipped = CaseResult(text, group=text, outcome=Outcome.SKIPPED, reason=text)
    findings = [Finding(1, 0, 0, text, FindingKind.REJECT_LOOP, text)]
    return run_of(case, skipped, title=text, version=text, facts={text: text}, notes=[text], findings=findings)
