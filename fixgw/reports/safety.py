"""Makes a result fit to show: no secret is left in it, and no character that a terminal, XML or UTF-8 would act on."""

import re
from dataclasses import replace

from fixgw.reports.results import CaseResult, Direction, Failure, Mismatch, Rung
from fixgw.wire.decoding import masked_message
from fixgw.wire.encoding import PASSWORD_TAGS
from fixgw.wire.tags import Tag

_SECRET_TAGS = "|".join(map(str, (*PASSWORD_TAGS, Tag.RAW_DATA)))
_SECRET_FIELD = rf"(?<![a-z0-9.])(?:(?:new[_ -]?)?password|raw[_ -]?data|{_SECRET_TAGS})"
_NAMES_A_SECRET = re.compile(_SECRET_FIELD + r"(?![a-z0-9])", re.IGNORECASE)
_AS_FIX = re.compile(rf"({_SECRET_FIELD}=)([^|\x01\n]+)", re.IGNORECASE)
_YAML_KEY = rf"""{_SECRET_FIELD}["']?[ \t]*:"""
_QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|(?:'[^']*')+)"""
# In block style the value is the rest of the line, and any lines that are indented further.
_AS_BLOCK = re.compile(rf"""^(( *)["']?{_YAML_KEY})(?P<secret>.*(?:\n\2 +.*)*)""", re.IGNORECASE | re.MULTILINE)
_AS_FLOW = re.compile(rf"""([{{,]\s*["']?{_YAML_KEY}\s*)({_QUOTED}|\{{[^}}]*\}}|[^,}}]+)""", re.IGNORECASE)


def visible(text: object) -> str:
    """Each character that does not print, as its escape: `\\x1b`."""
    plain = str(text)
    if plain.isprintable():
        return plain
    return "".join(each if each.isprintable() else each.encode("unicode_escape").decode() for each in plain)


def without_secrets(case: CaseResult) -> CaseResult:
    return replace(
        case,
        reason=case.reason and _masked_text(case.reason),
        failure=case.failure and _masked_failure(case.failure),
        warnings=[_masked_text(warning) for warning in case.warnings],
        ladder=[_masked_rung(rung) for rung in case.ladder],
    )


def _masked_rung(rung: Rung) -> Rung:
    return replace(rung, text=(_masked_text if rung.direction == Direction.ACTION else masked_message)(rung.text))


def _masked_failure(failure: Failure) -> Failure:
    return replace(
        failure,
        cause=_masked_text(failure.cause),
        source=_masked_text("\n".join(failure.source)).split("\n") if failure.source else (),
        mismatches=[_masked_mismatch(mismatch) for mismatch in failure.mismatches],
    )


def _masked_mismatch(mismatch: Mismatch) -> Mismatch:
    if not _NAMES_A_SECRET.search(mismatch.field):
        return mismatch
    return Mismatch(mismatch.field, _stars(mismatch.expected), _stars(mismatch.actual))


def _masked_text(text: str) -> str:
    """Mask secrets that are written as in a scenario: `Password: x` or `554=x`."""
    text = _AS_BLOCK.sub(lambda match: match[1] + _stars(match["secret"]), text)
    for pattern in (_AS_FLOW, _AS_FIX):
        text = pattern.sub(lambda match: match[1] + _stars(match[2]), text)
    return text


def _stars(secret: str) -> str:
    """Lines and their indentation stay, so that line numbers still hold."""
    return re.sub(r"\S.*", "********", secret)
